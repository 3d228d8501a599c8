#include "floorplan/netlist/connection_signature.hpp"

#include <charconv>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"

namespace quoin {
namespace {

constexpr std::size_t digits_per_hash = 4;

}  // namespace

ConnectionSignature::ConnectionSignature(std::string_view text) : ConnectionSignature() {
  if (text.size() != digits_per_hash * least_.size()) return;
  for (const char* at = text.data(); std::uint16_t & hash : least_) {
    std::from_chars(at, at + digits_per_hash, hash, 16);
    at += digits_per_hash;
  }
}

// The last part of a net's name outlasts the renaming of a module above it.
void ConnectionSignature::add(std::string_view pin, std::string_view net) {
  const std::string whole = unescaped(net);
  add(unescaped(pin) + " " + whole);
  add(unescaped(pin) + "/" + whole.substr(whole.find_last_of("/.") + 1));
}

void ConnectionSignature::add(const std::string& connection) {
  // FNV-1a, and then a step of Knuth's generator for each hash.
  std::uint64_t state = 0xCBF29CE484222325;
  for (const unsigned char letter : connection) state = (state ^ letter) * 0x100000001B3;
  for (std::uint16_t& least : least_) {
    state = (state ^ state >> 32U) * 6364136223846793005U + 1442695040888963407U;
    least = std::min(least, static_cast<std::uint16_t>(state >> 48U));
  }
}

double ConnectionSignature::likeness(const ConnectionSignature& other) const {
  double same = 0;
  for (std::size_t index = 0; index < least_.size(); ++index)
    same += least_[index] != none && least_[index] == other.least_[index] ? 1 : 0;
  return same / static_cast<double>(least_.size());
}

std::string ConnectionSignature::text() const {
  return fmt::format("{:04x}", fmt::join(least_, ""));
}

std::vector<ConnectionSignature> connection_signatures(const Design& design) {
  std::vector<ConnectionSignature> prints(design.blocks.size());
  for (const Net& net : design.nets) {
    for (const Pin& pin : design.pins_of(net)) {
      if (pin.owner == Owner::block && pin.master_pin)
        prints[pin.index].add(design.master_pin_of(pin)->name, net.name);
    }
  }
  return prints;
}

}  // namespace quoin
