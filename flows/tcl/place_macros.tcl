# quoin::place_macros: places the macros of the design that OpenROAD has loaded.
namespace eval ::quoin::host {
  variable folder [file dirname [file normalize [info script]]]

  proc write_lefs {folder} {
    set files [list $folder/technology.lef]
    odb::write_tech_lef [ord::get_db_tech] [lindex $files end]
    foreach library [[ord::get_db] getLibs] {
      lappend files $folder/library[llength $files].lef
      odb::write_macro_lef $library [lindex $files end]
    }
    return $files
  }

  # The options that give Quoin the host's timing. None without a clock.
  proc timing_options {folder} {
    if {[all_clocks] eq ""} return
    set options {}
    foreach library [get_libs *] {
      set file [get_property $library filename]
      if {[file isfile $file] && [file readable $file]} {
        lappend options -lib $file
        continue
      }
      return [pass_over "timing, as Liberty library [get_name $library] cannot be read from $file; give -lib and -sdc"]
    }
    if {$options eq ""} return
    # The host writes its SDC in the units of set_cmd_units, and does not say so.
    write_file $folder/units.sdc [format "set_cmd_units -time %.6fps -capacitance %.6ffF" \
      [expr {[sta::unit_scale time] * 1e12}] [expr {[sta::unit_scale capacitance] * 1e15}]]
    write_sdc -no_timestamp -digits 8 $folder/host.sdc
    return [lappend options -sdc $folder/units.sdc -sdc $folder/host.sdc]
  }

  # Beside the package in a build or an installation, or else on the PATH.
  proc program {} {
    variable folder
    foreach path [list $folder/../../quoin $folder/../../../bin/quoin] {
      if {[file isfile $path] && [file executable $path]} { return [list $path] }
    }
    if {[auto_execok quoin] ne ""} { return [auto_execok quoin] }
    return -code error -errorcode {QUOIN INTERNAL} \
      "quoin: error: this host cannot load the library, and the quoin program is not on the PATH"
  }

  proc place_by_library {folder lefs options} {
    quoin::reset
    quoin::read_lef {*}$lefs
    quoin::read_def $folder/design.def -constraints $folder/host_rules.xml
    try {
      quoin::place {*}$options
    } trap {QUOIN NO_PLACEMENT} {cause details} {
      puts -nonewline [quoin::report -text]
      return -options $details $cause
    }
    quoin::write $folder/macros.tcl
    return [quoin::report -text]
  }

  proc place_by_program {folder lefs options} {
    set words [list place $folder/design.def --constraints $folder/host_rules.xml -o $folder/macros.tcl]
    foreach lef $lefs { lappend words --lef $lef }
    for {set at 0} {$at < [llength $options]} {incr at} {
      set word [lindex $options $at]
      if {$word eq "-progress"} {
        incr at
      } elseif {$word in {-halo -cell-halo -row-halo -outline}} {
        lappend words -$word [join [lindex $options [incr at]] x]
      } else {
        lappend words [regsub {^-(?=[a-z])} $word --]
      }
    }
    if {![catch {exec {*}[program] {*}$words 2>$folder/errors} summary details]} {
      puts -nonewline stderr [read_file $folder/errors]
      return $summary\n
    }
    lassign [dict get $details -errorcode] cause - status
    if {$cause ne "CHILDSTATUS"} { return -options $details $summary }
    puts -nonewline [regsub {child process exited abnormally$} $summary ""]
    return -code error -errorcode [list QUOIN [expr {$status == 1 ? "NO_PLACEMENT" : "BAD_INPUT"}]] \
      [string trim [read_file $folder/errors]]
  }

  # A grid that only the flow names, and that Quoin cannot read, is no reason to place nothing.
  proc despite_flows_grid {place known given} {
    set at [lsearch -exact $known -power-grid]
    try {
      {*}$place [concat $known $given]
    } trap {QUOIN BAD_INPUT} {cause details} {
      if {$at < 0 || "-strict" in $given} { return -options $details $cause }
      set summary [{*}$place [concat [lreplace $known $at $at+1] $given]]
      puts stderr "quoin: warning: placed without the power grid of PDN_TCL, because of $cause"
      return $summary
    }
  }

  # Takes each -io-pins out of the list in that variable, and gives the last one's value.
  proc take_pin_choice {name} {
    upvar 1 $name options
    set choice flow
    while {[set at [lsearch -exact $options -io-pins]] >= 0} {
      set choice [lindex $options $at+1]
      set options [lreplace $options $at $at+1]
      if {$choice ni {auto flow}} {
        return -code error -errorcode {QUOIN BAD_INPUT} "quoin: error: -io-pins takes auto or flow, not '$choice'"
      }
    }
    return $choice
  }

  proc read_file {path {encoding utf-8}} {
    set file [open $path]
    fconfigure $file -encoding $encoding
    try { read $file } finally { close $file }
  }

  proc write_file {path text} {
    set file [open $path w]
    fconfigure $file -encoding utf-8
    try { puts $file $text } finally { close $file }
  }

  proc say_rules {rules} {
    set kinds [dict keys [dict filter $rules script {- own} {llength $own}]]
    set words {fence "the fence" guidance "guidance regions" halos "the macros' halos" pins "pin constraints"}
    if {$kinds ne ""} { puts "host rules  [join [lmap kind $kinds {dict get $words $kind}] {, }]" }
  }
}

proc ::quoin::place_macros {args} {
  if {[info commands ::ord::get_db_block] eq "" || [ord::get_db_block] eq "NULL"} {
    return -code error -errorcode {QUOIN BAD_INPUT} \
      "quoin: error: quoin::place_macros needs a design that is loaded in OpenROAD"
  }
  set pin_choice [host::take_pin_choice args]
  close [file tempfile reserved quoin]
  set folder $reserved.d
  try {
    file mkdir $folder
    file attributes $folder -permissions 0700
    ::write_def $folder/design.def
    set rules [host::write_rules $folder/host_rules.xml [expr {"-strict" in $args}]]
    set known [host::flow_options $args [llength [dict get $rules halos]]]
    if {"-quiet" ni $args} { host::say_rules $rules }
    if {$pin_choice eq "auto" && "-place-pins" ni $args && [host::may_place_pins]} { lappend args -place-pins }
    if {"-lib" ni $args && "-sdc" ni $args} { lappend args {*}[host::timing_options $folder] }
    set place [expr {[info commands ::quoin::place] ne "" ? "place_by_library" : "place_by_program"}]
    set summary [host::despite_flows_grid [list $place $folder [host::write_lefs $folder]] $known $args]
    if {"-quiet" ni $args} { puts -nonewline [regsub -line {^wrote +\S*/quoin\S*\.d/macros.tcl\n} $summary ""] }
    uplevel #0 [list source -encoding utf-8 $folder/macros.tcl]
    # They are met, and place_pins would crash on a region whose pins are all fixed.
    if {"-place-pins" in $args} clear_io_pin_constraints
  } finally {
    file delete -force $folder $reserved
  }
  return
}

namespace eval ::quoin { namespace export place_macros }
::quoin::host::watch
