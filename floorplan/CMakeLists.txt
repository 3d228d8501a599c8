quoin_layer(
  SOURCES
    design.cpp
    module_tree.cpp
    names.cpp
    orientation.cpp
    partition.cpp
    placement.cpp
    region.cpp
    routability.cpp
    soft_shape.cpp
    tracks.cpp
    wirelength.cpp
  USES fmt::fmt
  PRIVATE Boost::boost)
