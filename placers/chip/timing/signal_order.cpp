#include "placers/chip/timing/signal_order.hpp"

#include <numeric>

namespace quoin {
namespace {

using ArcsByNet = std::vector<std::vector<const InstanceArc*>>;

/// The nets in loops of logic or behind them, which no order can take.
std::vector<bool> held_by_loops(const TimedPins& pins, const ArcsByNet& onward) {
  std::vector<int> missing(onward.size());
  for (const auto& arcs : onward) {
    for (const InstanceArc* arc : arcs) ++missing[pins.net_of_pin[arc->to]];
  }
  std::vector<int> ready;
  for (int net = 0; net < std::ssize(onward); ++net) {
    if (missing[net] == 0) ready.push_back(net);
  }
  while (!ready.empty()) {
    const int net = ready.back();
    ready.pop_back();
    for (const InstanceArc* arc : onward[net]) {
      if (--missing[pins.net_of_pin[arc->to]] == 0) ready.push_back(pins.net_of_pin[arc->to]);
    }
  }
  return {missing.begin(), missing.end()};
}

/// Depth first from where signals enter the loops, so that they get all the way round. It has a
/// stack of its own, as a chain may be as long as the design.
std::vector<const InstanceArc*> arcs_closing_loops(const Design& design, const TimedPins& pins,
                                                   ArcsByNet onward) {
  const std::vector<bool> is_held = held_by_loops(pins, onward);
  if (std::ranges::count(is_held, true) == 0) return {};
  const auto name_of = [&](int net) -> const std::string& { return design.nets[NetId(net)].name; };
  std::vector<int> roots(onward.size());
  std::iota(roots.begin(), roots.end(), 0);
  std::ranges::sort(roots, {}, name_of);
  std::stable_partition(roots.begin(), roots.end(), [&](int net) { return !is_held[net]; });
  for (auto& arcs : onward)
    std::ranges::stable_sort(arcs, {}, [&](const InstanceArc* arc) -> const std::string& {
      return name_of(pins.net_of_pin[arc->to]);
    });

  enum class Visit : std::uint8_t { ahead, open, done };
  std::vector<Visit> visits(onward.size());
  std::vector<const InstanceArc*> closing;
  std::vector<std::pair<int, std::size_t>> path;
  for (const int root : roots) {
    if (visits[root] == Visit::ahead) path.emplace_back(root, 0);
    while (!path.empty()) {
      const auto [net, next] = path.back();
      visits[net] = next < onward[net].size() ? Visit::open : Visit::done;
      if (visits[net] == Visit::done) {
        path.pop_back();
        continue;
      }
      const InstanceArc* arc = onward[net][path.back().second++];
      const int to = pins.net_of_pin[arc->to];
      if (visits[to] == Visit::open) closing.push_back(arc);
      if (visits[to] == Visit::ahead) path.emplace_back(to, 0);
    }
  }
  return closing;
}

std::vector<bool> leading_to(std::vector<int> waiting, const TimedPins& pins,
                             const ArcsByNet& into) {
  std::vector<bool> is_reached(into.size());
  while (!waiting.empty()) {
    const int net = waiting.back();
    waiting.pop_back();
    if (is_reached[net]) continue;
    is_reached[net] = true;
    for (const InstanceArc* arc : into[net]) waiting.push_back(pins.net_of_pin[arc->from]);
  }
  return is_reached;
}

/// A net waits for all its arcs. When every net waits, one goes that lacks none through logic.
std::vector<int> in_order(const std::vector<bool>& is_wanted, const TimedPins& pins,
                          const ArcsByNet& into) {
  ArcsByNet onward(into.size());
  std::vector<int> missing(into.size());
  std::vector<int> missing_logic(into.size());
  std::vector<int> ready;
  std::vector<int> nearly_ready;
  const auto offer = [&](int net) {
    if (missing_logic[net] == 0) (missing[net] == 0 ? ready : nearly_ready).push_back(net);
  };
  for (int net = 0; net < std::ssize(into); ++net) {
    if (!is_wanted[net]) continue;
    for (const InstanceArc* arc : into[net]) {
      onward[pins.net_of_pin[arc->from]].push_back(arc);
      ++missing[net];
      missing_logic[net] += arc->is_logic() ? 1 : 0;
    }
    offer(net);
  }
  std::vector<int> order;
  std::vector<bool> is_taken(into.size());
  while (!ready.empty() || !nearly_ready.empty()) {
    std::vector<int>& list = ready.empty() ? nearly_ready : ready;
    const int net = list.back();
    list.pop_back();
    if (is_taken[net]) continue;
    is_taken[net] = true;
    order.push_back(net);
    for (const InstanceArc* arc : onward[net]) {
      const int to = pins.net_of_pin[arc->to];
      --missing[to];
      missing_logic[to] -= arc->is_logic() ? 1 : 0;
      offer(to);
    }
  }
  return order;
}

}  // namespace

SignalOrder::SignalOrder(const Design& design, const TimedPins& pins,
                         const std::vector<const InstanceArc*>& arcs,
                         const std::vector<int>& ends) {
  ArcsByNet logic(design.nets.size());
  ArcsByNet into(design.nets.size());
  for (const InstanceArc* arc : arcs) {
    if (arc->is_logic()) logic[pins.net_of_pin[arc->from]].push_back(arc);
    into[pins.net_of_pin[arc->to]].push_back(arc);
  }
  loop_arcs = arcs_closing_loops(design, pins, std::move(logic));
  for (const InstanceArc* arc : loop_arcs) std::erase(into[pins.net_of_pin[arc->to]], arc);
  nets = in_order(leading_to(ends, pins, into), pins, into);
}

}  // namespace quoin
