# For OpenROAD-flow-scripts: export MACRO_PLACEMENT_TCL = the path of this file.
# QUOIN_OPTIONS may hold options, such as "-effort 7 -seed 2".
lappend ::auto_path [file dirname [file normalize [info script]]]
package require quoin
quoin::place_macros -io-pins auto {*}[expr {[info exists ::env(QUOIN_OPTIONS)] ? $::env(QUOIN_OPTIONS) : ""}]
