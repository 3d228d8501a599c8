// A placement that was made for an earlier state of a design.
#pragma once

#include <map>

#include "floorplan/netlist/connection_signature.hpp"
#include "floorplan/netlist/placement.hpp"

namespace quoin {

struct EarlierPad {
  std::string name;
  /// None if the design has it no more. It may have another name now.
  CellId cell;
  PlacedBlock placed;
  /// 0 where the file does not say.
  int number = 0;
};

struct EarlierPlacement {
  /// A block under a name that the design does not have.
  struct Stray {
    std::string name;
    PlacedBlock placed;
    /// These two are empty where the file does not say.
    std::string master;
    ConnectionSignature connections;
  };

  /// Of what the design still has, with the sizes of that time.
  Placement placement;
  std::vector<Stray> strays;
  std::vector<EarlierPad> pads;
  std::map<std::string, Rect> partitions;
  /// The rest is set where the file has it.
  std::optional<Rect> core;
  std::optional<Size> die;
  /// What the run was asked for, in percent.
  std::optional<double> utilization;
};

}  // namespace quoin
