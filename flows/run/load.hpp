// Reads a request's files and applies its problem options.
#pragma once

#include "floorplan/netlist/partition.hpp"
#include "floorplan/timing/timing_constraints.hpp"
#include "flows/model/request.hpp"
#include "parsers/common/reading.hpp"
#include "parsers/verilog/flatten.hpp"

namespace quoin {

struct Loaded {
  Circuit circuit;
  std::optional<Placement> placement;
  std::shared_ptr<const TimingData> timing;
  std::vector<Warning> warnings;
  std::vector<Partition> partitions;
  std::vector<Rule> partition_rules;
  std::shared_ptr<const LevelNetlist> top_netlist;
  std::shared_ptr<const EarlierPlacement> earlier;
};

bool is_rectangle_list(const Request& request);

/// Loads one design, on as many floors as are asked for. Libraries, the netlist and timing are read
/// only once, so requests may differ only in the floor.
class Loader {
 public:
  /// `files` stands in for the requests' own.
  explicit Loader(Files& files) : files_(files) {}

  Loaded load(const Request& request);
  Files& files() { return files_; }

 private:
  Circuit read_design(const Request& request, Reading& reading);
  Circuit read_verilog(const Request& request, Reading& reading);
  Loaded read_all(const Request& request, Reading& reading);

  Files& files_;
  bool has_loaded_ = false;
  lef::Library library_;
  std::optional<verilog::FlatCircuit> netlist_;
  std::shared_ptr<const TimingData> timing_;
  /// Of all loads, as some files are read only by the first.
  std::vector<Warning> warnings_;
};

}  // namespace quoin
