# OpenROAD's rules for pins and macros, as a constraint file. What cannot be read is said.
namespace eval ::quoin::host {
  proc pass_over {what} {
    variable is_strict
    if {$is_strict} { return -code error -errorcode {QUOIN BAD_INPUT} "quoin: error: cannot take $what" }
    puts stderr "quoin: warning: placing without $what"
  }

  proc xml_text {text} { string map {& &amp; < &lt; \" &quot;} $text }
  proc names {objects} { xml_text [join [lmap one $objects {$one getName}]] }
  proc microns {length} { expr {double($length) / [[ord::get_db_block] getDbUnitsPerMicron]} }

  proc macros {} {
    lmap inst [[ord::get_db_block] getInsts] { if {[$inst isBlock]} { set inst } else continue }
  }

  proc region_rule {macros box {more ""}} {
    lassign $box left bottom right top
    format {<region blocks="%s" x="%.4f" y="%.4f" width="%.4f" height="%.4f"%s/>} [names $macros] \
      $left $bottom [expr {$right - $left}] [expr {$top - $bottom}] $more
  }

  # A fence with no area is none. The flow scripts' default is that, or one far beyond any die.
  proc fence_rules {} {
    set fence [lmap corner {lx ly ux uy} {macro_placer_argument -fence_$corner RTLMP_FENCE_[string toupper $corner]}]
    lassign [lmap value $fence {expr {$value eq "" ? 0 : $value}}] left bottom right top
    lassign [ord::get_core_area] x0 y0 x1 y1
    if {$left >= $right || $bottom >= $top || $left <= $x0 && $bottom <= $y0 && $right >= $x1 && $top >= $y1} return
    set free [lmap inst [macros] {if {[$inst isFixed]} continue; set inst}]
    if {$free eq ""} return
    list [region_rule $free [list $left $bottom [expr {min($right, $x1)}] [expr {min($top, $y1)}]]]
  }

  # By macro, the value that the last such call gave it.
  proc by_macro {calls command key} {
    set values {}
    foreach call [lsearch -all -inline -exact -index 0 $calls $command] {
      dict set values [mpl::parse_macro_name $command [value_in $call -macro_name]] [value_in $call $key]
    }
    return $values
  }

  # The host rewards overlap, so a macro that is larger than its region should cover it.
  proc guidance_rules {calls} {
    lmap {inst region} [by_macro $calls set_macro_guidance_region -region] {
      if {[$inst isFixed]} continue
      lassign $region left bottom right top
      set width [microns [[$inst getMaster] getWidth]]
      set height [microns [[$inst getMaster] getHeight]]
      region_rule $inst [list [expr {min($left, $right - $width)}] [expr {min($bottom, $top - $height)}] \
        [expr {max($right, $left + $width)}] [expr {max($top, $bottom + $height)}]] { soft="true"}
    }
  }

  proc four_sides {halo} { lrange [concat $halo $halo $halo $halo] 0 3 }

  # A macro's own halo overrules the base halo, even where it is narrower. So if there is either,
  # each macro gets a rule, and these stand in for the flow's halo.
  proc halo_rules {calls} {
    set own [by_macro $calls set_macro_halo -halo]
    set bases [lsearch -all -inline -regexp -index 0 $calls {^set_macro_(base|default)_halo$}]
    if {$own eq "" && $bases eq ""} return
    set base [lmap told [four_sides [lrange [lindex $bases end] 1 end]] flows [four_sides [halo_of_flow]] {
      tcl::mathfunc::max 0 {*}$told {*}$flows
    }]
    lmap inst [macros] {
      format {<halo blocks="%s" left="%s" bottom="%s" right="%s" top="%s"/>} [names $inst] \
        {*}[four_sides [expr {[dict exists $own $inst] ? [dict get $own $inst] : $base ne "" ? $base : 0}]]
    }
  }

  # Gives the rules by their kind, and sets `reason_to_leave_pins`.
  proc write_rules {path {strict 0}} {
    variable is_strict $strict
    variable reason_to_leave_pins ""
    lassign [told] calls unread
    foreach place $unread {
      pass_over_pins "the rules of $place; load the package before them, or give them with -constraints"
    }
    set rules [dict create fence [fence_rules] guidance [guidance_rules $calls] halos [halo_rules $calls] \
      pins [pin_rules $calls]]
    write_file $path "<constraints>\n[join [concat {*}[dict values $rules]] \n]\n</constraints>"
    return $rules
  }
}
