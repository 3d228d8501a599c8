quoin_layer(
  SOURCES
    bookshelf.cpp
    bookshelf_blocks.cpp
    bookshelf_nets.cpp
    bookshelf_nodes.cpp
    bookshelf_pl.cpp
    constraint_file.cpp
    encoding.cpp
    formats.cpp
    lines.cpp
    name_table.cpp
    reading.cpp
    result_file.cpp
    source.cpp
    xml_element.cpp
    yal.cpp
    yal_modules.cpp
    lefdef/def.cpp
    lefdef/def_circuit.cpp
    lefdef/def_placement.cpp
    lefdef/lef.cpp
    lefdef/tokens.cpp
  USES quoin_constraints
  PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml ZLIB::ZLIB)
