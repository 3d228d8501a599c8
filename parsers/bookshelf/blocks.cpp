// The block list of a bookshelf circuit, in the .blocks, .hardblocks and .block dialects.
#include <cmath>

#include "parsers/bookshelf/bookshelf.hpp"
#include "parsers/bookshelf/header.hpp"
#include "parsers/common/name_table.hpp"
#include "parsers/common/polygon.hpp"
#include "parsers/common/soft_blocks.hpp"

namespace quoin {
namespace {

class BlocksReader {
 public:
  BlocksReader(const Source& source, Reading& reading) : source_(source), reading_(reading) {}

  Circuit read() && {
    DeclaredCount soft(source_, "NumSoftRectangularBlocks", "soft blocks");
    DeclaredCount hard(source_, "NumHardRectilinearBlocks", "hard blocks");
    DeclaredCount blocks(source_, "NumBlocks", "blocks");
    DeclaredCount terminals(source_, "NumTerminals", "terminals");
    bool has_header = false;
    while (line_.next()) {
      if (soft.take(line_) || hard.take(line_) || blocks.take(line_) || terminals.take(line_)) {
        has_header = true;
      } else if (line_.is_header("Outline")) {
        circuit_.constraints.outline = Rect::at({}, read_size());
      } else if (!is_banner(line_)) {
        read_entry();
      }
    }
    if (!has_header && design_.blocks.empty())
      source_.fail(source_.end(), "has no blocks; is it cut off?");
    soft.compare(soft_blocks_.count(), reading_);
    hard.compare(design_.block_count() - soft_blocks_.count(), reading_);
    blocks.compare(design_.block_count(), reading_);
    terminals.compare(std::ssize(design_.terminals), reading_);
    require_sane_area(design_, {source_.name()});
    soft_blocks_.refine_grid();
    design_.units = reading_.units();
    return std::move(circuit_);
  }

 private:
  void read_entry() {
    const std::string_view kind = line_[1];
    if (same_word(kind, "terminal")) {
      read_terminal();
      return;
    }
    names_.add(source_, line_[0], {Owner::block, design_.block_count()});
    Block& block = design_.blocks.emplace_back(Block{std::string(line_[0])});
    if (same_word(kind, "hardrectilinear")) {
      read_corners(block);
    } else if (same_word(kind, "softrectangular")) {
      block.soft = read_soft_shape();
      block.size = block.soft->squarest();
    } else if (parse_number(kind)) {
      block.size = read_size();
    } else {
      source_.fail(kind, fmt::format("expected hardrectilinear, softrectangular, terminal or a "
                                     "width after {}, but found {}",
                                     quote(line_[0]), quote(kind)));
    }
  }

  void read_terminal() {
    names_.add(source_, line_[0], {Owner::terminal, static_cast<int>(design_.terminals.size())});
    Terminal& terminal = design_.terminals[design_.terminals.add({std::string(line_[0])})];
    if (line_.size() == 2) return;
    terminal.position = {reading_.off_grid(source_, line_[2], "the terminal's x"),
                         reading_.off_grid(source_, line_[3], "the terminal's y")};
    line_.expect_at_most(4);
  }

  Size read_size() {
    line_.expect_at_most(3);
    return {reading_.length(source_, line_[1], "the width of " + quote(line_[0])),
            reading_.length(source_, line_[2], "the height of " + quote(line_[0]))};
  }

  void read_corners(Block& block) {
    const std::int64_t declared = source_.count(line_[2], "the number of corners");
    std::vector<std::string_view> words;
    for (std::size_t at = 3; at < line_.size(); ++at) words.push_back(line_[at]);
    if (std::ssize(words) != 2 * declared) {
      source_.fail(line_[2], fmt::format("{} should have {} corners, but {} coordinates follow",
                                         quote(line_[0]), declared, words.size()));
    }
    Polygon shape = read_polygon(source_, line_[0], words, reading_);
    block.size = shape.box.size();
    block.outline = std::move(shape.outline);
  }

  SoftShape read_soft_shape() {
    line_.expect_at_most(5);
    const double area = source_.number(line_[2], "the area");
    const double lowest = source_.number(line_[3], "the least aspect ratio");
    const double highest = source_.number(line_[4], "the greatest aspect ratio");
    return soft_blocks_.shape(line_[0], area, lowest, highest, source_.origin_of(line_[0]));
  }

  const Source& source_;
  Reading& reading_;
  Lines line_{source_, "(),"};
  NameTable names_;
  Circuit circuit_;
  Design& design_ = circuit_.design;
  SoftBlockReader soft_blocks_{reading_};
};

}  // namespace

Circuit read_bookshelf_blocks(const Source& source, Reading& reading) {
  return BlocksReader(source, reading).read();
}

}  // namespace quoin
