# OpenROAD's constraints on I/O pins, as a constraint file.
namespace eval ::quoin::host {
  # Some releases hand C++ containers to Tcl as bare pointers.
  proc elements {list} {
    if {![string match *_p_std__vectorT_* $list]} { return $list }
    for {set all {}} {[llength $all] < [$list size]} {} { lappend all [$list get [llength $all]] }
    return $all
  }

  # Regions and groups come as pointers with no methods at all, and have to be read from memory.
  # That is done only where is_readable has seen it work.
  proc address_of {pointer} {
    if {![regexp {^_([0-9a-f]{16})_p_} $pointer - hex]} { error "$pointer is no pointer" }
    binary scan [binary decode hex $hex] m address
    return $address
  }
  proc pointer_to {address type} { string cat _ [binary encode hex [binary format m $address]] _p_odb__$type }
  proc int_at {address} { odb::Rect_xMin [pointer_to $address Rect] }
  proc address_at {address} { expr {[int_at $address] & 0xffffffff | [int_at [expr {$address + 4}]] << 32} }

  # Four coordinates and a flag.
  proc region_of {pin} {
    set region [$pin getConstraintRegion]
    if {![string match *_p_std__optionalT_odb__Rect_t $region]} { return [corners $region] }
    set address [address_of $region]
    if {[int_at [expr {$address + 16}]] & 0xff} { lmap offset {0 4 8 12} {int_at [expr {$address + $offset}]} }
  }

  proc corners {region} {
    if {$region eq "NULL"} return
    expr {[llength $region] == 1 ? [lmap edge {xMin yMin xMax yMax} {$region $edge}] : $region}
  }

  # The addresses of a vector's elements.
  proc addresses_in {vector size} {
    set end [address_at [expr {$vector + 8}]]
    for {set all {}; set at [address_at $vector]} {$at < $end && [llength $all] < 1000000} {incr at $size} { lappend all $at }
    return $all
  }
  proc group_addresses {block} { addresses_in [address_of [$block getBTermGroups]] 32 }

  # Each is a vector of pins, and a flag for their order.
  proc groups_of {block} {
    lmap group [group_addresses $block] {
      set pins [lmap at [addresses_in $group 8] {pointer_to [address_at $at] dbBTerm}]
      list $pins [expr {[int_at [expr {$group + 24}]] & 0xff}]
    }
  }

  # Whether `kind`, region or group, reads back as it was set in a database of our own.
  proc is_readable {kind} {
    if {[catch odb::dbDatabase_create database]} { return 0 }
    set failed [catch {
      set block [odb::dbBlock_create [odb::dbChip_create $database [odb::dbTech_create $database probe]] probe]
      lassign [lmap name {a b c} {odb::dbBTerm_create [odb::dbNet_create $block $name] $name}] a b c
      if {$kind eq "region"} {
        $a setConstraintRegion [odb::new_Rect 1 2 3 4]
        expr {[region_of $a] eq {1 2 3 4} && [region_of $b] eq ""}
      } else {
        $block addBTermGroup [list $b $a] 1
        $block addBTermGroup [list $c] 0
        expr {[llength [group_addresses $block]] == 2 && [groups_of $block] eq [list [list [list $b $a] 1] [list [list $c] 0]]}
      }
    } is_right]
    catch {odb::dbDatabase_destroy $database}
    expr {!$failed && $is_right}
  }

  proc pass_over {what is_strict} {
    variable knows_pin_rules 0
    set cause "$what of set_io_pin_constraint; give the same as rules, with -constraints"
    if {$is_strict} { return -code error -errorcode {QUOIN BAD_INPUT} "quoin: error: cannot take $cause" }
    puts stderr "quoin: warning: placing without $cause"
  }

  # The attributes of a rule for a region along the die's edge. Empty for any other region.
  proc span {region} {
    if {$region eq ""} return
    set block [ord::get_db_block]
    set die [$block getDieArea]
    lassign $region left bottom right top
    if {$left == $right} {
      set side [expr {$left <= [$die xMin] ? "left" : "right"}]
      set ends [list $bottom $top]
    } elseif {$bottom == $top} {
      set side [expr {$bottom <= [$die yMin] ? "bottom" : "top"}]
      set ends [list $left $right]
    } else return
    lassign [lmap end $ends {expr {double($end) / [$block getDbUnitsPerMicron]}}] from to
    return "side=\"$side\" from=\"$from\" to=\"$to\""
  }

  proc names {pins} { string map {& &amp; < &lt; \" &quot;} [join [lmap pin $pins {odb::dbBTerm_getName $pin}]] }

  proc region_rules {block is_strict} {
    if {![is_readable region]} { return [pass_over "this release's regions, if any," $is_strict] }
    set pins_by_span {}
    foreach pin [$block getBTerms] {
      if {[set region [region_of $pin]] ne ""} { dict lappend pins_by_span [span $region] $pin }
    }
    if {[dict exists $pins_by_span ""]} { pass_over "the regions on the top layer" $is_strict }
    lmap {span pins} [dict remove $pins_by_span ""] {string cat "<pins names=\"[names $pins]\" $span/>"}
  }

  proc group_rules {block is_strict} {
    if {![is_readable group]} { return [pass_over "this release's groups, if any," $is_strict] }
    lmap group [groups_of $block] {
      lassign $group pins is_ordered
      string cat "<pin-group names=\"[names $pins]\" ordered=\"[expr {$is_ordered ? "true" : "false"}]\"/>"
    }
  }

  proc mirror_rules {block is_strict} {
    if {[info commands ::odb::dbBTerm_getMirroredBTerm] eq ""} {
      return [pass_over "this release's mirrored pins, if any," $is_strict]
    }
    set pairs {}
    foreach pin [$block getBTerms] {
      set other [$pin getMirroredBTerm]
      if {$other ne "NULL" && ![dict exists $pairs $other]} { dict set pairs $pin $other }
    }
    if {$pairs ne ""} { list "<mirror-pins first=\"[names [dict keys $pairs]]\" second=\"[names [dict values $pairs]]\"/>" }
  }

  proc write_pin_rules {path {is_strict 0}} {
    variable knows_pin_rules 1
    set block [ord::get_db_block]
    set rules {}
    foreach region [elements [$block getBlockedRegionsForPins]] {
      if {[set span [span [corners $region]]] ne ""} { lappend rules "<no-pins $span/>" }
    }
    foreach kind {region group mirror} { lappend rules {*}[${kind}_rules $block $is_strict] }
    set file [open $path w]
    fconfigure $file -encoding utf-8
    puts $file "<constraints>\n[join $rules \n]\n</constraints>"
    close $file
  }

  # After write_pin_rules: why the flow had better place the I/O pins. Empty if Quoin may.
  proc reason_to_leave_pins {} {
    variable knows_pin_rules
    if {!$knows_pin_rules} { return "some of their constraints cannot be read" }
    if {[variable_of_later_step PLACE_PINS_ARGS] ni {"" -annealing}} { return "PLACE_PINS_ARGS is set" }
    # No command takes a group out of the database.
    if {[group_addresses [ord::get_db_block]] ne ""} { return "place_pins fails on a group of fixed pins" }
  }

  proc may_place_pins {} {
    foreach pin [[ord::get_db_block] getBTerms] {
      if {[$pin isSpecial] || [$pin getFirstPinPlacementStatus] ne "NONE"} continue
      if {[set reason [reason_to_leave_pins]] eq ""} { return 1 }
      puts "quoin: the I/O pins are left to the flow, as $reason"
      break
    }
    return 0
  }
}
