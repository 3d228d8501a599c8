#include "constraints/check/cell_checks.hpp"

#include <fmt/format.h>

namespace quoin {
namespace {

/// A density may be exceeded by this much of the area.
constexpr double density_tolerance = 0.1;

class CellChecker {
 public:
  CellChecker(const Design& design, const Placement& placement, Verdict& verdict)
      : design_(design), cells_(placement.cells), verdict_(verdict) {}

  void check(const KeepOut& rule, const Origin& origin) {
    const Rect& box = rule.boxes[0];
    if (!rule.admits_cells)
      return report(KeepOut::name, origin, "in the keep-out",
                    [&](CellId cell) { return overlap(cells_[cell].box, box); });
    double area = 0;
    for (const CellId cell : cells_.ids()) {
      if (is_judged(cell) && overlap(cells_[cell].box, box))
        area += intersection(cells_[cell].box, box).real_area();
    }
    if (const double share = area / box.real_area(); share > rule.density + density_tolerance)
      verdict_.warnings.push_back(
          {.kind = std::string(KeepOut::name),
           .message = fmt::format("cells fill {:.2f} of a keep-out whose density is {}", share,
                                  rule.density),
           .where = box,
           .origin = origin});
  }

  void check(const CellRegion& fence, const Origin& origin) {
    const Rect& box = fence.boxes[0];
    const auto is_member = [&](CellId cell) {
      return std::ranges::binary_search(fence.cells, cell);
    };
    report(Fence::name, origin, "outside their fence",
           [&](CellId cell) { return !box.contains(cells_[cell].box) && is_member(cell); });
    report(Fence::name, origin, "in the fence of others",
           [&](CellId cell) { return overlap(cells_[cell].box, box) && !is_member(cell); });
  }

 private:
  /// Tap cells and fillers have no signal, and go wherever there are rows.
  bool is_judged(CellId id) const {
    const Cell& cell = design_.cells[id];
    const auto is_signal = [](const MasterPin& pin) { return pin.use != PinUse::supply; };
    return cells_[id].placed && !cell.fixed &&
           (!cell.master ||
            std::ranges::any_of(design_.chip->library.masters[cell.master].pins, is_signal));
  }

  void report(std::string_view kind, const Origin& origin, std::string_view place, auto is_wrong) {
    std::vector<CellId> wrong;
    for (const CellId cell : cells_.ids()) {
      if (is_wrong(cell) && is_judged(cell)) wrong.push_back(cell);
    }
    if (wrong.empty()) return;
    Rect where = cells_[wrong[0]].box;
    for (const CellId cell : wrong) where = hull(where, cells_[cell].box);
    verdict_.violations.push_back(
        {.kind = std::string(kind),
         .message = fmt::format("cells lie {}: {} in all, the first '{}' at {}", place,
                                wrong.size(), design_.cells[wrong[0]].name,
                                design_.units.text(cells_[wrong[0]].box.low())),
         .where = where,
         .origin = origin});
  }

  const Design& design_;
  const IdVector<CellId, PlacedBlock>& cells_;
  Verdict& verdict_;
};

}  // namespace

void check_cells(const Design& design, const Constraints& constraints, const Placement& placement,
                 Verdict& verdict) {
  CellChecker checker(design, placement, verdict);
  for (const auto& [keep_out, origin] : keep_outs_of(constraints)) checker.check(*keep_out, origin);
  for (const CellRegion& region : constraints.cell_regions) {
    if (region.rule) checker.check(region, *region.rule);
  }
}

}  // namespace quoin
