"""What examples/netlist/make_soc.py writes, in OpenROAD."""

LOAD_SOC = """read_lef examples/timing/cells.lef
read_lef memories.lef
read_liberty examples/timing/cells.lib
read_liberty memories.lib
read_verilog soc.v
link_design soc
read_sdc soc.sdc
initialize_floorplan -die_area {0 0 1120 1040} -core_area {8 8 1112 1032} -site core
make_tracks
set_routing_layers -signal m2-m4
set_global_routing_layer_adjustment m2-m3 0.3
set_wire_rc -resistance 2 -capacitance 0.00015
"""
