#include "flows/writers/reports/summary.hpp"

#include <utility>

#include <fmt/format.h>

#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/timing/pin_names.hpp"
#include "flows/power/drop_findings.hpp"
#include "flows/writers/reports/review.hpp"

namespace quoin {
namespace {

class Table {
 public:
  template <class... Values>
  void row(std::string_view label, fmt::format_string<Values...> format, Values&&... values) {
    text_ +=
        fmt::format("{:<11} {}\n", label, fmt::format(format, std::forward<Values>(values)...));
  }
  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void describe_design(const Result& result, Table& table) {
  const Design& design = result.design;
  const Units& units = design.units;
  if (result.streamed)
    return table.row("design", "{}: {}, streamed", design.name,
                     counted(result.streamed->count, "block"));
  if (design.nets.empty() && design.terminals.empty()) {
    table.row("design", "{}: {}", design.name, counted(design.blocks.size(), "block"));
  } else {
    table.row("design", "{}: {}, {}, {}, {}", design.name, counted(design.blocks.size(), "block"),
              counted(design.terminals.size(), "terminal"), counted(design.nets.size(), "net"),
              counted(design.pins.size(), "pin"));
  }
  if (design.chip)
    table.row("cells", "{}, with an area of {:.10g}", design.cells.size(),
              units.area_to_input(design.cell_area()));
  if (result.command == Command::info) {
    const auto soft = std::ranges::count_if(
        design.blocks, [](const Block& block) { return block.soft.has_value(); });
    table.row("blocks", "{} hard, {} soft", design.block_count() - soft, soft);
    table.row("block area", "{:.15g}", units.area_to_input(design.block_area()));
    if (!design.blocks.empty()) {
      const auto [smallest, largest] = std::ranges::minmax_element(design.blocks, {}, &Block::area);
      table.row("smallest", "{} ({})", smallest->name, units.text(smallest->size));
      table.row("largest", "{} ({})", largest->name, units.text(largest->size));
    }
    table.row("rules", "{}", result.constraints.rules.size());
  }
  if (const auto& outline = result.constraints.outline; outline && outline->has_area()) {
    table.row(design.chip ? "core" : "outline", "{}, utilisation {:.2f}%",
              units.text(outline->size()),
              100 * static_cast<double>(design.block_area() + design.cell_area()) /
                  static_cast<double>(outline->area()));
  }
}

/// Which of the flow's settings were given, and which had to be guessed.
void describe_flow(const Result& result, Table& table) {
  const Design& design = result.design;
  const Chip& chip = *design.chip;
  const FlowSettings& flow = chip.flow;
  std::vector<std::string> taken;
  std::vector<std::string> guessed;
  const auto add = [&](bool is_known, std::string text) {
    (is_known ? taken : guessed).push_back(std::move(text));
  };
  const auto name = [&](LayerId layer) { return layer ? chip.library.layers[layer].name : "none"; };
  const auto [low, high] = chip.signal_layers();
  add(flow.routing_layers.has_value(),
      fmt::format("routing layers {} to {}", name(low), name(high)));
  std::array<std::vector<std::string>, 2> adjustments;
  for (int first = low.index(), last = first; first <= high.index(); first = ++last) {
    const auto adjustment = [&](int index) {
      return std::pair(flow.layer_adjustments.contains(LayerId(index)),
                       chip.layer_adjustment(LayerId(index)));
    };
    while (last < high.index() && adjustment(last + 1) == adjustment(first)) ++last;
    const auto [is_known, share] = adjustment(first);
    adjustments[is_known ? 1 : 0].push_back(
        fmt::format("{:.3g} on {}{}", share, name(LayerId(first)),
                    last > first ? " to " + name(LayerId(last)) : ""));
  }
  for (const int is_known : {0, 1}) {
    if (!adjustments[is_known].empty())
      add(is_known == 1, fmt::format("adjustment {}", fmt::join(adjustments[is_known], " and ")));
  }
  add(static_cast<bool>(flow.pin_layers[0]),
      fmt::format("pin layers {} and {}", name(chip.pin_layer(Axis::y)),
                  name(chip.pin_layer(Axis::x))));
  add(flow.cell_density.has_value(), fmt::format("cell density {:.3g}", chip.cell_density()));
  if (flow.cell_padding > 0) add(true, "cell padding " + design.units.text(flow.cell_padding));
  Coord halo = 0;
  for (const Margins& own : halos_of(design, result.constraints, KeptAway::cells))
    halo = std::max({halo, own.left, own.bottom, own.right, own.top});
  add(halo > 0, halo > 0 ? "cell halo " + design.units.text(halo) : "no halo");
  const WireRc wire = wire_rc_of(design);
  if (result.timing)
    add(chip.known_wire_rc().has_value(),
        fmt::format("wire {:.3g} ohm and {:.3g} fF a micron{}", wire.ohms, wire.femtofarads,
                    !flow.wire_rc && chip.known_wire_rc() ? " by the LEF" : ""));
  if (!taken.empty()) table.row("taken", "{}", fmt::join(taken, ", "));
  if (!guessed.empty()) table.row("guessed", "{}", fmt::join(guessed, ", "));
}

/// To three digits, which is more than an estimate knows.
double roughly(double value) {
  return std::stod(fmt::format("{:.3g}", value));
}

std::string cost_text(const Result& result) {
  const Units& units = result.design.units;
  std::vector<std::string> terms;
  for (const auto& [name, value] : result.cost->terms()) {
    if (value != 0) terms.push_back(fmt::format("{} {:.0f}", name, roughly(units.to_input(value))));
  }
  return fmt::format("{:.0f}: {}", roughly(units.to_input(result.cost->total())),
                     fmt::join(terms, ", "));
}

void describe_ring(const Result& result, Table& table) {
  const PadRing* ring = ring_of(result.design);
  if (ring == nullptr) return;
  const auto sides = pads_by_side(result.design, result.placement());
  if (std::ranges::all_of(sides, &std::vector<CellId>::empty))
    return table.row("pads", "{}", ring->pads.size());
  table.row("pads", "{}, of which {} left, {} bottom, {} right and {} top", ring->pads.size(),
            sides[0].size(), sides[1].size(), sides[2].size(), sides[3].size());
  if (result.die_limit != DieLimit::given)
    table.row("die", "{}, as the {} needs", result.design.units.text(result.die().size()),
              result.die_limit == DieLimit::ring ? "ring" : "core");
}

void describe_partitions(const Result& result, Table& table) {
  const Units& units = result.design.units;
  for (const Partition& partition : result.partitions) {
    table.row("partition", "{}: {}, {}{}", partition.name, counted(partition.cells.size(), "cell"),
              counted(partition.macros.size(), "macro"),
              !partition.box.has_area()
                  ? ""
                  : fmt::format(", {}, {} at {}", counted(partition.pins.size(), "pin"),
                                units.text(partition.box.size()), units.text(partition.box.low())));
    if (const Partition& original = result.partitions[partition.original]; &original != &partition)
      table.row("", "a copy of {}, as {}", original.name, name_of(partition.orient));
  }
}

void describe_timing(const Result& result, Table& table) {
  if (!result.timing) return;
  const TimingEstimate& timing = *result.timing;
  const auto slack = [&](double nanoseconds) {
    // Wires are not known to better than a picosecond.
    return result.routability
               ? fmt::format(
                     "{:.15g}",
                     roughly(result.in_time_units(std::round(1e3 * nanoseconds) / 1e3)) + 0.0)
               : fmt::format("{:.5g}", result.in_time_units(nanoseconds));
  };
  table.row("timing", "wns {}, tns {}, over {}{}, {}", slack(timing.wns), slack(timing.tns),
            counted(timing.end_slacks.size(), "endpoint"),
            timing.latch_count > 0 ? fmt::format(" ({} of latches)", timing.latch_count) : "",
            result.outcome.is_unfinished ? "unfinished"
            : result.routability         ? "estimated"
                                         : "with wires taken as zero");
  if (!result.routability && timing.wns < 0)
    table.row("", "placing may improve on this, as it expects buffers on heavy loads");
  constexpr std::size_t most_paths = 3;
  const auto name = [&](int pin) { return full_name(result.design, result.design.pins[pin]); };
  for (const TimingEstimate::Path& path :
       std::span(timing.worst_paths).first(std::min(most_paths, timing.worst_paths.size()))) {
    table.row("worst path", "{}, from {} to {}, required at {}", slack(path.slack),
              name(path.pins.front()), name(path.pins.back()), slack(path.required()));
    for (const PathStage& stage : !result.explained.empty() && &path == timing.worst_paths.data()
                                      ? stages_of(result, path)
                                      : std::vector<PathStage>())
      table.row("", "at {:.3f}: wire {:.3f} over {:.0f}, cell {:.3f}, {} {}", stage.arrival,
                stage.wire_delay, stage.length, stage.cell_delay, stage.pin, stage.master);
  }
}

void describe_explained(const Result& result, Table& table) {
  if (result.explained.empty()) return;
  const DataflowTracer tracer = tracer_for(result);
  const auto figures = macro_figures(result);
  for (const int macro : result.explained) {
    std::string text = result.design.blocks[macro].name;
    for (const char* separator = ": "; const auto& [term, value] : figures[macro])
      text += fmt::format("{}{} {}", std::exchange(separator, ", "), term, value);
    table.row("macro", "{}", text);
    for (const Dataflow& flow : tracer.of(macro)) table.row("", "{}", text_of(flow));
  }
}

void describe_changes(const Result& result, Table& table) {
  const auto& [moved, added, removed, renamed, fresh_saving, pads] = *result.changes;
  const Design& design = result.design;
  table.row("kept", "{} of {}", design.blocks.size() - moved.size() - added.size(),
            counted(design.blocks.size(), "block"));
  const auto list = [&](std::string_view label, const auto& all, const auto& text_of_one) {
    constexpr std::size_t most_listed = 20;
    for (const auto& one : std::span(all).first(std::min(all.size(), most_listed)))
      table.row(label, "{}", text_of_one(one));
    if (all.size() > most_listed)
      table.row(label, "and {} more; -o FILE.json lists all", all.size() - most_listed);
  };
  const auto& blocks = result.placement().blocks;
  list("moved", moved, [&](const Changes::Move& move) {
    return fmt::format("{} by {}, as {}", design.blocks[move.block].name,
                       design.units.text(movement({{move.from}}, {{blocks[move.block]}})),
                       move.reason);
  });
  list("added", added, [&](int block) {
    return design.blocks[block].name + " at " + design.units.text(blocks[block].box.low());
  });
  list("renamed", renamed, [&](const auto& pair) {
    return design.blocks[pair.first].name + ", which was " + quote(pair.second);
  });
  list("removed", removed, quote);
  using Entry = PadChanges::Entry;
  list("moved", pads.moved, [](const Entry& pad) {
    return fmt::format("pad {} from {} to {}", pad.name, pad.was, pad.is);
  });
  list("added", pads.added,
       [](const Entry& pad) { return fmt::format("pad {} as {}", pad.name, pad.is); });
  list("renamed", pads.renamed, [](const Entry& pad) {
    return fmt::format("pad {}, which was {}", pad.is, quote(pad.was));
  });
  list("removed", pads.removed,
       [](const Entry& pad) { return fmt::format("pad {}, {}", quote(pad.name), pad.was); });
  if (fresh_saving)
    table.row("advice",
              "a fresh search, without --from, is estimated to cost at least {:.0f}% less",
              100 * *fresh_saving);
}

void list_findings(std::string_view label, std::span<const Violation> findings, Table& table) {
  for (const Violation& finding : findings) {
    table.row(label, "{}: {}{}", finding.kind, finding.message,
              finding.origin.file.empty() ? "" : " (" + finding.origin.text() + ")");
  }
}

void describe_extras(const Result& result, Table& table) {
  const Units& units = result.design.units;
  const auto leftovers =
      result.constraints.allows_leftovers ? result.unplaced() : std::vector<std::string>();
  constexpr std::size_t most_named = 200;
  if (!leftovers.empty()) {
    table.row("left over", "{}: {}{}", leftovers.size(),
              fmt::join(std::span(leftovers).first(std::min(leftovers.size(), most_named)), " "),
              leftovers.size() > most_named ? " ..." : "");
  }
  if (const auto& bound = result.outcome.lower_bound; bound && !result.outcome.optimal)
    table.row("lower bound", "an area of {:.15g}", units.area_to_input(*bound));
  for (const DieTrial& trial : result.die_trials) {
    table.row(
        "die",
        "{:.0f}%: {}, cell density {:.2f}, estimated routed length {:.0f}, overflow {:.0f}{}, {}",
        trial.utilization, units.text(trial.die), trial.cell_density,
        roughly(units.to_input(trial.routed_length)), roughly(trial.overflow),
        trial.wns ? fmt::format(", wns {:.3g}", result.in_time_units(*trial.wns)) : "",
        trial.passes ? "passes" : "fails");
  }
  for (const Size box : result.outcome.optimal_boxes)
    table.row("optimal box", "{}", units.text(box));
  for (int number = 0; const Result& candidate : result.candidates) {
    if (candidate.routing) {
      table.row(fmt::format("candidate {}", ++number),
                "estimated routed length {:.0f}, overflow {:.0f}, hpwl {:.0f}, cost {}",
                roughly(units.to_input(candidate.routing->length)),
                roughly(candidate.routing->overflow), roughly(candidate.wirelength()),
                cost_text(candidate));
      continue;
    }
    table.row(fmt::format("candidate {}", ++number), "{}, density {:.2f}%, hpwl {:.1f}",
              units.text(candidate.extent().size()), candidate.density_percent(),
              candidate.wirelength());
  }
}

std::string power_text(const Result& result) {
  const std::optional<PowerGrid>& grid = result.design.chip->power;
  if (!grid) return "not checked, as no grid is given; see --power-grid";
  if (!result.power) return "not checked, as some macro has no place";
  if (grid->unmodelled)
    return fmt::format("not checked, as {} uses something that is not modelled",
                       grid->unmodelled->text());
  const std::vector<PowerFault>& faults = result.power->faults;
  const auto shorts = static_cast<std::size_t>(
      std::ranges::count_if(faults, [](const PowerFault& fault) { return is_short(fault.cause); }));
  std::size_t by_hand = 0;
  for (const std::vector<SupplyPin>& pins : grid->pins)
    by_hand += std::ranges::count_if(pins, &SupplyPin::is_wired_by_hand);
  const std::string others =
      (shorts > 0 ? ", and makes " + counted(shorts, "short") : "") +
      (by_hand > 0 ? fmt::format("; your own wires must feed {}", counted(by_hand, "pin")) : "");
  return faults.size() > shorts
             ? "the grid misses " + counted(faults.size() - shorts, "place") + others
             : (by_hand > 0 ? "the grid reaches all that it should"
                            : "the grid reaches everything") +
                   others;
}

/// What was lost of the input is left out, as it was said when it was read.
void list_warnings(const Result& result, Table& table) {
  constexpr std::size_t most_warnings = 5;
  std::vector<Violation> warnings = result.verdict.warnings;
  std::erase_if(warnings, [](const Violation& warning) { return warning.kind == loss_kind; });
  list_findings("warning", std::span(warnings).first(std::min(warnings.size(), most_warnings)),
                table);
  if (warnings.size() > most_warnings)
    table.row("warning", "and {} more; -o FILE.json lists all", warnings.size() - most_warnings);
}

void describe_placement(const Result& result, Table& table) {
  const Units& units = result.design.units;
  if (!result.design.chip) {
    if (!result.constraints.bins.empty()) table.row("bins", "{}", result.placement().bins.size());
    table.row("size", "{}", units.text(result.extent().size()));
    table.row("density", "{:.2f}% (whitespace {:.2f}%)", result.density_percent(),
              100 - result.density_percent());
  }
  const bool has_cells = !result.design.cells.empty();

  if (result.routing) describe_flow(result, table);
  if (has_cells && result.routability && result.is_estimate) {
    table.row("hpwl", "{:.0f}, estimated", roughly(result.wirelength()));
  } else if (!result.design.nets.empty()) {
    table.row("hpwl", "{:.1f}{}", result.wirelength(),
              has_cells && !result.routability
                  ? ", without the unplaced cells (--estimate places them)"
                  : "");
  }
  if (const std::size_t pins = result.placed_pins().size(); pins > 0)
    table.row("pins", "{} placed", pins);
  if (result.def && result.constraints.outline) table.row("power", "{}", power_text(result));
  if (result.power) table.row("drop", "{}", drop_text(result));
  if (result.routing)
    table.row("routing", "{:.0f} long, overflow {:.0f}, {}",
              roughly(units.to_input(result.routing->length)), roughly(result.routing->overflow),
              result.outcome.is_unfinished ? "unfinished" : "estimated");
  if (const auto& routing = result.routability) {
    const auto per_unit = static_cast<double>(units.steps);
    table.row("congestion", "peak {:.2f}, mean {:.2f} (RUDY: wire length per unit area)",
              routing->peak_wire_density * per_unit, routing->mean_wire_density * per_unit);
    table.row("dead pocket", "{:.1f} (the largest free area cut off from the rest)",
              units.area_to_input(routing->largest_pocket));
  }
  describe_timing(result, table);
  if (result.routing && result.cost) table.row("cost", "{}", cost_text(result));
  if (result.command == Command::legalize) table.row("movement", "{}", units.text(result.movement));
  if (result.changes) describe_changes(result, table);
  describe_explained(result, table);
  describe_extras(result, table);
  if (searches(result.command)) {
    table.row("placer", "{}, seed {}, {} evaluations in {:.2f} s{}", result.outcome.placer,
              result.seed, result.outcome.evaluations, result.seconds,
              result.interrupted ? ", interrupted" : "");
  }
  list_warnings(result, table);
  list_findings("waived", result.verdict.waived, table);
  list_findings("violation", result.verdict.violations, table);
  if (result.legal()) {
    const std::size_t waived = result.verdict.waived.size();
    table.row("result", "legal{}{}", result.outcome.optimal ? ", proven optimal" : "",
              waived > 0 ? ", with " + counted(waived, "violation") + " waived" : "");
  } else {
    table.row("result", "NOT LEGAL, {}", counted(result.verdict.violations.size(), "violation"));
  }
}

}  // namespace

std::string summary(const Result& result) {
  Table table;
  describe_design(result, table);
  describe_ring(result, table);
  describe_partitions(result, table);
  result.has_placement ? describe_placement(result, table) : describe_timing(result, table);
  if (!result.has_placement) list_warnings(result, table);
  for (const std::filesystem::path& path : result.written) table.row("wrote", "{}", path.string());
  return table.text();
}

std::string failure_line(const Result& result) {
  const std::vector<Violation>& violations = result.verdict.violations;
  const Units& units = result.design.units;
  if (violations.empty()) {
    const std::vector<Violation>& warnings = result.verdict.warnings;
    return Error(fmt::format("the run has {}, and --strict allows none; the first: {}",
                             counted(warnings.size(), "warning"), warnings.front().message))
        .what();
  }
  if (result.fits()) {
    return Error(fmt::format(
                     "the chip cannot work: it has {}; the first, which --allow {} would waive: {}",
                     counted(violations.size(), "violation"), violations.front().kind,
                     violations.front().message))
        .what();
  }
  if (!moves_blocks(result.command)) {
    return Error(fmt::format("the placement has {}; the first: {}",
                             counted(violations.size(), "violation"), violations.front().message))
        .what();
  }
  const auto& outline = result.constraints.outline;
  if (outline && std::ranges::all_of(
                     violations, [](const Violation& found) { return found.kind == "outline"; })) {
    return Error(fmt::format(
                     "no placement was found that fits {}; the smallest outline reached is {}",
                     units.text(outline->size()),
                     units.text(hull(*outline, result.placement().extent()).size())))
        .what();
  }
  return Error(fmt::format("no legal placement was found; the best attempt has {}; the first: {}",
                           counted(violations.size(), "violation"), violations.front().message))
      .what();
}

}  // namespace quoin
