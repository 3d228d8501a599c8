// The tuned PEMS keeps the best move of each site, a corner with the way that it opens. A placement
// spoils only the sites near it and those that wanted its module. Modules of one size are scored
// once, and no bit matrix is needed, so the size of the coordinates does not matter.
#include "placers/packing/pems/pems.hpp"

#include <tuple>

#include "placers/packing/pems/contact.hpp"

namespace quoin {
namespace {

class TunedPems {
 public:
  explicit TunedPems(const BoxTask& task) : kinds_(kinds_of(task.pieces)), used_(kinds_.size()) {
    for (const Piece& piece : task.pieces) reach_ = std::max(reach_, piece.size.longer());
    const cuda::PemsJob opening = opening_of(task);
    const Coord width = opening.width;
    const Coord height = opening.height;
    boxes_ = {{-1, 0, 0, height},
              {width, 0, width + 1, height},
              {0, -1, width, 0},
              {0, height, width, height + 1}};
    layout_ = layout_of(opening);
    for (std::size_t kind = 0; kind < kinds_.size(); ++kind)
      used_[kind] = !layout_.empty() && kinds_[kind].members[0] == layout_[0].piece ? 1 : 0;
    list_sizes();
    for (const cuda::Box& box : opening.boxes)
      add_box(Rect::at({box.x, box.y}, {box.width, box.height}));
  }

  PackedList run(const Budget& budget) {
    while (layout_.size() % 64 != 63 || !budget.expired()) {
      const Site* best = best_site();
      if (best == nullptr) break;
      const Site site = *best;
      layout_.push_back({site.move.module, Rect::at({site.move.box.x, site.move.box.y},
                                                    {site.move.box.width, site.move.box.height})});
      if (++used_[site.kind] == std::ssize(kinds_[site.kind].members)) list_sizes();
      add_box(layout_.back().box);
    }
    return layout_;
  }

 private:
  struct Site {
    Point at;
    Point way;
    std::vector<Neighbour> neighbours;
    /// The best move when it was last scored. While no box comes near, it can only get worse.
    cuda::Move move{-1, 0, 0, {}};
    int kind = 0;
    bool is_disturbed = true;
  };

  int next_member(int kind) const {
    return used_[kind] < std::ssize(kinds_[kind].members) ? kinds_[kind].members[used_[kind]] : -1;
  }

  void list_sizes() {
    widths_.clear();
    heights_.clear();
    entries_.clear();
    for (int kind = 0; kind < std::ssize(kinds_); ++kind) {
      for (int turn = 0; turn < kinds_[kind].piece.turn_count() && next_member(kind) >= 0; ++turn) {
        widths_.push_back(static_cast<std::int32_t>(kinds_[kind].piece.turned(turn).width));
        heights_.push_back(static_cast<std::int32_t>(kinds_[kind].piece.turned(turn).height));
        entries_.emplace_back(kind, turn);
      }
    }
    while (widths_.size() % contact_lanes != 0) {
      widths_.push_back(widths_[0]);
      heights_.push_back(heights_[0]);
    }
    scores_.resize(widths_.size());
  }

  /// Adds `box` to the site's neighbours if a module there could touch it. False if it fills the
  /// site.
  bool introduce(Site& site, const Rect& box) const {
    const auto [left, right] =
        std::minmax({(box.left - site.at.x) * site.way.x, (box.right - site.at.x) * site.way.x});
    const auto [bottom, top] =
        std::minmax({(box.bottom - site.at.y) * site.way.y, (box.top - site.at.y) * site.way.y});
    if (right < 0 || top < 0 || left > reach_ || bottom > reach_) return true;
    site.neighbours.push_back({static_cast<std::int32_t>(left), static_cast<std::int32_t>(bottom),
                               static_cast<std::int32_t>(right), static_cast<std::int32_t>(top)});
    site.is_disturbed = true;
    return left > 0 || bottom > 0 || right == 0 || top == 0;
  }

  void add_box(const Rect& box) {
    for (Site& site : sites_) {
      if (!introduce(site, box)) site.neighbours.clear();
    }
    std::erase_if(sites_, [](const Site& site) { return site.neighbours.empty(); });
    boxes_.push_back(box);
    const Rect bin{0, 0, boxes_[1].left, boxes_[3].bottom};
    for (int adjacency = 0; adjacency < cuda::adjacencies; ++adjacency) {
      Site site{{(adjacency & 1) != 0 ? box.right : box.left,
                 (adjacency & 2) != 0 ? box.top : box.bottom},
                {(adjacency & 4) != 0 ? -1 : 1, (adjacency & 8) != 0 ? -1 : 1}};
      const auto is_same = [&](const Site& other) {
        return other.at == site.at && other.way == site.way;
      };
      if (!bin.contains(Rect::at(site.at + site.way, {})) || std::ranges::any_of(sites_, is_same))
        continue;
      if (std::all_of(boxes_.rbegin(), boxes_.rend(),
                      [&](const Rect& other) { return introduce(site, other); }))
        sites_.push_back(std::move(site));
    }
  }

  void score(Site& site) {
    const std::uint32_t greatest = score_sizes(widths_, heights_, site.neighbours, scores_);
    site.move.contact = -1;
    site.is_disturbed = false;
    for (std::size_t entry = 0; greatest > 0 && entry < entries_.size(); ++entry) {
      if (scores_[entry] != greatest) continue;
      const auto [kind, turn] = entries_[entry];
      const cuda::Box box{static_cast<int>(site.at.x) - (site.way.x < 0 ? widths_[entry] : 0),
                          static_cast<int>(site.at.y) - (site.way.y < 0 ? heights_[entry] : 0),
                          widths_[entry], heights_[entry]};
      const cuda::Move move{greatest - std::int64_t{1}, next_member(kind), turn, box};
      if (cuda::leads(move, site.move)) std::tie(site.move, site.kind) = std::pair(move, kind);
    }
  }

  /// A move whose module has gone is still an upper bound, so it is redone only when it leads.
  const Site* best_site() {
    for (Site& site : sites_) {
      if (site.is_disturbed) score(site);
    }
    std::erase_if(sites_, [](const Site& site) { return site.move.contact < 0; });
    while (!sites_.empty()) {
      const std::int64_t most = std::ranges::max_element(sites_, {}, [](const Site& site) {
                                  return site.move.contact;
                                })->move.contact;
      Site* best = nullptr;
      for (Site& site : sites_) {
        if (site.move.contact == most && site.move.module != next_member(site.kind)) score(site);
        if (site.move.contact == most && (best == nullptr || cuda::leads(site.move, best->move)))
          best = &site;
      }
      if (best != nullptr) return most >= 0 ? best : nullptr;
    }
    return nullptr;
  }

  std::vector<Kind> kinds_;
  std::vector<int> used_;
  Coord reach_ = 0;
  /// The four walls, the obstacles and the modules placed.
  std::vector<Rect> boxes_;
  std::vector<Site> sites_;
  /// The sizes still in stock, and the kind and turn of each.
  std::vector<std::int32_t> widths_;
  std::vector<std::int32_t> heights_;
  std::vector<std::pair<int, int>> entries_;
  std::vector<std::uint32_t> scores_;
  PackedList layout_;
};

/// The same on any device, so that an effort gives the same result on each.
double nominal_work(const BoxTask& task) {
  const auto count = static_cast<double>(task.pieces.size());
  return 1e-5 * count + 1e-7 * count * count;
}

}  // namespace

Filling pack_pems(const BoxTask& task, const Budget& budget) {
  return {TunedPems(task).run(budget), nominal_work(task)};
}

Filling pack_pems_on_device(const BoxTask& task, const Budget& budget) {
  cuda::PemsJob job = opening_of(task);
  cuda::run_on_device(job, [&] { return budget.expired(); });
  return {layout_of(job), nominal_work(task)};
}

Filling pack_pems_anywhere(const BoxTask& task, const Budget& budget, DeviceFailure& failure) {
  try {
    if (failure.cause().empty()) return pack_pems_on_device(task, budget);
  } catch (const std::runtime_error& error) {
    failure.note(error.what());
  }
  return pack_pems(task, budget);
}

}  // namespace quoin
