namespace eval ::quoin_script {
  # The rows that connect_by_abutment, place_bondpad and place_io_fill go by.
  proc io_row {name site_name width height x y orientation direction count} {
    set block [ord::get_db_block]
    foreach row [$block getRows] {
      if {[$row getName] eq $name} { odb::dbRow_destroy $row }
    }
    set sites [lmap library [[ord::get_db] getLibs] {$library findSite $site_name}]
    if {[lsearch -not $sites NULL] < 0} { make_fake_io_site -name $site_name -width $width -height $height }
    odb::dbRow_create $block $name [pad::find_site $site_name] [dbu $x] [dbu $y] $orientation $direction $count [dbu $width]
  }

  proc place_pad {name x y orientation} {
    [instance $name] setPlacementStatus NONE
    place $name $x $y $orientation
  }

  # What an earlier script or DEF has added, or OpenROAD's own commands, which name them alike.
  proc remove_ring_fill {kept} {
    foreach inst [[ord::get_db_block] getInsts] {
      if {[regexp {^IO_(FILL_IO_[A-Z]+_[0-9_]+|CORNER_[A-Z_]+_INST_*)$} [$inst getName]] && [$inst getName] ni $kept} { odb::dbInst_destroy $inst }
    }
  }

  proc ring_fill {name master x y orientation} {
    if {[[ord::get_db_block] findInst $name] eq "NULL"} {
      set inst [odb::dbInst_create [ord::get_db_block] [[ord::get_db] findMaster $master] $name]
      $inst setSourceType DIST
    }
    place_pad $name $x $y $orientation
  }

  # A port that is alone with its pad is marked special, as there is nothing to route.
  proc place_port {name layer is_alone args} {
    set term [[ord::get_db_block] findBTerm $name]
    if {$term eq "NULL"} { error "the design has no pin $name" }
    foreach pin [$term getBPins] { odb::dbBPin_destroy $pin }
    set pin [odb::dbBPin_create $term]
    odb::dbBox_create $pin [[ord::get_db_tech] findLayer $layer] {*}[lmap microns $args {dbu $microns}]
    $pin setPlacementStatus FIRM
    if {$is_alone} {
      $term setSpecial
      [$term getNet] setSpecial
    }
  }
}
