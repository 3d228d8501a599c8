quoin_layer(
  SOURCES
    chip.cpp
    design.cpp
    module_tree.cpp
    names.cpp
    orientation.cpp
    partition.cpp
    placement.cpp
    quarter_turns.cpp
    region.cpp
    routability.cpp
    soft_shape.cpp
    tracks.cpp
    wirelength.cpp
  USES fmt::fmt
  PRIVATE Boost::boost)
