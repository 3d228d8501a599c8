#include "placers/chip/power/resistor_network.hpp"

#include <numeric>

#include <Eigen/SparseCholesky>
#include <boost/pending/disjoint_sets.hpp>

#include "floorplan/chip/pin_shape.hpp"

namespace quoin {
namespace {

Tap tap_under(const PowerNetwork& network, int wire, const Rect& area) {
  return {wire, on_grid(area.center())[power::run_of(network.wires[wire].box)]};
}

/// Rails on several layers lie on each other, and carry the current side by side.
double ohms_per_length(const Library& library, const PowerGrid& grid, const PowerWire& wire) {
  const auto siemens = [&](LayerId layer, Coord width) {
    return static_cast<double>(width) / library.layers[layer].sheet_ohms;
  };
  if (wire.kind != PowerWire::Kind::rail) return 1 / siemens(wire.layer, wire.box.size().shorter());
  double sum = 0;
  for (const StrapRule& rail : grid.rails) sum += siemens(rail.layer, rail.width);
  return 1 / sum;
}

double ohms_of(const Library& library, const PowerNetwork& network, const power::Via& via) {
  double ohms = 0;
  for (int layer = network.wires[via.lower].layer.index();
       layer < network.wires[via.upper].layer.index(); ++layer) {
    const CutLayer& cuts = library.layers[LayerId(layer)].cuts_above;
    ohms += cuts.ohms / static_cast<double>(cuts.count_in(via.area.size()));
  }
  return ohms;
}

/// A wire under an array of cuts hands its current over all along that array. The equivalent T of
/// resistors has these shares of the wire's and the cuts' own resistance.
struct LeakyLine {
  double wire_share = 1;
  double via_share = 1;

  LeakyLine(double wire_ohms, double cut_ohms) {
    constexpr double longest = 20;  // beyond it the via is as good as a short
    const double decays = std::clamp(std::sqrt(wire_ohms / cut_ohms), 1e-6, longest);
    wire_share = std::tanh(decays / 2) / (decays / 2);
    via_share = decays / std::sinh(decays);
  }
};

}  // namespace

struct ResistorNetwork::Factors : Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> {};

ResistorNetwork::ResistorNetwork(const Library& library, const PowerGrid& grid,
                                 const PowerNetwork& network, int supply,
                                 const SupplySources& sources)
    : factors_(std::make_unique<Factors>()) {
  for (const PowerWire& wire : network.wires)
    ohms_.push_back(wire.supply == supply ? ohms_per_length(library, grid, wire) : 0);
  find_stops(network, supply, sources);
  std::vector<Resistor> resistors;
  std::vector<double> bypassed(stops_.size());
  for (const power::Via& via : network.vias) {
    if (network.wires[via.lower].supply != supply) continue;
    const double cut_ohms = ohms_of(library, network, via);
    Resistor& resistor = resistors.emplace_back(
        Resistor{stop_at(tap_under(network, via.lower, via.area)),
                 stop_at(tap_under(network, via.upper, via.area)), 1 / cut_ohms});
    for (const int stop : {resistor.from, resistor.to}) {
      const int wire = stops_[stop].tap.wire;
      const auto length =
          static_cast<double>(via.area.size()[power::run_of(network.wires[wire].box)]);
      const LeakyLine line(ohms_[wire] * length, cut_ohms);
      resistor.siemens /= line.via_share;
      bypassed[stop] = std::max(bypassed[stop], (1 - line.wire_share) * length / 2);
    }
  }
  for (int stop = 1; stop < std::ssize(stops_); ++stop) {
    const auto [from, to] = std::pair(stops_[stop - 1].tap, stops_[stop].tap);
    if (from.wire != to.wire) continue;
    const auto length = static_cast<double>(to.at - from.at);
    const double left = std::max(length - bypassed[stop - 1] - bypassed[stop], length / 2);
    resistors.push_back({stop - 1, stop, 1 / (ohms_[to.wire] * left)});
  }
  number_nodes(network, sources, resistors);
  factorize(resistors);
}

ResistorNetwork::~ResistorNetwork() = default;

void ResistorNetwork::find_stops(const PowerNetwork& network, int supply,
                                 const SupplySources& sources) {
  std::vector<Tap> taps = sources.taps;
  for (const power::Via& via : network.vias) {
    if (network.wires[via.lower].supply == supply)
      taps.insert(taps.end(), {tap_under(network, via.lower, via.area),
                               tap_under(network, via.upper, via.area)});
  }
  for (int index = 0; const PowerWire& wire : network.wires) {
    if (wire.supply == supply && wire.kind == PowerWire::Kind::pin)
      taps.push_back(tap_under(network, index, wire.box));
    ++index;
  }
  std::ranges::sort(taps);
  taps.erase(std::unique(taps.begin(), taps.end()), taps.end());
  first_stop_.resize(network.wires.size() + 1);
  for (const Tap tap : taps) {
    stops_.push_back({tap});
    ++first_stop_[tap.wire + 1];
  }
  std::partial_sum(first_stop_.begin(), first_stop_.end(), first_stop_.begin());
}

/// The first at or after it on its wire, or the one after that wire's last.
int ResistorNetwork::stop_at(Tap tap) const {
  return static_cast<int>(std::ranges::lower_bound(stops_.begin() + first_stop_[tap.wire],
                                                   stops_.begin() + first_stop_[tap.wire + 1], tap,
                                                   {}, &Stop::tap) -
                          stops_.begin());
}

void ResistorNetwork::number_nodes(const PowerNetwork& network, const SupplySources& sources,
                                   std::span<const Resistor> resistors) {
  const std::size_t outside = stops_.size();
  boost::disjoint_sets_with_storage<> same(outside + 1);
  for (const Tap tap : sources.taps) same.union_set<std::size_t>(stop_at(tap), outside);
  for (const int wire : sources.whole_wires) {
    for (int stop = first_stop_[wire]; stop < first_stop_[wire + 1]; ++stop)
      same.union_set<std::size_t>(stop, outside);
  }
  std::map<int, std::size_t> stop_of_macro;
  for (std::size_t stop = 0; stop < outside; ++stop) {
    const Tap tap = stops_[stop].tap;
    const power::Wire& wire = network.wires[tap.wire];
    if (wire.kind == PowerWire::Kind::pin && tap == tap_under(network, tap.wire, wire.box))
      same.union_set(stop, stop_of_macro.try_emplace(wire.macro, stop).first->second);
  }
  boost::disjoint_sets_with_storage<> joined = same;
  for (const Resistor& resistor : resistors)
    joined.union_set<std::size_t>(resistor.from, resistor.to);
  std::vector<int> nodes(outside + 1, unfed);
  nodes[same.find_set(outside)] = source;
  for (std::size_t stop = 0; stop < outside; ++stop) {
    int& node = nodes[same.find_set(stop)];
    if (node == unfed && joined.find_set(stop) == joined.find_set(outside)) node = node_count_++;
    stops_[stop].node = node;
  }
}

void ResistorNetwork::factorize(std::span<const Resistor> resistors) {
  if (node_count_ == 0) return;
  std::vector<Eigen::Triplet<double>> entries;
  for (const auto& [from, to, siemens] : resistors) {
    const auto [low, high] = std::minmax(stops_[from].node, stops_[to].node);
    if (low == high) continue;
    entries.emplace_back(high, high, siemens);
    if (low == source) continue;
    entries.emplace_back(low, low, siemens);
    entries.emplace_back(high, low, -siemens);
  }
  Eigen::SparseMatrix<double> conductances(node_count_, node_count_);
  conductances.setFromTriplets(entries.begin(), entries.end());
  factors_->compute(conductances);
}

bool ResistorNetwork::is_fed(Tap tap) const {
  return first_stop_[tap.wire] < first_stop_[tap.wire + 1] &&
         stops_[first_stop_[tap.wire]].node != unfed;
}

ResistorNetwork::Between ResistorNetwork::around(Tap tap) const {
  const int next = stop_at(tap);
  const Stop& before = stops_[std::max(next - 1, first_stop_[tap.wire])];
  const Stop& after = stops_[std::min(next, first_stop_[tap.wire + 1] - 1)];
  if (&before == &after) return {&before, &after, tap.at <= after.tap.at ? 1.0 : 0.0};
  return {&before, &after,
          static_cast<double>(tap.at - before.tap.at) /
              static_cast<double>(after.tap.at - before.tap.at)};
}

/// For loads on one stretch of wire, in its order: what they add to the drop at its nodes.
void ResistorNetwork::add_local_drops(std::span<const Load> loads, std::span<const int> between,
                                      std::vector<double>& drops) const {
  const Tap first = loads[between[0]].tap;
  const Between ends = around(first);
  double amps = 0;
  for (const int load : between) amps += loads[load].amps * (1 - around(loads[load].tap).share);
  double drop = 0;
  Coord at = std::min(first.at, ends.before->tap.at);
  const auto go_to = [&](Coord next) {
    return drop += amps * ohms_[first.wire] * static_cast<double>(next - std::exchange(at, next));
  };
  for (const int load : between) {
    drops[load] += go_to(loads[load].tap.at);
    amps -= loads[load].amps;
  }
  // Before a wire's first node the walk began at the open end.
  const double at_node = first.at <= ends.before->tap.at ? go_to(ends.before->tap.at) : 0;
  for (const int load : between) drops[load] -= at_node;
}

std::vector<double> ResistorNetwork::drops_at(std::span<const Load> loads) const {
  Eigen::VectorXd nodes = Eigen::VectorXd::Zero(node_count_);
  for (const auto& [tap, amps] : loads) {
    const auto [before, after, share] = around(tap);
    if (before->node != source) nodes[before->node] += amps * (1 - share);
    if (after->node != source) nodes[after->node] += amps * share;
  }
  if (node_count_ > 0) nodes = factors_->solve(nodes).eval();
  const auto drop_of = [&](const Stop* stop) {
    return stop->node == source ? 0 : nodes[stop->node];
  };
  std::vector<double> drops;
  std::vector<int> order;
  for (const auto& [tap, amps] : loads) {
    const auto [before, after, share] = around(tap);
    order.push_back(static_cast<int>(drops.size()));
    drops.push_back(std::lerp(drop_of(before), drop_of(after), share));
  }
  std::ranges::sort(order, {}, [&](int load) { return loads[load].tap; });
  const auto stretch_of = [&](int load) {
    return std::pair(loads[load].tap.wire, stop_at(loads[load].tap));
  };
  for (auto from = order.begin(); from != order.end();) {
    const auto to = std::find_if(from, order.end(), [&, own = stretch_of(*from)](int load) {
      return stretch_of(load) != own;
    });
    add_local_drops(loads, {from, to}, drops);
    from = to;
  }
  return drops;
}

}  // namespace quoin
