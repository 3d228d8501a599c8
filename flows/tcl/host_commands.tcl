# What the user has told OpenROAD by commands whose effect Tcl cannot ask for. Calls that come after
# this package is loaded are traced. Earlier ones are found by reading the user's scripts again, in
# a safe interpreter that can look at the design but not change it.
namespace eval ::quoin::host {
  variable watched {
    set_io_pin_constraint clear_io_pin_constraints
    set_macro_guidance_region set_macro_halo set_macro_base_halo set_macro_default_halo
  }
  # OpenROAD-flow-scripts sources these before it places macros, the first two in another process.
  variable script_variables {POST_FLOORPLAN_TCL IO_CONSTRAINTS PRE_MACRO_PLACE_TCL}
  variable queries {
    get_ports get_pins get_cells get_nets get_name get_full_name get_property all_inputs all_outputs
    ord::get_db ord::get_db_block ord::get_db_tech ord::get_die_area ord::get_core_area
    ord::microns_to_dbu ord::dbu_to_microns
  }
  # What these did is in the database already.
  variable passed_over {
    puts place_pin exclude_io_pin_region define_pin_shape_pattern
    set_pin_length set_pin_length_extension set_pin_thick_multiplier
  }
  variable most_seconds 20
  variable traced {}

  proc has_command {name} { expr {[namespace which -command ::$name] ne ""} }

  proc trace_call {call code args} {
    variable traced
    if {$code == 0} { lappend traced [lreplace $call 0 0 [namespace tail [lindex $call 0]]] }
  }

  # The scripts that are being sourced, from the outermost on, each with the line that it has reached.
  proc open_scripts {} {
    variable folder
    set lines {}
    for {set level 1} {$level < [info frame]} {incr level} {
      set frame [info frame $level]
      if {![dict exists $frame file] || [file dirname [dict get $frame file]] eq $folder} continue
      if {![dict exists $frame proc]} { dict set lines [dict get $frame file] [dict get $frame line] }
    }
    return $lines
  }

  # Each with its first line. The last may be unfinished.
  proc commands_in {lines} {
    set commands {}
    set command ""
    set first 1
    set number 0
    foreach line $lines {
      incr number
      if {$command eq "" && [regexp {^\s*(#|$)} $line]} continue
      if {$command eq ""} { lassign [list $number 0] first depth }
      append command $line\n
      # Asking after each line of a long list would take quadratic time.
      incr depth [expr {[regexp -all {\{} $line] - [regexp -all {\}} $line]}]
      if {$depth > 0 && $number - $first > 200 || ![info complete $command]} continue
      lappend commands $first $command
      set command ""
    }
    if {$command ne ""} { lappend commands $first $command }
    return $commands
  }

  # Most commands of a flow fail here, as they would change the design. That matters only for those
  # that could have led to a watched one.
  proc replay {sandbox path {end_line end}} {
    variable leads
    variable unread
    set lines [split [read_file $path] \n]
    if {$end_line ne "end"} { set lines [lrange $lines 0 $end_line-2] }
    set outer [$sandbox eval {info script}]
    $sandbox eval [list info script $path]
    foreach {line command} [commands_in $lines] {
      set words [regexp -all -inline {\w+} [regsub -all -line {^\s*#.*} $command ""]]
      set matters [expr {[llength [lmap lead $leads {if {$lead ni $words} continue}]] > 0}]
      if {$matters && [lindex $words 0] eq "proc"} { lappend leads [lindex $words 1] }
      try {
        $sandbox eval $command
      } on error cause {
        if {$matters} { lappend unread "$path:$line ([lindex [split $cause \n] 0])" }
      }
    }
    $sandbox eval [list info script $outer]
  }

  proc replay_source {sandbox args} { replay $sandbox [lindex $args end] }
  proc replay_call {args} { variable replayed; lappend replayed $args; return }
  proc replay_file {method args} {
    if {$method ni {dirname exists join normalize tail}} { error "file $method is not repeated" }
    file $method {*}$args
  }

  # The getters of the database and the timer are the host's. Its other procedures are run in the sandbox.
  proc replay_unknown {sandbox name args} {
    if {[string match _*_p_* $name] && [regexp {^(get|find|is|has|d?[xy]($|[A-Z]))} [lindex $args 0]]
      || [regexp {^(::)?(sta|ord)::(get|find|is)_\w+$} $name] && [has_command $name]} {
      return [uplevel #0 [list $name {*}$args]]
    }
    set full [namespace which -command ::$name]
    if {$full eq "" || $full ni [info procs $full]} { error "$name is not repeated" }
    set parameters [lmap one [info args $full] {
      expr {[info default $full $one value] ? [list $one $value] : $one}
    }]
    $sandbox eval [list namespace eval [namespace qualifiers $full] {}]
    $sandbox eval [list proc $full $parameters [info body $full]]
    $sandbox eval [list $full {*}$args]
  }

  proc new_sandbox {} {
    variable watched
    variable queries
    variable passed_over
    variable most_seconds
    set sandbox [interp create -safe]
    interp limit $sandbox time -seconds [expr {[clock seconds] + $most_seconds}]
    $sandbox eval [list array set ::env [array get ::env]]
    foreach name $watched { $sandbox alias $name ::quoin::host::replay_call $name }
    foreach name $queries { $sandbox alias ::$name ::$name }
    foreach name $passed_over { $sandbox eval [list proc $name args {}] }
    $sandbox alias source ::quoin::host::replay_source $sandbox
    $sandbox alias file ::quoin::host::replay_file
    $sandbox alias unknown ::quoin::host::replay_unknown $sandbox
    return $sandbox
  }

  # The watched calls in their order, and the places in scripts where more may be.
  proc told {} {
    variable script_variables
    variable loaded_from
    variable watched
    variable traced
    variable leads $watched
    variable replayed {}
    variable unread {}
    set scripts {}
    foreach name $script_variables {
      if {[set path [variable_of_flow $name]] ne ""} { lappend scripts [file normalize $path] end }
    }
    set sandbox [new_sandbox]
    foreach {path line} [dict merge $scripts $loaded_from] {
      try {
        replay $sandbox $path $line
      } on error cause {
        lappend unread "$path ($cause)"
      }
    }
    interp delete $sandbox
    list [concat $replayed $traced] [lsort -unique $unread]
  }

  # The word after `key` in a call. Empty if there is none.
  proc value_in {call key} {
    set at [lsearch -exact $call $key]
    if {$at >= 0} { lindex $call $at+1 }
  }

  proc watch {} {
    variable watched
    variable loaded_from [open_scripts]
    foreach name $watched {
      if {[has_command $name]} { trace add execution ::$name leave ::quoin::host::trace_call }
    }
  }
}
