// The input DEF again, with the macros where they now are. Every other byte stays as it was.
#include <fmt/format.h>

#include "flows/writers/writers.hpp"
#include "parsers/lefdef/def_circuit.hpp"

namespace quoin {
namespace {

struct Edit {
  std::string_view old_text;
  std::string new_text;
};

std::string point_text(Point point) {
  return fmt::format("( {} {} )", point.x, point.y);
}

void edit_macro(const def::Component& macro, const PlacedBlock& placed, const Margins& halo,
                std::vector<Edit>& edits) {
  std::string added;
  const std::string status =
      fmt::format("FIXED {} {}", point_text(placed.box.low()), name_of(placed.orient));
  if (macro.status_text.empty()) {
    added += "+ " + status + " ";
  } else {
    edits.push_back({macro.status_text, status});
  }
  if (halo != macro.halo.value_or(Margins{})) {
    const std::string margins =
        fmt::format("{} {} {} {}", halo.left, halo.bottom, halo.right, halo.top);
    if (macro.halo) {
      edits.push_back({macro.halo_text, margins});
    } else {
      added += "+ HALO " + margins + " ";
    }
  }
  const bool touches_word = *(macro.semicolon.data() - 1) > ' ';
  if (!added.empty())
    edits.push_back({macro.semicolon.substr(0, 0), (touches_word ? " " : "") + added});
}

Edit move_shape(const def::Shape& shape, const PlacedBlock& from, const PlacedBlock& to) {
  std::vector<Point> corners;
  for (const Point corner : shape.corners)
    corners.push_back(to.from_own(from.to_own(Rect::at(corner, {}))).low());
  if (corners.size() == 2) {
    const Rect box = hull(Rect::at(corners[0], {}), Rect::at(corners[1], {}));
    corners = {box.low(), box.high()};
  }
  std::string text;
  for (const Point corner : corners) text += (text.empty() ? "" : " ") + point_text(corner);
  return {shape.text, text};
}

}  // namespace

std::string to_updated_def(const Result& result) {
  const DefOriginal& original = *result.def;
  const std::vector<PlacedBlock>& blocks = result.placement().blocks;
  const auto has_moved = [&](int block) {
    return !result.is_as_read && blocks[block].placed && !original.macros[block].fixed;
  };
  const std::vector<Margins> halos = halos_of(result.design, result.constraints);
  std::vector<Edit> edits;
  for (int block = 0; block < result.design.block_count(); ++block) {
    if (has_moved(block)) edit_macro(original.macros[block], blocks[block], halos[block], edits);
  }
  for (const auto& [block, shape] : original.attached) {
    const auto [corner, orient] = original.macros[block].position.value_or(def::Position{});
    const PlacedBlock before{Rect::at(corner, oriented(result.design.blocks[block].size, orient)),
                             orient};
    if (has_moved(block)) edits.push_back(move_shape(shape, before, blocks[block]));
  }
  std::ranges::sort(edits, {}, [](const Edit& edit) { return edit.old_text.data(); });

  std::string_view rest = original.source.text();
  std::string text;
  text.reserve(rest.size() + 100 * edits.size());
  for (const auto& [old_text, new_text] : edits) {
    const std::size_t kept = old_text.data() - rest.data();
    text.append(rest.substr(0, kept)).append(new_text);
    rest.remove_prefix(kept + old_text.size());
  }
  text.append(rest);
  return from_utf8(std::move(text), original.source.encoding());
}

}  // namespace quoin
