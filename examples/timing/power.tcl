# A power grid for this technology, in the commands of OpenROAD's pdngen.
add_global_connection -net VDD -pin_pattern {^VDD$} -power
add_global_connection -net VSS -pin_pattern {^VSS$} -ground
global_connect
set_voltage_domain -power VDD -ground VSS

define_pdn_grid -name core
add_pdn_stripe -grid core -layer m1 -width 0.4 -followpins
add_pdn_stripe -grid core -layer m3 -width 1 -spacing 1 -pitch 80 -offset 20
add_pdn_stripe -grid core -layer m4 -width 1 -pitch 40 -offset 10
add_pdn_connect -grid core -layers {m1 m3}
add_pdn_connect -grid core -layers {m3 m4}

define_pdn_grid -name memories -macro -default -halo 1
add_pdn_connect -grid memories -layers {m2 m3}
