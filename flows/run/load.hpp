// Reads a request's files and applies its problem options.
#pragma once

#include "floorplan/partition.hpp"
#include "floorplan/timing_constraints.hpp"
#include "flows/model/request.hpp"
#include "parsers/reading.hpp"

namespace quoin {

struct Loaded {
  Circuit circuit;
  std::optional<Placement> placement;
  std::shared_ptr<const TimingData> timing;
  std::vector<std::string> warnings;
  std::vector<Partition> partitions;
  std::vector<Rule> partition_rules;
};

bool is_rectangle_list(const Request& request);

/// `files` stands in for the request's own.
Loaded load(const Request& request, Files& files);

}  // namespace quoin
