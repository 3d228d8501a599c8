// Finds the objects that an SDC list names, or that a get_* or all_* command asks for.
#pragma once

#include "parsers/sdc/sdc_objects.hpp"
#include "parsers/tcl/command_arguments.hpp"

namespace quoin::sdc {

class Queries {
 public:
  using Notice = std::function<void(const std::string&)>;

  /// `notice` hears of names that match nothing.
  Queries(const Design& design, const TimingData& timing, Objects& objects, Notice notice)
      : design_(design), timing_(timing), objects_(objects), notice_(std::move(notice)) {}

  /// A plain name is tried as each of `kinds` in turn.
  std::vector<Object> objects_in(std::string_view list, std::initializer_list<Kind> kinds,
                                 bool is_quiet = false, int depth = 0);
  std::vector<int> pins_in(std::string_view list);
  /// The same, but a net stands only for what drives it.
  std::vector<int> drivers_in(std::string_view list);
  std::vector<int> clocks_in(std::string_view list);

  std::vector<Object> get(Kind kind, const CommandArguments& arguments);
  std::vector<Object> ports(Direction unwanted, bool skips_clocks);
  std::vector<Object> registers(const CommandArguments& arguments);

  bool starts_paths(int pin) const;
  bool ends_paths(int pin) const;

 private:
  const TimingCell* cell_of(Object instance) const;
  /// Whether the pin is that end of an arc of this kind.
  bool has_arc(int pin, ArcKind kind, int TimingArc::*end) const;

  const Design& design_;
  const TimingData& timing_;
  Objects& objects_;
  Notice notice_;
};

}  // namespace quoin::sdc
