"""Other hosts, made of the one OpenROAD that the tests can run."""

from pathlib import Path

ONE_LINE = f"source {Path(__file__).parents[2]}/build/tcl/quoin/macro_placement.tcl\n"

# The commands that Quoin meets in OpenROAD of August 2026. The new ones have no getters there.
AS_IN_2026 = """rename sta::cmd_corner sta::cmd_scene
interp alias {} ::cmd_corner {} ::sta::cmd_scene
if {![interp issafe]} {
  proc set_macro_halo args {}
  proc set_macro_base_halo args {}
  proc odb::dbInst_getTransformedHalo args {}
}
"""

# Runs in another tclsh, whose every unknown command is OpenROAD's.
GUEST = """proc ask {args} {
  chan puts [binary encode hex [encoding convertto utf-8 $args]]
  chan flush stdout
  lassign [encoding convertfrom utf-8 [binary decode hex [gets stdin]]] code result
  return -code $code $result
}
proc puts {args} {
  if {[string match file* [lindex $args 0]]} { chan puts {*}$args } else { ask puts {*}$args }
}
foreach space {{} ::ord ::odb ::sta ::est ::mpl ::ppl} {
  namespace eval $space {}
  foreach name [ask info commands ${space}::*] {
    if {[info commands $name] ne "" || [string match ::tcl* $name]} continue
    interp alias {} $name {} ask $name
  }
}
rename unknown load_command
proc unknown {name args} {
  uplevel 1 [list [expr {[string match _*_p_* $name] ? "ask" : "load_command"}] $name {*}$args]
}
source guest_job.tcl
"""


def in_tclsh(tclsh, script):
    """A script for OpenROAD that has `script` run by that interpreter."""
    Path("guest.tcl").write_text(GUEST)
    Path("guest_job.tcl").write_text(script)
    return f"""set guest [open [list |env -u TCL_LIBRARY {tclsh} guest.tcl] r+]
while {{[gets $guest line] >= 0}} {{
  set code [catch [encoding convertfrom utf-8 [binary decode hex $line]] result]
  puts $guest [binary encode hex [encoding convertto utf-8 [list $code $result]]]
  flush $guest
}}
close $guest
"""
