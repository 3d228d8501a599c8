// The input DEF again, with the macros where they now are. Every other byte stays as it was.
#include <fmt/format.h>

#include "flows/writers/attached_blockages.hpp"
#include "flows/writers/writers.hpp"

namespace quoin {
namespace {

struct Edit {
  std::string_view old_text;
  std::string new_text;
};

std::string point_text(Point point) {
  return fmt::format("( {} {} )", point.x, point.y);
}

/// `placed` is null for a macro that stays.
void edit_macro(const def::Component& macro, const PlacedBlock* placed, const Margins& halo,
                std::vector<Edit>& edits) {
  std::string added;
  if (placed != nullptr) {
    const std::string status =
        fmt::format("FIXED {} {}", point_text(placed->box.low()), name_of(placed->orient));
    if (macro.status_text.empty()) {
      added += "+ " + status + " ";
    } else {
      edits.push_back({macro.status_text, status});
    }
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

Edit shape_edit(const def::Shape& shape) {
  std::string text;
  for (const Point corner : shape.corners) text += (text.empty() ? "" : " ") + point_text(corner);
  return {shape.text, text};
}

}  // namespace

std::string to_updated_def(const Result& result) {
  const DefOriginal& original = *result.def;
  const std::vector<PlacedBlock>& blocks = result.placement().blocks;
  const std::vector<Margins> halos = halos_of(result.design, result.constraints);
  std::vector<Edit> edits;
  for (int block = 0; block < result.design.block_count(); ++block) {
    if (!result.is_as_read)
      edit_macro(original.macros[block], has_moved(result, block) ? &blocks[block] : nullptr,
                 halos[block], edits);
  }
  for (const auto& [block, blockage] : original.attached) {
    for (const def::Shape& shape : blockage.shapes) {
      if (has_moved(result, block) && original.macros[block].position)
        edits.push_back(shape_edit(moved_with(result, block, shape)));
    }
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
