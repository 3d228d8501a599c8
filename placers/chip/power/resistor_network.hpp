// One supply of a power grid as resistors, solved by a sparse Cholesky factorisation. Only vias and
// sources are nodes: what is drawn between two of them is worked out exactly afterwards, so the
// size of the system does not depend on the number of cells.
#pragma once

#include <memory>

#include "placers/chip/power/supply_taps.hpp"

namespace quoin {

struct Load {
  Tap tap;
  double amps = 0;
};

class ResistorNetwork {
 public:
  /// Each layer that the supply uses must have its resistance. As in OpenROAD, a macro joins the
  /// middles of its pins' shapes.
  ResistorNetwork(const Library& library, const PowerGrid& grid, const PowerNetwork& network,
                  int supply, const SupplySources& sources);
  ResistorNetwork(const ResistorNetwork&) = delete;
  ResistorNetwork& operator=(const ResistorNetwork&) = delete;
  ~ResistorNetwork();

  /// Whether it is joined to a source.
  bool is_fed(Tap tap) const;
  /// In volts, at each load. All must be fed.
  std::vector<double> drops_at(std::span<const Load> loads) const;

 private:
  struct Stop {
    Tap tap;
    /// Among the unknowns, or one of the two below.
    int node = 0;
  };
  static constexpr int source = -1;
  static constexpr int unfed = -2;
  /// The nodes on either side of a tap, and its share of the way. Beyond a wire's last, both are
  /// that one.
  struct Between {
    const Stop* before;
    const Stop* after;
    double share;
  };
  struct Resistor {
    int from;
    int to;
    double siemens;
  };
  struct Factors;

  void find_stops(const PowerNetwork& network, int supply, const SupplySources& sources);
  int stop_at(Tap tap) const;
  void number_nodes(const PowerNetwork& network, const SupplySources& sources,
                    std::span<const Resistor> resistors);
  void factorize(std::span<const Resistor> resistors);
  Between around(Tap tap) const;
  void add_local_drops(std::span<const Load> loads, std::span<const int> between,
                       std::vector<double>& drops) const;

  /// In the order of their taps.
  std::vector<Stop> stops_;
  /// By wire, and one more.
  std::vector<int> first_stop_;
  /// By wire: of a unit of its length.
  std::vector<double> ohms_;
  int node_count_ = 0;
  std::unique_ptr<Factors> factors_;
};

}  // namespace quoin
