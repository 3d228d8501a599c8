# What OpenROAD and the variables of OpenROAD-flow-scripts say of the steps after macro placement.
namespace eval ::quoin::host {
  proc variable_of_flow {name} { expr {[info exists ::env($name)] ? [string trim $::env($name)] : ""} }

  # The flow scripts unset the variables of later steps, but the process was started with them.
  proc variable_of_later_step {name} {
    if {[info exists ::env($name)]} { return [variable_of_flow $name] }
    set entry [lsearch -inline -glob [split [read_file /proc/self/environ] \0] $name=*]
    string trim [string range $entry [string length $name=] end]
  }

  proc halo_options {} {
    set halo [variable_of_flow MACRO_PLACE_HALO]
    set for_cells [variable_of_flow MACRO_BLOCKAGE_HALO]
    # The flow blocks the wider of the two halos on all sides.
    if {$for_cells eq "" && $halo ne ""} { set for_cells [tcl::mathfunc::max {*}$halo] }
    list -halo $halo -cell-halo $for_cells
  }

  proc power_options {} {
    set halo [lmap axis {X Y} {variable_of_flow MACRO_ROWS_HALO_$axis}]
    list -power-grid [variable_of_flow PDN_TCL] -row-halo [expr {"" in $halo ? "" : $halo}]
  }

  proc density_options {} {
    set addon [variable_of_flow PLACE_DENSITY_LB_ADDON]
    list -cell-padding [variable_of_flow CELL_PAD_IN_SITES_GLOBAL_PLACEMENT] -density-addon $addon \
      -cell-density [expr {$addon eq "" ? [variable_of_flow PLACE_DENSITY] : ""}]
  }

  proc pin_layer_options {} {
    set layers [lmap name {IO_PLACER_H IO_PLACER_V} {lindex [variable_of_later_step $name] 0}]
    if {"" ni $layers} { list -pin-layers [join $layers ,] }
  }

  proc routing_layer_options {} {
    set block [ord::get_db_block]
    set levels [list [$block getMinRoutingLayer] [$block getMaxRoutingLayer]]
    if {[lindex $levels 1] < 1} return
    list -routing-layers [join [lmap level $levels {[[ord::get_db_tech] findRoutingLayer $level] getName}] ,]
  }

  # The database has 0 for a layer that has none of its own, which is then left to be guessed.
  proc adjustment_options {} {
    set options {}
    foreach layer [[ord::get_db_tech] getLayers] {
      if {[$layer getRoutingLevel] > 0 && [$layer getLayerAdjustment] > 0} {
        lappend options -layer-adjustment [format %s=%.4g [$layer getName] [$layer getLayerAdjustment]]
      }
    }
    return $options
  }

  # The host has ohms and farads a metre.
  proc wire_options {} {
    set space [expr {[info commands ::est::wire_signal_resistance] ne "" ? "::est" : "::rsz"}]
    set corner [sta::cmd_corner]
    set ohms [expr {[${space}::wire_signal_resistance $corner] * 1e-6}]
    set femtofarads [expr {[${space}::wire_signal_capacitance $corner] * 1e9}]
    if {$femtofarads > 0} { list -wire-rc [format %.4g,%.4g $ohms $femtofarads] }
  }

  # All that the host knows and that the words in `given` do not overrule.
  proc flow_options {given} {
    set known [concat [halo_options] [power_options] [density_options] [pin_layer_options]]
    # Another release may lack one of these queries. The summary then lists the setting as guessed.
    foreach query {routing_layer_options adjustment_options wire_options} {
      catch {lappend known {*}[$query]}
    }
    set rivals {-cell-density -density-addon -density-addon -cell-density}
    if {[variable_of_flow MACRO_BLOCKAGE_HALO] eq ""} { dict set rivals -cell-halo -halo }
    set options {}
    foreach {option value} $known {
      # A later adjustment replaces an earlier one on its own layers only.
      set is_overruled [expr {$option in $given && $option ne "-layer-adjustment"
        || [dict exists $rivals $option] && [dict get $rivals $option] in $given}]
      if {$value ne "" && !$is_overruled} { lappend options $option $value }
    }
    return $options
  }
}
