// Where a macro's data comes from and goes to, through logic and registers.
#pragma once

#include "floorplan/netlist/partition.hpp"
#include "floorplan/timing/timing_library.hpp"

namespace quoin {

struct Dataflow {
  enum class Kind : std::uint8_t { macro, module, bus };

  Kind kind = Kind::macro;
  std::string name;
  bool is_outgoing = false;
  /// The registers on the shortest way, and the pins or registers that are reached by as few.
  int hops = 0;
  int bits = 0;
  /// -1 for the other kinds.
  int macro = -1;

  std::string_view kind_name() const {
    return std::array{"macro", "module", "bus"}[static_cast<int>(kind)];
  }
};

class DataflowTracer {
 public:
  /// Without a library, a register is a cell that has a clock pin by its LEF or its name.
  DataflowTracer(const Design& design, const TimingLibrary* library);

  /// The strongest few, the strongest first. Nets as wide as a clock's or a reset's are not
  /// followed.
  std::vector<Dataflow> of(int macro) const;

 private:
  class Trace;

  const Design& design_;
  NamedModules modules_;
  std::vector<NetId> net_of_pin_;
  /// Places in Design::pins.
  IdVector<CellId, std::vector<int>> cell_pins_;
  std::vector<std::vector<int>> macro_pins_;
  IdVector<MasterId, char> is_register_;
};

}  // namespace quoin
