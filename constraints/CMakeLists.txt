quoin_layer(
  SOURCES
    block_rules.cpp
    checker.cpp
    conflicts.cpp
    constraints.cpp
    limits.cpp
    overlaps.cpp
  USES quoin_floorplan)
