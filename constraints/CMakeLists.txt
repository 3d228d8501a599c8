quoin_layer(
  SOURCES
    block_rules.cpp
    cell_checks.cpp
    cell_room.cpp
    channels.cpp
    checker.cpp
    chip_warnings.cpp
    conflicts.cpp
    constraints.cpp
    group_rules.cpp
    limits.cpp
    metal_checks.cpp
    overlaps.cpp
    pad_checks.cpp
    pin_checks.cpp
    pin_conflicts.cpp
    soft_rules.cpp
    power/channel_straps.cpp
    power/layout.cpp
    power/network.cpp
    power/pad_supply.cpp
    power/wiring.cpp
  USES quoin_floorplan
  PRIVATE Boost::boost)
