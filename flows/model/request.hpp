// One job, as any front end describes it.
#pragma once

#include "flows/model/options.hpp"

namespace quoin {

enum class Command { place, pack, check, legalize, convert, info };

constexpr std::string_view name_of(Command command) {
  return std::array{
      "place", "pack", "check", "legalize", "convert", "info"}[static_cast<int>(command)];
}
constexpr bool searches(Command command) {
  return command == Command::place || command == Command::pack;
}
/// Whether the command makes a placement of its own.
constexpr bool moves_blocks(Command command) {
  return searches(command) || command == Command::legalize;
}

/// As the user wrote it. A flag has no value.
struct GivenOption {
  std::string name;
  std::optional<std::string> value;
};

struct Request {
  Command command = Command::place;
  InputOptions input;
  TimingOptions timing;
  ShapeOptions shape;
  FloorOptions floor;
  RuleOptions rules;
  PowerOptions power;
  FlowOptions flow;
  SearchOptions search;
  ReportOptions report;
  OutputOptions output;
  /// The options that bear on the result, for its record.
  std::vector<GivenOption> given;
};

}  // namespace quoin
