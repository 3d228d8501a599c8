// A short summary of the nets on a macro's pins, by which it is known again under another name.
#pragma once

#include <array>

#include "floorplan/netlist/design.hpp"

namespace quoin {

/// MinHash (Broder 1997). It is stored in result files, so its hashes must never change.
class ConnectionSignature {
 public:
  ConnectionSignature() { least_.fill(none); }
  /// Empty unless `text` is as text() gives it.
  explicit ConnectionSignature(std::string_view text);

  void add(std::string_view pin, std::string_view net);
  /// About the share of connections that the two have in common.
  double likeness(const ConnectionSignature& other) const;
  std::string text() const;

 private:
  static constexpr std::uint16_t none = 0xFFFF;

  void add(const std::string& connection);

  std::array<std::uint16_t, 16> least_{};
};

/// By block.
std::vector<ConnectionSignature> connection_signatures(const Design& design);

}  // namespace quoin
