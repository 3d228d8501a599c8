// Bookshelf .pl files: "name x y [DIMS = (width, height)] [: orientation] [/FIXED]".
#include <cmath>

#include "parsers/bookshelf/bookshelf.hpp"
#include "parsers/bookshelf/header.hpp"
#include "parsers/common/name_table.hpp"

namespace quoin {
namespace {

class PlReader {
 public:
  PlReader(const Source& source, const Design& design, Reading& reading,
           EarlierPlacement* earlier = nullptr)
      : source_(source), design_(design), reading_(reading), earlier_(earlier), names_(design) {}

  /// The thing that the next line positions, or null at the end.
  const NameTable::Entry* next() {
    do {
      if (!line_.next()) return nullptr;
    } while (is_banner(line_) || takes_stray());
    const NameTable::Entry* entry = names_.find_any_spelling(line_[0]);
    if (entry == nullptr) {
      source_.fail(line_[0], fmt::format("the design has no block or terminal {}{}",
                                         quote(line_[0]), names_.suggestion_for(line_[0])));
    }
    seen_.add(source_, line_[0], *entry);
    position_ = {reading_.off_grid(source_, line_[1], "x"),
                 reading_.off_grid(source_, line_[2], "y")};
    // "1,5 2,5" would otherwise be read as 1 and 5.
    if (parse_number(line_[3]))
      source_.fail(line_[3],
                   "there are more numbers than an x and a y; write decimals with a point");
    return entry;
  }

  RealPoint position() const { return position_; }
  Origin origin() const { return source_.origin_of(line_[0]); }
  bool is_fixed() const { return is_fixed_mark(line_[line_.size() - 1]); }

  /// Cells are not checked, so their positions are rounded and leave the grid as it is.
  PlacedBlock placed_cell(CellId cell) const {
    const Orient orient = orient_named(line_[3]).value_or(Orient::N);
    return {Rect::at({std::llround(position_.x), std::llround(position_.y)},
                     oriented(design_.cells[cell].size, orient)),
            orient};
  }

  PlacedBlock placed(int block) { return placed(design_.blocks[block].size); }

 private:
  PlacedBlock placed(Size usual) {
    Orient orient = Orient::N;
    std::optional<Size> size;
    for (std::size_t at = 3; at < line_.size(); ++at) {
      if (same_word(line_[at], "DIMS")) {
        size = {reading_.length(source_, line_[at + 1], "the width"),
                reading_.length(source_, line_[at + 2], "the height")};
        at += 2;
      } else if (const auto named = orient_named(line_[at])) {
        orient = *named;
      } else if (!is_fixed_mark(line_[at])) {
        source_.fail(line_[at], fmt::format("expected an orientation, DIMS or /FIXED, but found {}",
                                            quote(line_[at])));
      }
    }
    const Point corner{reading_.coordinate(source_, line_[1], "x"),
                       reading_.coordinate(source_, line_[2], "y")};
    return {Rect::at(corner, size.value_or(oriented(usual, orient))), orient};
  }

  bool takes_stray() {
    if (earlier_ == nullptr || names_.find_any_spelling(line_[0]) != nullptr) return false;
    earlier_->strays.push_back({std::string(line_[0]), placed(Size{})});
    return true;
  }

  static bool is_fixed_mark(std::string_view word) {
    return is_one_of(word, "/FIXED", "/FIXED_NI", "FIXED");
  }

  const Source& source_;
  const Design& design_;
  Reading& reading_;
  EarlierPlacement* earlier_;
  NameTable names_;
  NameTable seen_;
  Lines line_{source_, ":=(),"};
  RealPoint position_;
};

}  // namespace

void read_bookshelf_positions(const Source& source, Circuit& circuit, Reading& reading) {
  Design& design = circuit.design;
  PlReader reader(source, design, reading);
  if (design.chip)
    circuit.placement = {
        Placement::empty_for(design).blocks,
        IdVector<CellId, PlacedBlock>(design.cells.size(), PlacedBlock::nowhere())};
  while (const NameTable::Entry* entry = reader.next()) {
    if (design.chip && entry->owner == Owner::block)
      circuit.placement.blocks[entry->index] = reader.placed(entry->index);
    if (entry->owner == Owner::terminal) {
      Terminal& terminal = design.terminals[TerminalId(entry->index)];
      terminal.position = reader.position() + Rect::at({}, terminal.size).center();
    } else if (entry->owner == Owner::cell) {
      circuit.placement.cells[CellId(entry->index)] = reader.placed_cell(CellId(entry->index));
      design.cells[CellId(entry->index)].fixed = reader.is_fixed();
    } else if (reader.is_fixed() || design.blocks[entry->index].fixed) {
      const PlacedBlock block = reader.placed(entry->index);
      Fixed fixed{block.box.low(), block.orient};
      if (design.blocks[entry->index].soft) fixed.size = block.box.size();
      design.blocks[entry->index].fixed = true;
      circuit.constraints.rules.push_back({fixed, {entry->index}, false, reader.origin()});
    }
  }
  for (int block = 0; design.chip && block < design.block_count(); ++block) {
    if (design.blocks[block].fixed && !circuit.placement.blocks[block].placed)
      source.fail(source.end(), fmt::format("gives no position for terminal {}; is it cut off?",
                                            quote(design.blocks[block].name)));
  }
  for (const Pin& pin : design.pins) {
    if (pin.owner == Owner::terminal && !design.terminals[pin.terminal()].position) {
      source.fail(source.end(), fmt::format("gives no position for terminal {}; is it cut off?",
                                            quote(design.terminals[pin.terminal()].name)));
    }
  }
}

Placement read_pl_placement(const Source& source, const Design& design, Reading& reading,
                            EarlierPlacement* earlier) {
  Placement placement = Placement::empty_for(design);
  placement.cells.assign(design.cells.size(), PlacedBlock::nowhere());
  PlReader reader(source, design, reading, earlier);
  while (const NameTable::Entry* entry = reader.next()) {
    if (entry->owner == Owner::block) placement.blocks[entry->index] = reader.placed(entry->index);
    if (entry->owner == Owner::cell)
      placement.cells[CellId(entry->index)] = reader.placed_cell(CellId(entry->index));
  }
  return placement;
}

}  // namespace quoin
