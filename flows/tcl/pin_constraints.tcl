# OpenROAD's constraints on I/O pins, as rules.
namespace eval ::quoin::host {
  proc pass_over_pins {what} {
    variable reason_to_leave_pins "some of their constraints cannot be read"
    pass_over $what
  }

  # Some releases hand C++ containers to Tcl as objects.
  proc elements {list} {
    if {![string match *_p_std__vectorT_* $list]} { return $list }
    for {set all {}} {[llength $all] < [$list size]} {} { lappend all [$list get [llength $all]] }
    return $all
  }

  proc closed_edge_rules {block} {
    set die [$block getDieArea]
    lmap region [elements [$block getBlockedRegionsForPins]] {
      if {[llength $region] == 1} { set region [lmap edge {xMin yMin xMax yMax} {$region $edge}] }
      lassign $region left bottom right top
      if {$left == $right} {
        set span [list [expr {$left <= [$die xMin] ? "left" : "right"}] [microns $bottom] [microns $top]]
      } else {
        set span [list [expr {$bottom <= [$die yMin] ? "bottom" : "top"}] [microns $left] [microns $right]]
      }
      format {<no-pins side="%s" from="%s" to="%s"/>} {*}$span
    }
  }

  # The attributes of a rule, for a region such as left:10-*. Empty for one that is not on an edge.
  proc span {region} {
    if {![regexp {(top|bottom|left|right):(?:([\d.]+|\*)-([\d.]+|\*)|\*)} $region - side from to]} return
    set span "side=\"$side\""
    foreach end {from to} {
      if {[set $end] ni {"" *}} { append span " $end=\"[set $end]\"" }
    }
    return $span
  }

  proc pins_in {block call} {
    if {"-pin_names" in $call} { return [ppl::parse_pin_names set_io_pin_constraint [value_in $call -pin_names]] }
    set direction [string toupper [value_in $call -direction]]
    lmap pin [$block getBTerms] { if {[$pin getIoType] ne $direction || [$pin isSpecial]} continue; set pin }
  }

  # No getter gives Tcl a pin's region, but the database refuses a second one.
  proc has_region {block pin} {
    try {
      $block addBTermsToConstraint [list $pin] [odb::new_Rect 0 0 0 0]
    } on error {cause details} {
      if {![string match *ODB-0239* $cause]} { return -options $details $cause }
      return 1
    }
    foreach own [list $pin [$pin getMirroredBTerm]] {
      if {$own ne "NULL"} { $own resetConstraintRegion }
    }
    return 0
  }

  proc region_rules {block calls} {
    set spans {}
    foreach call $calls {
      if {[lindex $call 0] eq "clear_io_pin_constraints"} { set spans {} }
      if {[lindex $call 0] ne "set_io_pin_constraint" || "-region" ni $call} continue
      foreach pin [pins_in $block $call] { dict set spans $pin [span [value_in $call -region]] }
    }
    set pins_by_span {}
    dict for {pin span} $spans { dict lappend pins_by_span $span $pin }
    if {[dict exists $pins_by_span ""]} { pass_over_pins "the pins' regions on the top layer" }
    foreach pin [$block getBTerms] {
      if {[dict exists $spans $pin] || [dict exists $spans [$pin getMirroredBTerm]] || ![has_region $block $pin]} continue
      pass_over_pins "the region of pin [$pin getName], and maybe of others; name their script in IO_CONSTRAINTS"
      break
    }
    lmap {span pins} [dict remove $pins_by_span ""] {string cat "<pins names=\"[names $pins]\" $span/>"}
  }

  proc group_rules {block calls} {
    set rules {}
    foreach call [lsearch -all -inline -exact -index 0 $calls set_io_pin_constraint] {
      if {"-group" ni $call} continue
      # No command takes a group out of the database.
      variable reason_to_leave_pins "place_pins fails on a group of fixed pins"
      lappend rules [format {<pin-group names="%s" ordered="%s"/>} [names [pins_in $block $call]] \
        [expr {"-order" in $call ? "true" : "false"}]]
    }
    lsort -unique $rules
  }

  proc mirror_rules {block} {
    set pairs {}
    foreach pin [$block getBTerms] {
      set other [$pin getMirroredBTerm]
      if {$other ne "NULL" && ![dict exists $pairs $other]} { dict set pairs $pin $other }
    }
    if {$pairs ne ""} { list "<mirror-pins first=\"[names [dict keys $pairs]]\" second=\"[names [dict values $pairs]]\"/>" }
  }

  proc pin_rules {calls} {
    foreach name {dbBlock_getBlockedRegionsForPins dbBlock_addBTermsToConstraint dbBTerm_resetConstraintRegion dbBTerm_getMirroredBTerm} {
      if {![has_command odb::$name]} { return [pass_over_pins "the pins' constraints, if any, as this OpenROAD has no $name"] }
    }
    set block [ord::get_db_block]
    concat [closed_edge_rules $block] [region_rules $block $calls] [group_rules $block $calls] [mirror_rules $block]
  }

  # After write_rules.
  proc may_place_pins {} {
    variable reason_to_leave_pins
    set reason $reason_to_leave_pins
    if {[variable_of_later_step PLACE_PINS_ARGS] ni {"" -annealing}} { set reason "PLACE_PINS_ARGS is set" }
    foreach pin [[ord::get_db_block] getBTerms] {
      if {[$pin isSpecial] || [$pin getFirstPinPlacementStatus] ne "NONE"} continue
      if {$reason eq ""} { return 1 }
      puts "quoin: the I/O pins are left to the flow, as $reason"
      break
    }
    return 0
  }
}
