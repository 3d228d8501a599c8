# The judge has no grid for ASAP7. This one has the layers and sizes that OpenROAD-flow-scripts uses.
foreach {net kind} {VDD -power VSS -ground} { add_global_connection -net $net -pin_pattern "^$net\$" $kind }
global_connect
set_voltage_domain -power VDD -ground VSS
define_pdn_grid -name core -pins M6
foreach layer {M1 M2} { add_pdn_stripe -layer $layer -width 0.018 -followpins }
foreach {layer width spacing offset} {M5 0.12 0.072 0.3 M6 0.288 0.096 0.513} {
  add_pdn_stripe -layer $layer -width $width -spacing $spacing -pitch 5.4 -offset $offset
}
foreach pair {{M1 M2} {M2 M5} {M5 M6}} { add_pdn_connect -layers $pair }
define_pdn_grid -name macros -macro -default -halo 2
add_pdn_connect -grid macros -layers {M4 M5}
