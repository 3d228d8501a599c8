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
