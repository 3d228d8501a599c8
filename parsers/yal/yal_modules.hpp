// The syntax of YAL: modules as the file states them, before any is instantiated.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "parsers/common/reading.hpp"

namespace quoin::yal {

enum class Side { left, right, bottom, top };

struct Port {
  std::string_view name;
  std::string_view type;
  /// A port has a position, or a side and perhaps a distance along it, or neither.
  std::optional<RealPoint> position;
  std::optional<Side> side;
  std::optional<double> along;
};

/// An instance's name, its module's name, and then a signal for each port.
using Instance = std::vector<std::string_view>;

struct Module {
  std::string_view name;
  bool is_parent = false;
  std::optional<Rect> box;
  std::vector<Rect> outline;
  std::vector<Port> ports;
  std::vector<Instance> network;
};

std::vector<Module> read_modules(const Source& source, Reading& reading);

}  // namespace quoin::yal
