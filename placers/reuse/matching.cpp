#include "placers/reuse/matching.hpp"

#include "floorplan/metrics/wirelength.hpp"
#include "placers/common/assignment.hpp"
#include "placers/common/tuning.hpp"

namespace quoin {
namespace {

struct MatchPrices {
  double unlike_connections = Tuned("match_prices.unlike_connections", 4);
  double unlike_names = Tuned("match_prices.unlike_names", 1);
  /// For wires as long as the old placement is wide.
  double long_wires = Tuned("match_prices.long_wires", 0.5);
  /// Over any match, so that as many as can be are made.
  double no_match = Tuned("match_prices.no_match", 100);
  /// With more pairs than this, blocks of one kind are matched in their order.
  std::size_t most_pairs = Tuned("match_prices.most_pairs", 4'000'000);
};
const MatchPrices match_prices;

/// From 0 to 1: by how the two begin and end, and by their numbers.
double name_distance(std::string a, std::string b) {
  const auto start = std::ranges::mismatch(a, b).in1 - a.begin();
  const auto end = std::mismatch(a.rbegin(), a.rend(), b.rbegin(), b.rend()).first - a.rbegin();
  const double shared = static_cast<double>(start + end) / static_cast<double>(a.size() + b.size());
  for (std::string* name : {&a, &b})
    std::erase_if(*name, [](unsigned char letter) { return std::isdigit(letter) == 0; });
  return (1 - shared + (a == b ? 0 : 1)) / 2;
}

/// For each block that has no place, the middle of the placed pins that it is wired to.
std::vector<Bounds> wired_places(const Design& design, const Placement& placement) {
  std::vector<Bounds> places(design.blocks.size());
  for (const Net& net : design.nets) {
    const Bounds bounds = net_bounds(design, placement, net);
    for (const Pin& pin : design.pins_of(net)) {
      if (pin.owner == Owner::block && !bounds.empty()) places[pin.index].add(bounds.center());
    }
  }
  return places;
}

}  // namespace

std::vector<int> renamed_blocks(const Design& design, const EarlierPlacement& earlier) {
  const int count = static_cast<int>(earlier.strays.size());
  std::vector<int> missing;
  for (int block = 0; block < design.block_count(); ++block) {
    if (!earlier.placement.blocks[block].placed && !design.blocks[block].fixed)
      missing.push_back(block);
  }
  if (count == 0 || missing.empty()) return std::vector(count, -1);
  const std::vector<ConnectionSignature> prints = connection_signatures(design);
  const std::vector<Bounds> places = wired_places(design, earlier.placement);
  const auto side =
      static_cast<double>(1 + earlier.core.value_or(earlier.placement.extent()).size().longer());
  const std::size_t reach = std::max<std::size_t>(1, match_prices.most_pairs / count);

  std::vector<AssignmentCost> choices;
  for (int index = 0; index < count; ++index) {
    const auto& [name, placed, master, connections] = earlier.strays[index];
    const std::size_t first = missing.size() > reach ? (missing.size() - reach) * index / count : 0;
    for (std::size_t slot = first; slot < std::min(missing.size(), first + reach); ++slot) {
      const int block = missing[slot];
      const Master* own = design.master_of(block);
      const bool has_other_size =
          placed.box.has_area() && design.blocks[block].size != placed.shape();
      if (own != nullptr && !master.empty() ? own->name != master : has_other_size) continue;
      const RealPoint way =
          places[block].empty() ? RealPoint{} : places[block].center() - placed.box.center();
      choices.push_back(
          {index, static_cast<int>(slot),
           match_prices.unlike_connections * (1 - connections.likeness(prints[block])) +
               match_prices.unlike_names * name_distance(name, design.blocks[block].name) +
               match_prices.long_wires * (std::abs(way.x) + std::abs(way.y)) / side});
    }
    choices.push_back({index, static_cast<int>(missing.size()) + index, match_prices.no_match});
  }
  std::vector<int> blocks = assign(count, static_cast<int>(missing.size()) + count, choices);
  for (int& block : blocks) block = block < std::ssize(missing) ? missing[block] : -1;
  return blocks;
}

}  // namespace quoin
