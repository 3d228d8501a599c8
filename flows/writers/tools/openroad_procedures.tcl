namespace eval ::quoin_script {
  proc dbu {microns} { expr {round($microns * [[ord::get_db_block] getDbUnitsPerMicron])} }

  # A host may have only place_macro and create_blockage, and then has nothing to undo.
  proc has_database {} { llength [info commands ::ord::get_db_block] }

  proc instance {name} {
    set inst [[ord::get_db_block] findInst $name]
    if {$inst eq "NULL"} { error "the design has no instance $name" }
    return $inst
  }

  # place_macro finds a placed macro in its own way, and in the way of the others.
  proc unplace {names} {
    if {![has_database]} return
    foreach inst [lmap name $names {instance $name}] { $inst setPlacementStatus NONE }
  }

  # Blockages do not follow their macros, so they are made anew.
  proc remove_blockages {names} {
    if {![has_database]} return
    set owners [lmap name $names {instance $name}]
    foreach blockage [[ord::get_db_block] getBlockages] {
      if {[$blockage getInstance] in $owners} { odb::dbBlockage_destroy $blockage }
    }
    foreach obstruction [[ord::get_db_block] getObstructions] {
      if {[$obstruction getInstance] in $owners} { odb::dbObstruction_destroy $obstruction }
    }
  }

  # For what place_macro refuses, or would round.
  proc place {name x y orientation} {
    set inst [instance $name]
    $inst setOrient $orientation
    $inst setLocation [dbu $x] [dbu $y]
    $inst setPlacementStatus LOCKED
    if {![$inst isBlock]} { hide_from_macro_placer $inst }
  }

  # The flow scripts still call rtl_macro_placer, which stops at a fixed instance that is no block.
  proc hide_from_macro_placer {inst} {
    if {[info commands ::rtl_macro_placer] eq ""} return
    foreach {when status} {enter PLACED leave LOCKED} {
      trace add execution ::rtl_macro_placer $when [list apply {{inst status args} {$inst setPlacementStatus $status}} $inst $status]
    }
  }

  proc place_pin {name layer x y width height} {
    set term [[ord::get_db_block] findBTerm $name]
    if {$term eq "NULL"} { error "the design has no pin $name" }
    ppl::place_pin $term [[ord::get_db_tech] findLayer $layer] {*}[lmap microns [list $x $y $width $height] {dbu $microns}] 0 0
  }

  # The macros and pins below are aligned to the tracks that this script makes.
  proc remove_tracks {} {
    set grids [[ord::get_db_block] getTrackGrids]
    if {$grids ne ""} {
      puts "quoin: warning: this script replaces the design's tracks; give Quoin --tracks to have the same ones"
    }
    foreach grid $grids { odb::dbTrackGrid_destroy $grid }
  }

  # With no layer it is a placement blockage. Each of args is a call on what is made.
  proc blockage {name layer region args} {
    set block [ord::get_db_block]
    set box [lmap microns $region {dbu $microns}]
    if {$layer eq ""} {
      set made [odb::dbBlockage_create $block {*}$box [instance $name]]
    } else {
      set layer [[ord::get_db_tech] findLayer $layer]
      set made [odb::dbObstruction_create $block $layer {*}$box [instance $name]]
    }
    foreach call $args { $made {*}$call }
  }
}
