# A fence, and the group of the instances that it holds. It replaces any of the same name.
proc ::quoin_script::fence {name corners members} {
  set block [ord::get_db_block]
  if {[set old [$block findGroup $name]] ne "NULL"} { odb::dbGroup_destroy $old }
  if {[set old [$block findRegion $name]] ne "NULL"} { odb::dbRegion_destroy $old }
  set region [odb::dbRegion_create $block $name]
  $region setRegionType EXCLUSIVE
  odb::dbBox_create $region {*}[lmap microns $corners {dbu $microns}]
  set group [odb::dbGroup_create $block $name]
  $region addGroup $group
  foreach member $members { $group addInst [instance $member] }
}

# The global placers that have this command do not know fences. A soft blockage keeps other cells
# out, and does not hinder the legaliser.
proc ::quoin_script::shield {corners} {
  if {[info commands ::gpl::set_density_cmd] eq ""} return
  [odb::dbBlockage_create [ord::get_db_block] {*}[lmap microns $corners {dbu $microns}]] setSoft
}

proc ::quoin_script::place_cells {places} {
  foreach {name x y} $places {
    set inst [instance $name]
    $inst setLocation [dbu $x] [dbu $y]
    $inst setPlacementStatus PLACED
  }
}

proc ::quoin_script::corners_of {box} { lmap edge {xMin yMin xMax yMax} {$box $edge} }

# What an earlier run has left would be there twice, and new rows would be cut around it.
proc ::quoin_script::remove_blockage {corners} {
  set box [lmap microns $corners {dbu $microns}]
  foreach old [[ord::get_db_block] getBlockages] {
    if {[corners_of [$old getBBox]] eq $box} { odb::dbBlockage_destroy $old }
  }
}

# Tap cells and rails go wherever there are rows, whatever blockage lies over them.
proc ::quoin_script::cut_rows {left bottom right top} {
  set block [ord::get_db_block]
  foreach row [$block getRows] {
    lassign [corners_of [$row getBBox]] x1 y1 x2 y2
    set site [$row getSite]
    if {$x2 <= $left || $right <= $x1 || $y2 <= $bottom || $top <= $y1 || [$site getClass] eq "PAD"} continue
    lassign [list [$row getName] [$row getOrient] [$row getSiteCount] [$site getWidth]] name orient count step
    odb::dbRow_destroy $row
    set number 0
    foreach {first end} [list 0 [expr {($left - $x1) / $step}] [expr {($right - $x1 + $step - 1) / $step}] $count] {
      if {$first >= $end} continue
      odb::dbRow_create $block ${name}_[incr number] $site [expr {$x1 + $first * $step}] $y1 $orient \
        HORIZONTAL [expr {$end - $first}] $step
    }
  }
}

# Cells may fill `percent` of it, and no wire lies there on the layers in args.
proc ::quoin_script::keep_out {corners percent args} {
  set block [ord::get_db_block]
  set box [lmap microns $corners {dbu $microns}]
  foreach old [$block getObstructions] {
    set shape [$old getBBox]
    if {[corners_of $shape] eq $box && [[$shape getTechLayer] getName] in $args} { odb::dbObstruction_destroy $old }
  }
  set made [odb::dbBlockage_create $block {*}$box]
  if {$percent > 0} { $made setMaxDensity $percent } else { cut_rows {*}$box }
  foreach layer $args { odb::dbObstruction_create $block [[ord::get_db_tech] findLayer $layer] {*}$box }
}
