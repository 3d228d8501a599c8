# For OpenROAD: the steps that follow macro placement, on the example chip.
make_tracks m3
make_tracks m4
tapcell -distance 20 -row_min_width 6 -tapcell_master tap

source [file dirname [info script]]/power.tcl
pdngen

global_placement -density 0.9
detailed_placement
check_placement
