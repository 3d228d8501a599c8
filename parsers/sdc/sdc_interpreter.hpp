// What all SDC commands share: the design's objects, and the units.
#pragma once

#include "parsers/sdc/sdc.hpp"
#include "parsers/sdc/sdc_queries.hpp"
#include "parsers/tcl/flow_script.hpp"

namespace quoin::sdc {

struct Interpreter : FlowScript {
  Interpreter(TimingData& data, const Design& circuit, Files& files)
      : FlowScript(files, "an SDC file"), design(circuit), timing(data) {}

  void object_query(const char* name, std::string_view flags, std::string_view valued,
                    const std::function<std::vector<Object>(const CommandArguments&)>& find) {
    query(name, flags, valued, [=](const CommandArguments& arguments) {
      std::vector<std::string> handles;
      for (const Object object : find(arguments)) handles.push_back(Objects::handle(object));
      return handles;
    });
  }
  /// A command that does nothing where it is only for hold.
  void setup_command(const char* name, std::string_view flags, std::string_view valued,
                     const Command& apply) {
    command(name, flags, valued, [=](const CommandArguments& arguments) {
      if (!arguments.is_only_for_hold()) apply(arguments);
    });
  }

  float time(const CommandArguments& arguments, std::string_view text) const {
    return static_cast<float>(arguments.number(text) * time_unit);
  }

  const Design& design;
  TimingData& timing;
  TimingConstraints& constraints = timing.constraints;
  Objects objects{design, constraints.clocks};
  Queries queries{design, timing, objects, [this](const std::string& what) { notice(what); }};
  /// In nanoseconds and picofarads.
  double time_unit = timing.library.time_unit;
  double capacitance_unit = timing.library.capacitance_unit;
};

void define_clock_commands(Interpreter& sdc);
void define_exception_commands(Interpreter& sdc);
/// Delays, loads and drivers of ports, and derates.
void define_delay_commands(Interpreter& sdc, const CellReader& read_cell);

}  // namespace quoin::sdc
