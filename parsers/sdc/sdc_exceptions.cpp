// The SDC commands that take paths out of the usual single cycle.
#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/sdc/sdc_interpreter.hpp"

namespace quoin::sdc {
namespace {

void sort_members(PathPoint& point) {
  std::ranges::sort(point.members);
  point.members.erase(std::unique(point.members.begin(), point.members.end()), point.members.end());
}

/// Each kind of object that -from or -to names has a rank of its own, and so becomes a point.
std::vector<PathPoint> end_points(Interpreter& sdc, const CommandArguments& a,
                                  std::string_view end) {
  using enum PathPoint::Kind;
  const bool is_start = end == "from";
  if (a.points(end).empty()) return {PathPoint{}};
  const auto [list, edges] = a.points(end).back();
  std::vector<PathPoint> points{{clocks, {}, edges}, {pins, {}, edges}, {instances, {}, edges}};
  for (const Object object :
       sdc.queries.objects_in(list, {Kind::clock, Kind::port, Kind::pin, Kind::instance})) {
    const bool is_instance = object.kind == Kind::instance;
    if (object.kind == Kind::clock) points[0].members.push_back(object.index);
    for (const int pin : sdc.objects.pins_of(object)) {
      if (is_instance || (is_start ? sdc.queries.starts_paths(pin) : sdc.queries.ends_paths(pin))) {
        points[is_instance ? 2 : 1].members.push_back(pin);
      } else {
        sdc.notice(fmt::format("{} -{} has no effect on a pin where no path {}; use -through",
                               a.command(), end, is_start ? "starts" : "ends"));
      }
    }
  }
  std::erase_if(points, [](const PathPoint& point) { return point.members.empty(); });
  std::ranges::for_each(points, sort_members);
  return points;
}

/// A path passes a net at its loads. An instance that is the first point counts at its outputs.
PathPoint through_point(Interpreter& sdc, std::string_view list, RiseFall<bool> edges,
                        bool is_first) {
  PathPoint point{PathPoint::Kind::pins, {}, edges};
  for (const Object object :
       sdc.queries.objects_in(list, {Kind::port, Kind::pin, Kind::instance, Kind::net})) {
    for (const int pin : sdc.objects.pins_of(object)) {
      const MasterPin* own = sdc.design.master_pin_of(sdc.design.pins[pin]);
      const auto is = [&](Direction way) { return own != nullptr && own->direction == way; };
      if (!(object.kind == Kind::net && is(Direction::output)) &&
          !(object.kind == Kind::instance && is_first && is(Direction::input)))
        point.members.push_back(pin);
    }
  }
  sort_members(point);
  return point;
}

void add_exception(Interpreter& sdc, const CommandArguments& a, PathException::Kind kind,
                   float amount) {
  PathException exception{.kind = kind,
                          .end_edges = {},
                          .amount = amount,
                          .counts_launches = a.has("-start"),
                          .is_only_for_setup = a.has("-setup") && !a.has("-hold"),
                          .ignores_latency = a.has("-ignore_clock_latency")};
  for (const int edge : a.edges()) exception.end_edges[edge] = true;
  for (const auto& [list, edges] : a.points("through"))
    exception.throughs.push_back(
        through_point(sdc, list, edges, a.points("from").empty() && exception.throughs.empty()));
  if (a.points("from").empty() && a.points("to").empty() && exception.throughs.empty() &&
      a.edges().size() == 2)
    a.fail("-from, -through or -to is missing");
  if (a.has("-reset_path")) sdc.notice("-reset_path does not remove earlier exceptions");
  const std::vector<PathPoint> ends = end_points(sdc, a, "to");
  for (const PathPoint& from : end_points(sdc, a, "from")) {
    for (const PathPoint& to : ends) {
      exception.from = from;
      exception.to = to;
      sdc.constraints.exceptions.push_back(exception);
    }
  }
}

void set_case_analysis(Interpreter& sdc, const CommandArguments& a) {
  const std::string_view value = a.word(0, "the value");
  if (!is_one_of(value, "0", "1", "zero", "one"))
    throw NotModelled{"set_case_analysis " + std::string(value)};
  for (const int pin : sdc.queries.pins_in(a.word(1, "the list of pins")))
    sdc.constraints.constants[pin] = is_one_of(value, "1", "one");
}

}  // namespace

void define_exception_commands(Interpreter& sdc) {
  using enum PathException::Kind;
  constexpr std::string_view points =
      "-from -to -through -rise_from -fall_from -rise_to -fall_to -rise_through -fall_through "
      "-comment ";
  sdc.setup_command("set_false_path", "-setup -hold -rise -fall -reset_path ", points,
                    [&](const CommandArguments& a) { add_exception(sdc, a, false_path, 0); });
  sdc.setup_command("set_multicycle_path", "-setup -hold -rise -fall -start -end -reset_path ",
                    points, [&](const CommandArguments& a) {
                      const int cycles =
                          a.whole(a.word(0, "the number of cycles"), 0, "the cycles");
                      add_exception(sdc, a, multicycle, static_cast<float>(cycles));
                    });
  sdc.command("set_max_delay", "-ignore_clock_latency -rise -fall -reset_path ", points,
              [&](const CommandArguments& a) {
                add_exception(sdc, a, max_delay, sdc.time(a, a.word(0, "the delay")));
              });
  sdc.command("set_case_analysis", "", "",
              [&](const CommandArguments& a) { set_case_analysis(sdc, a); });
}

}  // namespace quoin::sdc
