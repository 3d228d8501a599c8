# For OpenROAD: the power grid of the example chip.
add_global_connection -net VDD -pin_pattern {^VDD$} -power
add_global_connection -net VSS -pin_pattern {^VSS$} -ground
global_connect
set_voltage_domain -power VDD -ground VSS
define_pdn_grid -name core
add_pdn_stripe -layer m1 -width 0.4 -followpins
# Stripes would otherwise end with the rows, and miss macros that fill a whole edge of the core.
add_pdn_stripe -layer m4 -width 0.4 -pitch 4 -offset 1 -extend_to_boundary
add_pdn_connect -layers {m1 m4}
define_pdn_grid -name macros -macro -default -halo 1
add_pdn_connect -grid macros -layers {m2 m4}
