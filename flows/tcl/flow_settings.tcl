# What OpenROAD and the variables of OpenROAD-flow-scripts say of the steps after macro placement.
namespace eval ::quoin::host {
  proc variable_of_flow {name} { expr {[info exists ::env($name)] ? [string trim $::env($name)] : ""} }

  # The flow scripts unset the variables of later steps, but the process was started with them.
  proc variable_of_later_step {name} {
    if {[info exists ::env($name)]} { return [variable_of_flow $name] }
    # Other variables may hold any bytes.
    set entry [lsearch -inline -glob [split [read_file /proc/self/environ iso8859-1] \0] $name=*]
    string trim [encoding convertfrom utf-8 [string range $entry [string length $name=] end]]
  }

  # What the flow scripts will give rtl_macro_placer. RTLMP_ARGS replaces all other variables.
  proc macro_placer_argument {key name} {
    set all [variable_of_flow RTLMP_ARGS]
    expr {$all ne "" ? [value_in $all $key] : [variable_of_flow $name]}
  }

  proc halo_of_flow {} {
    set all [variable_of_flow RTLMP_ARGS]
    set halo [concat [value_in $all -halo_width] [value_in $all -halo_height]]
    expr {$halo ne "" ? $halo : [variable_of_flow MACRO_PLACE_HALO]}
  }

  proc halo_options {has_halo_rules} {
    set for_cells [variable_of_flow MACRO_BLOCKAGE_HALO]
    if {$has_halo_rules} { return [list -cell-halo $for_cells] }
    # The flow blocks the wider of the two halos on all sides.
    set halo [variable_of_flow MACRO_PLACE_HALO]
    if {$for_cells eq "" && $halo ne ""} { set for_cells [tcl::mathfunc::max {*}$halo] }
    list -halo [halo_of_flow] -cell-halo $for_cells
  }

  # The first of these commands that the host has. With none, the setting is left to be guessed.
  proc query_for {setting args} {
    foreach name $args {
      if {[has_command $name]} { return ::$name }
    }
    pass_over "the flow's $setting, as this OpenROAD has no [join $args { or }]"
  }

  proc power_options {} {
    set halo [lmap axis {X Y} {variable_of_flow MACRO_ROWS_HALO_$axis}]
    # The version is only a hash. This getter came shortly before cut_rows began to heed a HALO.
    set year [expr {[has_command odb::dbInst_getTransformedHalo] ? 2026 : ""}]
    list -power-grid [variable_of_flow PDN_TCL] -row-halo [expr {"" in $halo ? "" : $halo}] -openroad $year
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
    if {[query_for "routing layers" odb::dbBlock_getMaxRoutingLayer] eq ""} return
    set block [ord::get_db_block]
    set levels [list [$block getMinRoutingLayer] [$block getMaxRoutingLayer]]
    if {[lindex $levels 1] < 1} return
    list -routing-layers [join [lmap level $levels {[[ord::get_db_tech] findRoutingLayer $level] getName}] ,]
  }

  # The database has 0 for a layer that has none of its own, which is then left to be guessed.
  proc adjustment_options {} {
    if {[query_for "layer adjustments" odb::dbTechLayer_getLayerAdjustment] eq ""} return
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
    set corner_query [query_for parasitics sta::cmd_scene sta::cmd_corner]
    set resistance [query_for parasitics est::wire_signal_resistance rsz::wire_signal_resistance]
    if {$corner_query eq "" || $resistance eq ""} return
    set corner [$corner_query]
    set ohms [expr {[$resistance $corner] * 1e-6}]
    set femtofarads [expr {[[namespace qualifiers $resistance]::wire_signal_capacitance $corner] * 1e9}]
    if {$femtofarads > 0} { list -wire-rc [format %.4g,%.4g $ohms $femtofarads] }
  }

  # All that the host knows and that the words in `given` do not overrule.
  proc flow_options {given has_halo_rules} {
    set known [concat [halo_options $has_halo_rules] [power_options] [density_options] [pin_layer_options]]
    foreach {option query} {-routing-layers routing_layer_options -wire-rc wire_options} {
      if {$option ni $given} { lappend known {*}[$query] }
    }
    lappend known {*}[adjustment_options]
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
