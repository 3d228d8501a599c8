#include "parsers/sdc/sdc.hpp"

#include "floorplan/support/names.hpp"
#include "parsers/sdc/sdc_interpreter.hpp"

namespace quoin::sdc {
namespace {

using Words = std::span<const std::string_view>;
using List = std::vector<std::string>;

constexpr const char* procedures = R"(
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

void define_queries(Interpreter& sdc) {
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
    sdc.object_query(getter.first, "-quiet -hierarchical ", "-of_objects ",
                     [&sdc, kind = getter.second](const CommandArguments& a) {
                       return sdc.queries.get(kind, a);
                     });
  sdc.object_query("all_clocks", "", "", [&sdc](const CommandArguments&) {
    return sdc.objects.matching(Kind::clock, "*");
  });
  sdc.object_query("all_inputs", "-no_clocks ", "", [&sdc](const CommandArguments& a) {
    return sdc.queries.ports(Direction::output, a.has("-no_clocks"));
  });
  sdc.object_query("all_outputs", "", "", [&sdc](const CommandArguments&) {
    return sdc.queries.ports(Direction::input, /*skips_clocks=*/false);
  });
  sdc.object_query("all_registers",
                   "-cells -clock_pins -data_pins -output_pins -edge_triggered -level_sensitive ",
                   "", [&sdc](const CommandArguments& a) { return sdc.queries.registers(a); });
  sdc.tcl.define("get_object_name", [&sdc](Words words) {
    List names;
    for (const Object object : sdc.queries.objects_in(words.size() > 1 ? words[1] : "", {}))
      names.push_back(sdc.objects.name_of(object));
    return names;
  });
  sdc.tcl.define(
      "current_design", [&sdc](Words) { return List{sdc.design.name}; }, /*returns_text=*/true);
  sdc.tcl.define_in_tcl(procedures);
}

/// `suffixes` rise by factors of a thousand, and the second is the unit that we keep.
double unit(const CommandArguments& arguments, std::string_view text,
            std::initializer_list<std::string_view> suffixes) {
  const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
  double factor = 1e-3 * (end > 0 ? arguments.number(text.substr(0, end)) : 1);
  for (const std::string_view suffix : suffixes) {
    if (same_word(text.substr(end), suffix) && factor > 0 && factor <= 1e6) return factor;
    factor *= 1000;
  }
  arguments.fail("there is no unit " + quote(text));
}

void define_unit_commands(Interpreter& sdc) {
  const auto set_units = [&sdc](const CommandArguments& a) {
    const auto set = [&](double& own, double wanted) {
      constexpr double tolerance = 1e-3;
      if (a.command() == "set_units" && std::abs(wanted / own - 1) > tolerance)
        sdc.notice(
            "set_units changes the units here, but OpenSTA only checks them; use set_cmd_units");
      own = wanted;
    };
    if (a.has("-time")) set(sdc.time_unit, unit(a, a.value("-time"), {"ps", "ns", "us"}));
    if (a.has("-capacitance"))
      set(sdc.capacitance_unit, unit(a, a.value("-capacitance"), {"ff", "pf", "nf"}));
  };
  for (const char* name : {"set_units", "set_cmd_units"})
    sdc.command(name, "",
                "-time -capacitance -resistance -voltage -current -power -distance -digits ",
                set_units);
}

}  // namespace

void read_into(TimingData& timing, std::span<const std::filesystem::path> paths,
               const Design& design, Files& files, Reading& reading, const CellReader& read_cell) {
  Interpreter sdc(timing, design, files);
  define_queries(sdc);
  define_unit_commands(sdc);
  define_clock_commands(sdc);
  define_exception_commands(sdc);
  define_delay_commands(sdc, read_cell);
  for (const std::filesystem::path& path : paths) sdc.run(files.open(path), reading);
}

}  // namespace quoin::sdc
