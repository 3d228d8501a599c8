quoin_layer(
  SOURCES
    chip.cpp
    connection_print.cpp
    design.cpp
    library.cpp
    module_tree.cpp
    names.cpp
    orientation.cpp
    pad_ring.cpp
    partition.cpp
    placement.cpp
    power_grid.cpp
    quarter_turns.cpp
    region.cpp
    ring_layout.cpp
    routability.cpp
    soft_shape.cpp
    supplies.cpp
    timing_library.cpp
    tracks.cpp
    wirelength.cpp
  USES fmt::fmt
  PRIVATE Boost::boost)
