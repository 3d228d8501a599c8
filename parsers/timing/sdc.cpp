#include "parsers/timing/sdc.hpp"

#include <cmath>

#include <fmt/format.h>

#include "floorplan/names.hpp"
#include "floorplan/pin_names.hpp"
#include "parsers/timing/script_reading.hpp"
#include "parsers/timing/sdc_arguments.hpp"
#include "parsers/timing/sdc_objects.hpp"
#include "parsers/timing/sdc_queries.hpp"

namespace quoin::sdc {
namespace {

using Words = std::span<const std::string_view>;
using List = std::vector<std::string>;

constexpr const char* procedures = R"(
  proc puts args {}
  proc sizeof_collection list { llength $list }
  proc add_to_collection args { concat {*}[lsearch -all -inline -not -exact $args -unique] }
  proc remove_from_collection {list unwanted} {
    foreach object $unwanted { set is_unwanted($object) 1 }
    lmap object $list { if {[info exists is_unwanted($object)]} continue; set object }
  }
  proc foreach_in_collection args { tailcall foreach {*}$args }
  proc delete_from_list args { remove_from_collection {*}$args }
  proc get_full_name objects { join [get_object_name $objects] }
  proc get_name objects { join [get_object_name $objects] }
)";

class SdcReader {
 public:
  SdcReader(TimingData& timing, const Design& design, Files& files, CellReader read_cell)
      : constraints_(timing.constraints),
        library_(timing.library),
        read_cell_(std::move(read_cell)),
        design_(design),
        objects_(design, constraints_.clocks),
        queries_(design, timing, objects_, [this](const std::string& what) { notice(what); }),
        time_unit_(timing.library.time_unit),
        capacitance_unit_(timing.library.capacitance_unit) {
    define_queries();
    define_clock_commands();
    define_path_commands();
    define_delay_commands();
    allow_reading(tcl_, files);
    tcl_.define_in_tcl(procedures);
    tcl_.define(
        "unknown", [this](Words words) { return unknown(words); }, /*returns_text=*/true);
  }

  void read(const Source& source, Reading& reading) {
    tcl_.run(source);
    for (const auto& [what, notice] : notices_)
      reading.warn(notice.first,
                   what + (notice.count > 1 ? fmt::format(" ({} times)", notice.count) : ""));
  }

 private:
  struct Notice {
    Origin first;
    int count = 0;
  };
  using Query = std::function<std::vector<Object>(const CommandArguments&)>;

  void notice(const std::string& what) {
    constexpr std::size_t most_kinds = 100;
    const bool is_listed = notices_.size() < most_kinds || notices_.contains(what);
    Notice& entry = notices_[is_listed ? what : "more has no effect"];
    if (entry.count++ == 0) entry.first = tcl_.current_origin();
  }

  List unknown(Words words) {
    const std::string_view name = words.size() > 1 ? words[1] : "";
    // In a bare d[3], Tcl takes the index for a command.
    if (words.size() == 2 && name.find_first_not_of("0123456789*?:") == std::string_view::npos)
      return {fmt::format("[{}]", name)};
    if (is_one_of(name, "exec", "open", "socket", "cd", "glob", "load", "exit", "after", "vwait",
                  "interp", "chan"))
      throw ScriptError{fmt::format("an SDC file may not use {}", quote(name))};
    notice(quote(name) + " is not modelled, and has no effect");
    return {};
  }

  void query(const char* name, std::string_view flags, std::string_view valued, const Query& find) {
    tcl_.define(name, [=, this](Words words) {
      List handles;
      try {
        for (const Object object : find(CommandArguments(words, flags, valued)))
          handles.push_back(Objects::handle(object));
      } catch (const NotModelled& beyond) {
        notice(quote(beyond.what) + " is not modelled, and has no effect");
      }
      return handles;
    });
  }
  void command(const char* name, std::string_view flags, std::string_view valued,
               const std::function<void(const CommandArguments&)>& apply) {
    query(name, flags, valued, [=](const CommandArguments& arguments) {
      if (!arguments.is_only_for_hold()) apply(arguments);
      return std::vector<Object>();
    });
  }

  float time(const CommandArguments& arguments, std::string_view text) const {
    return static_cast<float>(arguments.number(text) * time_unit_);
  }

  void define_queries() {
    constexpr std::array<std::pair<const char*, Kind>, 10> getters{{{"get_clocks", Kind::clock},
                                                                    {"get_clock", Kind::clock},
                                                                    {"get_ports", Kind::port},
                                                                    {"get_port", Kind::port},
                                                                    {"get_pins", Kind::pin},
                                                                    {"get_pin", Kind::pin},
                                                                    {"get_cells", Kind::instance},
                                                                    {"get_cell", Kind::instance},
                                                                    {"get_nets", Kind::net},
                                                                    {"get_net", Kind::net}}};
    for (const auto& getter : getters)
      query(getter.first, "-quiet -hierarchical ", "-of_objects ",
            [this, kind = getter.second](const CommandArguments& a) {
              return queries_.get(kind, a);
            });
    query("all_clocks", "", "",
          [this](const CommandArguments&) { return objects_.matching(Kind::clock, "*"); });
    query("all_inputs", "-no_clocks ", "", [this](const CommandArguments& a) {
      return queries_.ports(Direction::output, a.has("-no_clocks"));
    });
    query("all_outputs", "", "", [this](const CommandArguments&) {
      return queries_.ports(Direction::input, /*skips_clocks=*/false);
    });
    query("all_registers",
          "-cells -clock_pins -data_pins -output_pins -edge_triggered -level_sensitive ", "",
          [this](const CommandArguments& a) { return queries_.registers(a); });
    tcl_.define("get_object_name", [this](Words words) {
      List names;
      for (const Object object : queries_.objects_in(words.size() > 1 ? words[1] : "", {}))
        names.push_back(objects_.name_of(object));
      return names;
    });
    tcl_.define(
        "current_design", [this](Words) { return List{design_.name}; }, /*returns_text=*/true);
    command("set_units", "", "-time -capacitance -resistance -voltage -current -power ",
            [this](const CommandArguments& a) {
              if (a.has("-time")) time_unit_ = unit(a, a.value("-time"), {"ps", "ns", "us"});
              if (a.has("-capacitance"))
                capacitance_unit_ = unit(a, a.value("-capacitance"), {"ff", "pf", "nf"});
            });
  }

  /// `suffixes` rise by factors of a thousand, and the second is the unit that we keep.
  static double unit(const CommandArguments& arguments, std::string_view text,
                     std::initializer_list<std::string_view> suffixes) {
    const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
    double factor = 1e-3 * (end > 0 ? arguments.number(text.substr(0, end)) : 1);
    for (const std::string_view suffix : suffixes) {
      if (same_word(text.substr(end), suffix) && factor > 0 && factor <= 1e6) return factor;
      factor *= 1000;
    }
    arguments.fail("there is no unit " + quote(text));
  }

  void add_clock(const CommandArguments& arguments, SdcClock clock) {
    constexpr float shortest_period = 1e-6F;
    constexpr std::size_t most_clocks = 1000;
    if (!(clock.period >= shortest_period) || !std::isfinite(clock.period))
      arguments.fail("the period must be positive");
    if (!arguments.rest().empty()) clock.sources = queries_.pins_in(arguments.rest()[0]);
    clock.name = arguments.has("-name") || clock.sources.empty()
                     ? std::string(arguments.value("-name"))
                     : full_name(design_, design_.pins[clock.sources[0]]);
    std::vector<SdcClock>& clocks = constraints_.clocks;
    for (SdcClock& other : clocks) {
      if (!arguments.has("-add"))
        std::erase_if(other.sources,
                      [&](int pin) { return std::ranges::count(clock.sources, pin) > 0; });
    }
    const auto same = std::ranges::find(clocks, clock.name, &SdcClock::name);
    if (same != clocks.end()) {
      *same = std::move(clock);
    } else if (clocks.size() < most_clocks) {
      clocks.push_back(std::move(clock));
    } else {
      arguments.fail(fmt::format("there may be at most {} clocks", most_clocks));
    }
  }

  void create_clock(const CommandArguments& a) {
    SdcClock clock{.period = time(a, a.value("-period"))};
    clock.edges = {0, clock.period / 2};
    if (a.has("-waveform")) {
      const List edges = SafeInterpreter::elements_of(a.value("-waveform"));
      if (edges.size() < 2) a.fail("-waveform needs a rising and a falling edge");
      clock.edges = {time(a, edges[0]), time(a, edges[1])};
    }
    add_clock(a, std::move(clock));
  }

  void create_generated_clock(const CommandArguments& a) {
    std::vector<int> masters =
        queries_.clocks_in(a.value(a.has("-master_clock") ? "-master_clock" : "-source"));
    // A source inside the clock's tree names no clock, but one that is alone must be meant.
    if (masters.empty() && constraints_.clocks.size() == 1) masters = {0};
    if (masters.empty()) throw NotModelled{"create_generated_clock without -master_clock"};
    const SdcClock& master = constraints_.clocks[masters[0]];
    const double ratio =
        (a.has("-divide_by") ? a.number(a.value("-divide_by")) : 1) /
        (a.has("-multiply_by") ? std::max(1.0, a.number(a.value("-multiply_by"))) : 1);
    SdcClock clock{.period = static_cast<float>(master.period * ratio)};
    clock.edges = {master.edges[0], master.edges[0] + clock.period / 2};
    if (a.has("-invert")) clock.edges = {clock.edges[1], clock.edges[0] + clock.period};
    add_clock(a, std::move(clock));
  }

  void define_clock_commands() {
    command("create_clock", "-add ", "-name -period -waveform -comment ",
            [this](const CommandArguments& a) { create_clock(a); });
    command("create_generated_clock", "-add -invert -combinational ",
            "-name -source -master_clock -divide_by -multiply_by -comment ",
            [this](const CommandArguments& a) { create_generated_clock(a); });
    const auto setter = [this](const char* name, std::string_view flags, float SdcClock::*member) {
      command(name, flags, "", [this, member](const CommandArguments& a) {
        for (const int clock : queries_.clocks_in(a.word(1, "the clock"))) {
          SdcClock& own = constraints_.clocks[clock];
          own.*(a.has("-source") ? &SdcClock::source_latency : member) =
              time(a, a.word(0, "the time"));
        }
      });
    };
    setter("set_clock_latency", "-source -min -max -early -late -rise -fall ", &SdcClock::latency);
    setter("set_clock_uncertainty", "-setup -hold -rise -fall ", &SdcClock::uncertainty);
    setter("set_clock_transition", "-min -max -rise -fall ", &SdcClock::slew);
    command("set_clock_groups", "-asynchronous -logically_exclusive -physically_exclusive ",
            "-group -name -comment ", [this](const CommandArguments& a) { set_clock_groups(a); });
  }

  void set_clock_groups(const CommandArguments& a) {
    std::vector<PathEnds> groups;
    for (const std::string_view list : a.all("-group")) {
      groups.push_back({false, queries_.clocks_in(list)});
      std::ranges::sort(groups.back().clocks);
    }
    // A lone group stands against all other clocks.
    if (groups.size() == 1) groups.push_back({false});
    for (int clock = 0; a.all("-group").size() == 1 && clock < objects_.count(Kind::clock);
         ++clock) {
      if (!std::ranges::binary_search(groups[0].clocks, clock)) groups[1].clocks.push_back(clock);
    }
    for (const PathEnds& from : groups) {
      for (const PathEnds& to : groups) {
        if (&from != &to) constraints_.exceptions.push_back({from, to});
      }
    }
  }

  void set_port_delay(const CommandArguments& a, std::vector<PortDelay>& delays) {
    if (!a.has("-clock")) throw NotModelled{std::string(a.command()) + " without -clock"};
    const float delay = time(a, a.word(0, "the delay"));
    std::vector<int> pins = queries_.pins_in(a.word(1, "the list of ports"));
    std::ranges::sort(pins);
    if (!a.has("-add_delay") && !a.has("-rise") && !a.has("-fall"))
      std::erase_if(
          delays, [&](const PortDelay& old) { return std::ranges::binary_search(pins, old.pin); });
    for (const int clock : queries_.clocks_in(a.value("-clock"))) {
      for (const int pin : pins) delays.push_back({pin, clock, a.has("-clock_fall"), delay});
    }
  }

  PathEnds path_ends(const CommandArguments& a, std::string_view end) {
    PathEnds ends;
    for (const char* edge : {"-", "-rise_", "-fall_"}) {
      for (const std::string_view list : a.all(edge + std::string(end))) {
        ends.is_any = false;
        for (const Object object :
             queries_.objects_in(list, {Kind::clock, Kind::port, Kind::pin, Kind::instance})) {
          if (object.kind == Kind::clock) ends.clocks.push_back(object.index);
          std::ranges::copy(objects_.pins_of(object), std::back_inserter(ends.pins));
        }
      }
    }
    std::ranges::sort(ends.clocks);
    std::ranges::sort(ends.pins);
    return ends;
  }

  void add_exception(const CommandArguments& a, int cycles, std::optional<float> max_delay = {}) {
    PathException exception{
        path_ends(a, "from"), path_ends(a, "to"), cycles,
        a.has("-start"),      max_delay,          a.has("-ignore_clock_latency")};
    const bool has_ends = !exception.from.is_any || !exception.to.is_any;
    if (!a.has("-through")) {
      if (!has_ends) a.fail("-from, -through or -to is missing");
      constraints_.exceptions.push_back(std::move(exception));
    } else if (has_ends || !exception.is_false() || a.all("-through").size() > 1) {
      throw NotModelled{std::string(a.command()) + " -through"};
    } else {
      std::ranges::copy(queries_.pins_in(a.value("-through")),
                        std::back_inserter(constraints_.cut_pins));
    }
  }

  void define_path_commands() {
    constexpr std::string_view delay_flags = "-min -max -rise -fall -add_delay -clock_fall ";
    command("set_input_delay", delay_flags, "-clock ",
            [this](const CommandArguments& a) { set_port_delay(a, constraints_.input_delays); });
    command("set_output_delay", delay_flags, "-clock ",
            [this](const CommandArguments& a) { set_port_delay(a, constraints_.output_delays); });
    constexpr std::string_view path_options =
        "-from -to -through -rise_from -fall_from -rise_to -fall_to -comment ";
    command("set_false_path", "-setup -hold -reset_path ", path_options,
            [this](const CommandArguments& a) { add_exception(a, 0); });
    command("set_multicycle_path", "-setup -hold -start -end -reset_path ", path_options,
            [this](const CommandArguments& a) {
              constexpr double most_cycles = 1e6;
              const double cycles = a.number(a.word(0, "the number of cycles"));
              if (cycles < 1 || cycles > most_cycles || cycles != std::floor(cycles))
                a.fail("the cycles must be a whole number from 1 up");
              add_exception(a, static_cast<int>(cycles));
            });
    command("set_max_delay", "-ignore_clock_latency -reset_path ", path_options,
            [this](const CommandArguments& a) {
              add_exception(a, 0, time(a, a.word(0, "the delay")));
            });
    command("set_case_analysis", "", "", [this](const CommandArguments& a) {
      const std::string_view value = a.word(0, "the value");
      if (!is_one_of(value, "0", "1", "zero", "one"))
        throw NotModelled{"set_case_analysis " + std::string(value)};
      for (const int pin : queries_.pins_in(a.word(1, "the list of pins")))
        constraints_.constants[pin] = is_one_of(value, "1", "one");
    });
  }

  const TimingCell* library_cell(std::string_view name) {
    if (read_cell_ && !library_.cells.contains(name) && sought_cells_.emplace(name).second)
      read_cell_(name);
    const auto found = library_.cells.find(name);
    return found != library_.cells.end() ? &found->second : nullptr;
  }

  void set_driving_cell(const CommandArguments& a) {
    // A name may come with its library's.
    const std::string_view given = a.value("-lib_cell");
    const std::string_view name = given.substr(given.rfind('/') + 1);
    const TimingCell* cell = library_cell(name);
    if (cell == nullptr)
      return notice(fmt::format("no Liberty file has the driving cell {}", quote(name)));
    const auto is_meant = [&](const TimingArc& arc) {
      return arc.kind != ArcKind::setup &&
             (!a.has("-pin") || cell->pins[arc.to].name == a.value("-pin")) &&
             (!a.has("-from_pin") || cell->pins[arc.from].name == a.value("-from_pin"));
    };
    const auto arc = std::ranges::find_if(cell->arcs, is_meant);
    if (arc == cell->arcs.end())
      return notice(fmt::format("the driving cell {} has no arc between those pins", quote(name)));
    const auto slew = [&](const char* option) {
      return a.has(option) ? time(a, a.value(option)) : 0;
    };
    for (const int pin : queries_.pins_in(a.word(0, "the list of ports"))) {
      constraints_.input_slews.erase(pin);
      constraints_.driving_cells[pin] = {
          *arc,
          cell->pins[arc->to],
          {slew("-input_transition_rise"), slew("-input_transition_fall")}};
    }
  }

  void set_timing_derate(const CommandArguments& a) {
    if (a.rest().size() > 1) throw NotModelled{"set_timing_derate for some objects"};
    const auto factor = static_cast<float>(a.number(a.word(0, "the factor")));
    if (factor <= 0) a.fail("the factor must be positive");
    // Clocks are ideal, so they have no delay to derate.
    if (a.has("-clock") && !a.has("-data")) return;
    const bool is_for_delays =
        !a.has("-cell_delay") && !a.has("-net_delay") && !a.has("-cell_check");
    Derates& derates = constraints_.derates;
    if (is_for_delays || a.has("-cell_delay")) derates.cells = factor;
    if (is_for_delays || a.has("-net_delay")) derates.wires = factor;
    if (a.has("-cell_check")) derates.checks = factor;
  }

  void define_delay_commands() {
    command("set_driving_cell", "-min -max -dont_scale -no_design_rule ",
            "-lib_cell -library -pin -from_pin -input_transition_rise -input_transition_fall ",
            [this](const CommandArguments& a) { set_driving_cell(a); });
    command("set_timing_derate", "-early -late -clock -data -cell_delay -net_delay -cell_check ",
            "", [this](const CommandArguments& a) { set_timing_derate(a); });
    command("set_load", "-min -max -pin_load ", "", [this](const CommandArguments& a) {
      for (const int pin : queries_.pins_in(a.word(1, "the list of ports")))
        constraints_.port_loads[pin] =
            static_cast<float>(a.number(a.word(0, "the load")) * capacitance_unit_);
    });
    command("set_input_transition", "-min -max -rise -fall ", "-clock ",
            [this](const CommandArguments& a) {
              for (const int pin : queries_.pins_in(a.word(1, "the list of ports"))) {
                constraints_.driving_cells.erase(pin);
                constraints_.input_slews[pin] = time(a, a.word(0, "the time"));
              }
            });
  }

  TimingConstraints& constraints_;
  const TimingLibrary& library_;
  CellReader read_cell_;
  std::set<std::string> sought_cells_;
  const Design& design_;
  Objects objects_;
  Queries queries_;
  double time_unit_;
  double capacitance_unit_;
  std::map<std::string, Notice> notices_;
  SafeInterpreter tcl_;
};

}  // namespace

void read_into(TimingData& timing, const std::filesystem::path& path, const Design& design,
               Files& files, Reading& reading, const CellReader& read_cell) {
  SdcReader(timing, design, files, read_cell).read(files.open(path), reading);
}

}  // namespace quoin::sdc
