#include "floorplan/geometry/region.hpp"
#include "flows/writers/def/def_edits.hpp"
#include "flows/writers/def/fences.hpp"
#include "parsers/lefdef/def_circuit.hpp"

namespace quoin {

void add_entries(const DefOriginal& def, std::string_view name,
                 const std::vector<std::string>& entries,
                 std::initializer_list<std::string_view> followers, std::vector<DefEdit>& edits) {
  if (entries.empty()) return;
  const std::string text = fmt::format("- {} ;\n", fmt::join(entries, " ;\n- "));
  if (const def::Section* section = def.section(name)) {
    edits.push_back({section->count, std::to_string(section->entry_count + std::ssize(entries))});
    edits.push_back({section->end.substr(0, 0), text});
    return;
  }
  std::string_view place = def.end;
  for (const std::string_view follower : followers) {
    if (const def::Section* section = def.section(follower);
        section != nullptr && place.data() == def.end.data())
      place = section->keyword;
  }
  edits.push_back(
      {place.substr(0, 0), fmt::format("{0} {1} ;\n{2}END {0}\n", name, entries.size(), text)});
}

namespace {

void add_blockages(const Result& result, std::vector<DefEdit>& edits) {
  std::vector<std::string> entries;
  for (const auto& [rule, origin] : keep_outs_of(result.constraints)) {
    const std::vector<Rect>& boxes = rule->boxes;
    const auto add = [&](std::string_view layer, const std::string& kind) {
      const auto is_same = [&](const def::Blockage& old) {
        return old.layer == layer && !old.is_soft && old.shapes.size() == 1 &&
               old.shapes[0].boxes() == boxes;
      };
      if (std::ranges::none_of(result.def->blockages, is_same))
        entries.push_back(fmt::format("{} RECT {} {}", kind, def_point(boxes[0].low()),
                                      def_point(boxes[0].high())));
    };
    add("", rule->admits_cells ? fmt::format("PLACEMENT + PARTIAL {:.4g}", 100 * rule->density)
                               : "PLACEMENT");
    for (const LayerId layer : rule->layers) {
      const std::string& name = result.design.chip->library.layers[layer].name;
      add(name, "LAYER " + name);
    }
  }
  add_entries(*result.def, "BLOCKAGES", entries, {"SPECIALNETS", "NETS", "GROUPS"}, edits);
}

/// Tap cells and rails go wherever there are rows, whatever blockage lies over them.
void cut_rows(const Result& result, std::vector<DefEdit>& edits) {
  std::vector<Rect> cuts;
  for (const auto& [rule, origin] : keep_outs_of(result.constraints)) {
    if (!rule->admits_cells) cuts.push_back(rule->boxes[0]);
  }
  for (const def::Row& row : cuts.empty() ? std::span<const def::Row>() : result.def->rows) {
    const Site& site = *std::ranges::find(result.design.chip->library.sites, row.site, &Site::name);
    const Coord step = row.step && row.step->x > 0 ? row.step->x : site.size.width;
    if (site.is_pad || row.repeats.y > 0 || step == 0) continue;
    const Rect whole = Rect::at(row.first.corner, {(row.repeats.x + 1) * step, site.size.height});
    const std::vector<Rect> pieces = pieces_of_row(whole, cuts);
    if (pieces == std::vector{whole}) continue;
    std::vector<std::string> rows;
    for (const Rect& piece : pieces) {
      const Coord first = (piece.left - whole.left + step - 1) / step;
      if (const Coord count = (piece.right - whole.left) / step - first; count > 0)
        rows.push_back(fmt::format("ROW {}_{} {} {} {} {} DO {} BY 1 STEP {} 0 ;", row.name,
                                   rows.size() + 1, row.site, whole.left + first * step,
                                   whole.bottom, name_of(row.first.orient), count, step));
    }
    edits.push_back({row.text, fmt::format("{}", fmt::join(rows, "\n"))});
  }
}

// Tools differ in what a wildcard matches, so each member is named.
void add_regions(const Result& result, std::vector<DefEdit>& edits) {
  std::vector<std::string> regions;
  std::vector<std::string> groups;
  for (const WrittenFence& fence : fences_of(result)) {
    std::vector<std::string_view> members = fence.member_names(result.design);
    std::string group = fence.name;
    if (const auto* known = fence.known_members) {
      std::erase_if(members, [&](std::string_view name) { return known->contains(name); });
      group += fmt::format("_after_{}", known->size());
    } else {
      regions.push_back(fmt::format("{} {} {} + TYPE FENCE", fence.name, def_point(fence.box.low()),
                                    def_point(fence.box.high())));
    }
    if (!members.empty())
      groups.push_back(
          fmt::format("{}\n  {}\n  + REGION {}", group, fmt::join(members, "\n  "), fence.name));
  }
  add_entries(*result.def, "REGIONS", regions, {"COMPONENTS"}, edits);
  add_entries(*result.def, "GROUPS", groups, {}, edits);
}

}  // namespace

void add_floor_objects(const Result& result, std::vector<DefEdit>& edits) {
  cut_rows(result, edits);
  add_blockages(result, edits);
  add_regions(result, edits);
}

}  // namespace quoin
