# Places the macros of the example chip, and writes the results into the current folder.
package require quoin

set chip [file join [file dirname [info script]] .. chip]
quoin::read_lef $chip/tech.lef $chip/cells.lef
quoin::read_def $chip/chip.def
quoin::set_halo [quoin::get_blocks *] -left 1 -right 1 -bottom 1 -top 1

set result [quoin::place -effort 3]
puts -nonewline [quoin::report -text]
foreach macro [dict get $result blocks] {
    dict with macro {puts "$name at $x $y $orient"}
}
quoin::write_def chip.def
quoin::write chip.html
