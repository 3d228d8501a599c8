quoin_layer(
  SOURCES
    chip_rules.cpp
    constraint_file.cpp
    core_region.cpp
    encoding.cpp
    files.cpp
    formats.cpp
    input_stream.cpp
    lines.cpp
    name_table.cpp
    placed_pins.cpp
    reading.cpp
    result_file.cpp
    soft_blocks.cpp
    source.cpp
    xml_element.cpp
    yal.cpp
    yal_modules.cpp
    bookshelf/blocks.cpp
    bookshelf/bookshelf.cpp
    bookshelf/nets.cpp
    bookshelf/nodes.cpp
    bookshelf/pl.cpp
    lefdef/def.cpp
    lefdef/def_circuit.cpp
    lefdef/def_floor.cpp
    lefdef/def_placement.cpp
    lefdef/lef.cpp
    lefdef/library_builder.cpp
    lefdef/ring_cells.cpp
    lefdef/tokens.cpp
    lists/json.cpp
    lists/number_rows.cpp
    lists/rectangles.cpp
    lists/stream.cpp
    lists/table.cpp
    power/database_queries.cpp
    power/given_power.cpp
    power/power_script.cpp
    timing/boolean_function.cpp
    timing/flow_script.cpp
    timing/liberty.cpp
    timing/liberty_syntax.cpp
    timing/name_index.cpp
    timing/safe_interpreter.cpp
    timing/script_reading.cpp
    timing/sdc.cpp
    timing/sdc_clocks.cpp
    timing/sdc_delays.cpp
    timing/sdc_exceptions.cpp
    timing/sdc_objects.cpp
    timing/sdc_queries.cpp
    timing/trial_run.cpp
    verilog/flatten.cpp
    verilog/modules.cpp
    verilog/netlist_def.cpp
    verilog/new_floor.cpp
    verilog/tokens.cpp
    verilog/track_script.cpp
  USES quoin_constraints
  PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml Tcl ZLIB::ZLIB)

# The Tcl package replaces these two with copies that call its host's Tcl.
set_source_files_properties(timing/safe_interpreter.cpp timing/trial_run.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
