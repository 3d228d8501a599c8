// The clocks, ports, pins, instances and nets of a design, as SDC commands name them.
#pragma once

#include "floorplan/netlist/design.hpp"
#include "floorplan/timing/timing_constraints.hpp"
#include "parsers/sdc/name_index.hpp"

namespace quoin::sdc {

enum class Kind { clock, port, pin, instance, net };

/// A port goes by its terminal, and a pin by its place in Design::pins. Instances are the blocks
/// and then the cells.
struct Object {
  Kind kind;
  int index;
};

class Objects {
 public:
  Objects(const Design& design, const std::vector<SdcClock>& clocks);

  /// What a script holds in place of an object.
  static std::string handle(Object object);
  std::optional<Object> from_handle(std::string_view text) const;
  std::string name_of(Object object) const;

  int count(Kind kind) const;
  /// A bus's name matches its bits.
  std::vector<Object> matching(Kind kind, std::string_view pattern);
  /// The pins that are, or belong to, an object. A clock has none.
  std::vector<int> pins_of(Object object) const;
  /// The instance or the net that a pin is on. A port's pin has no instance.
  std::optional<Object> owner_of(int pin, Kind kind) const;
  const Master* master_of(Object instance) const;

 private:
  NameIndex& names_of(Kind kind);

  const Design& design_;
  const std::vector<SdcClock>& clocks_;
  std::vector<std::vector<int>> pins_of_instance_;
  IdVector<TerminalId, std::vector<int>> pins_of_terminal_;
  /// Made when first needed, by kind.
  std::array<std::optional<NameIndex>, 5> by_name_;
};

}  // namespace quoin::sdc
