# For OpenROAD: a power grid for the example SoC. Rails are on m1, and straps on m3 and m4.
add_global_connection -net VDD -pin_pattern {^VDD$} -power
add_global_connection -net VSS -pin_pattern {^VSS$} -ground
global_connect
set_voltage_domain -power VDD -ground VSS

define_pdn_grid -name core
add_pdn_stripe -layer m1 -width 0.4 -followpins
# Straps would otherwise end with the rows, and miss memories that fill a whole edge of the core.
add_pdn_stripe -layer m3 -width 0.4 -pitch 16 -offset 2 -extend_to_boundary
add_pdn_stripe -layer m4 -width 0.4 -pitch 40 -offset 2 -extend_to_boundary
add_pdn_connect -layers {m1 m3}
add_pdn_connect -layers {m3 m4}

define_pdn_grid -name memories -macro -default -halo 1
add_pdn_connect -grid memories -layers {m2 m3}
