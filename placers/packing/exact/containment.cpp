#include "placers/packing/exact/containment.hpp"

#include <atomic>
#include <tuple>

#include "placers/common/parallel.hpp"
#include "placers/packing/exact/interval_tree.hpp"
#include "placers/packing/exact/stacking.hpp"
#include "placers/packing/exact/sweep_tree.hpp"
namespace quoin {
namespace {

constexpr double node_work = 200e-9;

/// The top of the tree, cut into many subtrees in the order of a depth-first search.
template <class Tree>
std::vector<typename Tree::Node> subtrees(const Tree& tree) {
  std::vector<typename Tree::Node> level{tree.root()};
  for (int depth = 0; depth < 8 && level.size() < 200; ++depth) {
    std::vector<typename Tree::Node> next;
    const auto keep = [&](const typename Tree::Node& node) {
      next.push_back(node);
      return false;
    };
    for (const auto& node : level) tree.is_leaf(node) ? keep(node) : tree.expand(node, keep);
    level = std::move(next);
  }
  return level;
}

template <class Tree>
Containment search_subtree(const Tree& tree, const typename Tree::Node& top, Size box, bool infers,
                           NodeMeter batch) {
  Containment result;
  const typename Tree::Visit visit = [&](const typename Tree::Node& node) {
    if (!batch.admit()) return true;
    if (!tree.is_leaf(node)) return tree.expand(node, visit);
    result.layout = stack(tree.spans(node), box, infers, batch);
    return result.layout.has_value();
  };
  visit(top);
  result.is_decided = result.layout || !batch.has_stopped();
  result.nodes = batch.nodes();
  return result;
}

template <class Tree>
Containment search(const Tree& tree, Size box, Budget& budget, bool infers) {
  const auto tops = subtrees(tree);
  const int count = static_cast<int>(tops.size());
  // Without a clock, work is added up after each batch, so that threads cannot change the outcome.
  const int batch_size = budget.is_timed() ? count : 2 * budget.workers();
  Containment result{.is_decided = true};
  budget.spend(node_work * (100 + 4 * count));
  for (int first = 0; first < count && !result.layout && result.is_decided; first += batch_size) {
    std::vector<Containment> parts(std::min(batch_size, count - first));
    const auto most_nodes =
        static_cast<std::int64_t>(budget.is_timed() ? 1e18 : budget.work() / node_work / 2);
    std::atomic<int> next = 0;
    std::atomic<int> first_fit = count;
    for_each_in_parallel(budget.workers(), [&](int /*worker*/) {
      for (int part = 0; (part = next++) < std::ssize(parts) && part < first_fit;) {
        parts[part] =
            search_subtree(tree, tops[first + part], box, infers,
                           {most_nodes, [&] { return first_fit < part || budget.expired(); }});
        for (int seen = first_fit;
             parts[part].layout && part < seen && !first_fit.compare_exchange_weak(seen, part);)
          continue;
        if (!parts[part].is_decided && budget.expired()) return;
      }
    });
    for (Containment& part : parts) {
      if (result.layout) break;
      result = {std::move(part.layout), result.is_decided && part.is_decided,
                result.nodes + part.nodes};
      budget.spend(node_work * static_cast<double>(part.nodes));
    }
  }
  result.is_decided = result.is_decided || result.layout;
  return result;
}

}  // namespace

Containment contain(std::span<const Piece> pieces, Size box, Budget& budget,
                    ContainmentOptions options) {
  Area area = 0;
  for (const Piece& piece : pieces) area += piece.size.area();
  if (area > box.area() ||
      !std::ranges::all_of(pieces, [&](const Piece& piece) { return piece.fits_in(box); }))
    return {.is_decided = true};
  if (pieces.size() > most_exact_pieces) return {};

  // Measured: intervals do best with few tall columns, and the sweep with many low ones.
  const bool by_intervals =
      options.uses_intervals && IntervalTree::can_take(pieces, {box.shorter(), box.longer()});
  const bool transposes = by_intervals == (box.width > box.height);
  std::vector<Packed> own;
  for (const Piece& piece : pieces) {
    const bool turns = piece.may_turn ? piece.size.width < piece.size.height : transposes;
    own.push_back({static_cast<int>(own.size()), Rect::at({}, piece.turned(turns ? 1 : 0))});
  }
  // Equal pieces must be neighbours for their symmetry to be broken.
  std::ranges::stable_sort(own, std::greater(), [&](const Packed& one) {
    return std::tuple(one.box.area(), one.box.width(), pieces[one.piece].may_turn);
  });
  std::vector<Piece> sorted;
  sorted.reserve(own.size());
  for (const Packed& one : own) sorted.push_back({one.box.size(), pieces[one.piece].may_turn});
  if (transposes) box = box.turned();

  Containment result = by_intervals ? search(IntervalTree(sorted, box), box, budget, options.infers)
                                    : search(SweepTree(sorted, box), box, budget, options.infers);
  if (!result.layout) return result;
  for (auto& [piece, rect] : *result.layout) {
    piece = own[piece].piece;
    if (transposes) rect = rect.transposed();
  }
  return result;
}

}  // namespace quoin
