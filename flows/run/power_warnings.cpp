#include "flows/run/power_warnings.hpp"

#include <fmt/format.h>

#include "placers/chip/power/power_moves.hpp"
#include "placers/chip/power/powered_places.hpp"

namespace quoin {
namespace {

using Cause = PowerFault::Cause;

/// Finding a move takes a while, and after so many the first are best made and checked again.
constexpr std::size_t most_suggestions = 50;

class FaultWriter {
 public:
  explicit FaultWriter(const Design& design) : design_(design), grid_(*design.chip->power) {}

  std::string of_macro(const PowerFault& fault, Orient orient) const {
    const std::string pin = fault.pin ? design_.master_of(fault.macro)->pins[fault.pin].name : "";
    const std::string lacks = fmt::format("{} gets no {}: ", name_of(fault.macro), supplies(fault));
    switch (fault.cause) {
      case Cause::no_net:
        return fmt::format("{} gets no power at pin '{}': no add_global_connection names it",
                           name_of(fault.macro), pin);
      case Cause::no_grid:
        return lacks +
               fmt::format("no macro grid takes it in orientation {}", openroad_name_of(orient));
      case Cause::too_small_for_straps:
        return lacks + fmt::format("it is too narrow for its grid's straps on {}", layer(fault));
      case Cause::not_crossed:
        return lacks + fmt::format("no strap that connects to pin '{}' crosses it", pin);
      case Cause::strap_in_the_way:
        return fmt::format("{} lies across a strap of {} on {}, which it obstructs",
                           name_of(fault.macro), supplies(fault), layer(fault));
      default:
        return lacks + fmt::format("the straps over pin '{}' meet none of the core's", pin);
    }
  }

  std::string of_channel(const PowerFault& fault, std::span<const int> macros) const {
    const Units& units = design_.units;
    const bool is_of_rails = !grid_.rails.empty() && fault.layer == grid_.rails.back().layer;
    std::vector<std::string> names;
    for (const int macro : macros.first(std::min<std::size_t>(macros.size(), 2)))
      names.push_back("'" + design_.blocks[macro].name + "'");
    return fmt::format(
        "the {} from {} to {}{}{} get no {}: {}",
        is_of_rails ? "rows" : "straps on " + layer(fault), units.text(fault.where.low()),
        units.text(fault.where.high()), names.empty() ? "" : ", by ",
        fmt::format("{}{}", fmt::join(names, " and "), names.empty() ? "" : ","), supplies(fault),
        fault.cause == Cause::no_room_for_strap
            ? "no strap crosses them, and there is no room to add one"
            : "their straps meet none of the layer above");
  }

  std::string of_ring(const PowerFault& fault) const {
    const Margins over = margins_between(design_.chip->floor.die, fault.where);
    return fmt::format(
        "the power ring needs {} more between the core and the die; see --margin",
        design_.units.text(std::max({over.left, over.bottom, over.right, over.top})));
  }

  std::string of_move(const PowerMove& move, std::span<const PlacedBlock> before) const {
    const PlacedBlock& to = move.after[move.macro];
    const Point way = to.box.low() - before[move.macro].box.low();
    std::vector<std::string> steps;
    if (to.orient != before[move.macro].orient)
      steps.push_back(fmt::format("to orientation {}", quoin::name_of(to.orient)));
    if (way != Point{})
      steps.push_back(
          fmt::format("{} {}", design_.units.text(std::abs(way.x + way.y)),
                      way.x != 0 ? (way.x < 0 ? "left" : "right") : (way.y < 0 ? "down" : "up")));
    int others = -1;
    for (std::size_t macro = 0; macro < before.size(); ++macro)
      others += move.after[macro] != before[macro] ? 1 : 0;
    return fmt::format("move '{}' {}{}", design_.blocks[move.macro].name, fmt::join(steps, " and "),
                       others > 0 ? fmt::format(", which pushes {} more", others) : "");
  }

 private:
  std::string name_of(int macro) const { return "block '" + design_.blocks[macro].name + "'"; }
  std::string layer(const PowerFault& fault) const {
    return design_.chip->library.layers[fault.layer].name;
  }
  std::string supplies(const PowerFault& fault) const {
    std::vector<std::string_view> names;
    for (const int supply : fault.supplies) names.emplace_back(grid_.supplies[supply]);
    return fmt::format("{}", fmt::join(names, " or "));
  }

  const Design& design_;
  const PowerGrid& grid_;
};

/// For a macro that is powered nowhere.
std::string denser_straps(const Problem& problem, int macro) {
  const auto denser = pitch_that_powers(problem, macro);
  if (!denser) return "";
  return fmt::format("; a pitch of {} on {} would reach it",
                     problem.design.units.text(denser->second),
                     problem.design.chip->library.layers[denser->first].name);
}

class Remedies {
 public:
  Remedies(const Problem& problem, const Placement& placement)
      : problem_(problem), macros_(placement.blocks), moves_(problem) {}

  std::vector<int> macros_at(const PowerFault& fault) const {
    return moves_.macros_at(macros_, fault);
  }

  void add_to(Violation& warning, const PowerFault& fault, bool suggests_moves) {
    const int macro = fault.macro;
    if (macro != power::no_macro &&
        !moves_.powered_orients_of(macro).contains(macros_[macro].orient)) {
      const OrientSet others = moves_.powered_orients_of(macro);
      const auto [known, is_new] = pitches_.try_emplace(problem_.design.blocks[macro].master);
      if (is_new && others.empty()) known->second = denser_straps(problem_, macro);
      warning.message += others.empty()
                             ? known->second
                             : fmt::format("; give it orientation {}", name_of(others[0]));
    } else if (const auto move =
                   suggests_moves ? moves_.least_move(macros_, fault) : std::nullopt) {
      warning.message += "; " + FaultWriter(problem_.design).of_move(*move, macros_);
      warning.amount = move->distance;
    }
  }

 private:
  const Problem& problem_;
  const std::vector<PlacedBlock>& macros_;
  PowerMoves moves_;
  /// By master.
  std::map<MasterId, std::string> pitches_;
};

}  // namespace

std::vector<std::string> unpowerable_macros(const Problem& problem) {
  const Design& design = problem.design;
  const PowerNetworkBuilder builder(design, *design.chip->power);
  const std::vector<OrientSet> orients = powered_orients(problem);
  std::vector<std::string> messages;
  std::set<MasterId> named;
  for (int macro = 0; macro < problem.size(); ++macro) {
    const BlockLimits& limits = problem.limits.blocks[macro];
    if (!orients[macro].empty() || limits.is_pinned() || limits.orients.empty() ||
        !named.insert(design.blocks[macro].master).second)
      continue;
    const Size size = oriented(design.blocks[macro].size, limits.orients[0]);
    const Point corner = problem.corner_range(macro, {Rect::at({}, size), limits.orients[0]}).low();
    if (const auto fault =
            builder.fault_alone(macro, {Rect::at(corner, size), limits.orients[0]}, problem.frame))
      messages.push_back(fmt::format("no place powers a {}, as {}{}", design.master_of(macro)->name,
                                     FaultWriter(design).of_macro(*fault, limits.orients[0]),
                                     denser_straps(problem, macro)));
  }
  return messages;
}

std::vector<Violation> power_warnings(const Problem& problem, const Placement& placement,
                                      std::span<const PowerFault> faults, bool suggests_moves) {
  if (faults.empty()) return {};
  const FaultWriter writer(problem.design);
  // Where only fixed macros are at fault, their owner still wants to know what would help.
  Constraints unfixed = problem.constraints;
  std::erase_if(unfixed.rules,
                [](const Rule& rule) { return std::holds_alternative<Fixed>(rule.kind); });
  Design macros{
      .units = problem.design.units, .blocks = problem.design.blocks, .chip = problem.design.chip};
  for (Block& block : macros.blocks) block.fixed = false;
  const Problem freed(macros, unfixed, problem.objective);
  Remedies remedies(problem, placement);
  Remedies remedies_if_freed(freed, placement);
  const auto is_pinned = [&](int macro) { return problem.limits.blocks[macro].is_pinned(); };
  std::vector<Violation> warnings;
  for (const PowerFault& fault : faults) {
    Violation warning{"power", remedies.macros_at(fault), "", fault.where};
    const bool is_of_macro = fault.macro != power::no_macro;
    warning.message = is_of_macro ? writer.of_macro(fault, placement.blocks[fault.macro].orient)
                      : is_of_channel(fault.cause) ? writer.of_channel(fault, warning.blocks)
                                                   : writer.of_ring(fault);
    (std::ranges::all_of(warning.blocks, is_pinned) ? remedies_if_freed : remedies)
        .add_to(warning, fault, suggests_moves && warnings.size() < most_suggestions);
    warnings.push_back(std::move(warning));
  }
  return warnings;
}

}  // namespace quoin
