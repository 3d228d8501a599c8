// The .nets and .wts files of a bookshelf circuit.
#include <charconv>

#include "parsers/bookshelf/bookshelf.hpp"
#include "parsers/bookshelf/header.hpp"
#include "parsers/common/name_table.hpp"

namespace quoin {
namespace {

/// "name [direction] [: x y]". An offset with a % is a share of the owner's size.
RealPoint read_offset(const Source& source, const Lines& line, Size owner, const Reading& reading) {
  std::size_t at = is_one_of(line[1], "I", "O", "B") ? 2 : 1;
  if (line.size() == at) return {};
  RealPoint offset;
  for (const Axis axis : both_axes) {
    const std::string_view word = line[at++];
    offset[axis] =
        word.starts_with('%')
            ? reading.units().to_input(reading.off_grid(source, word.substr(1), "a pin offset")) /
                  100 * static_cast<double>(owner[axis])
            : reading.off_grid(source, word, "a pin offset");
  }
  return offset;
}

}  // namespace

void read_bookshelf_nets(const Source& source, std::string_view blocks_file, Design& design,
                         Reading& reading) {
  const NameTable names(design);
  DeclaredCount net_count(source, "NumNets", "nets");
  DeclaredCount pin_count(source, "NumPins", "pins");
  std::vector<Pin> pins;
  bool has_header = false;
  for (Lines line(source, ":"); line.next();) {
    if (net_count.take(line) || pin_count.take(line)) {
      has_header = true;
      continue;
    }
    if (is_banner(line)) continue;
    if (!line.is_header("NetDegree")) {
      source.fail(
          line[0],
          fmt::format(
              "expected 'NetDegree :', but found {}; is the degree of the net before it too small?",
              quote(line[0])));
    }
    const std::string_view start = line[0];
    const std::int64_t degree = source.count(line[1], "NetDegree");
    const std::size_t number = design.nets.size() + 1;
    std::string name = line.size() > 2 ? std::string(line[2]) : fmt::format("net{}", number);
    pins.clear();
    while (std::ssize(pins) < degree) {
      if (!line.next() || line.is_header("NetDegree")) {
        source.fail(start,
                    fmt::format("net {} should have {} pins, but has {}; is the file cut off?",
                                number, degree, pins.size()));
      }
      const NameTable::Entry* owner = names.find(line[0]);
      if (owner == nullptr) {
        source.fail(line[0],
                    fmt::format("net {} names block {}, which {} does not define{}", number,
                                quote(line[0]), blocks_file, names.suggestion_for(line[0])));
      }
      const Size size = owner->owner == Owner::block  ? design.blocks[owner->index].size
                        : owner->owner == Owner::cell ? design.cells[CellId(owner->index)].size
                                                      : Size{};
      pins.push_back({owner->owner, owner->index, read_offset(source, line, size, reading)});
    }
    design.add_net(std::move(name), pins);
  }
  if (!has_header && design.nets.empty())
    source.fail(source.end(), "has no nets and no NumNets line; is it cut off?");
  net_count.compare(std::ssize(design.nets), reading);
  pin_count.compare(std::ssize(design.pins), reading);
}

void read_bookshelf_weights(const Source& source, Design& design) {
  const NameTable owners(design);
  std::unordered_map<std::string_view, Net*> nets;
  for (Net& net : design.nets) nets.emplace(net.name, &net);
  // Parquet calls the nets that have no name N0, N1 and so on.
  const auto parquet_net = [&](std::string_view name) -> Net* {
    const std::string_view digits = name.substr(1);
    std::size_t index = 0;
    const auto [stop, error] = std::from_chars(digits.begin(), digits.end(), index);
    if (name[0] != 'N' || error != std::errc{} || stop != digits.end() ||
        index >= design.nets.size())
      return nullptr;
    Net& net = design.nets[NetId(index)];
    return net.name == fmt::format("net{}", index + 1) ? &net : nullptr;
  };
  for (Lines line(source, ":"); line.next();) {
    if (is_banner(line)) continue;
    const double weight = source.number(line[1], "a weight");
    if (!is_net_weight(weight)) {
      source.fail(line[1], fmt::format("a weight must be from 0 to {}", max_net_weight));
    }
    // The format also weighs blocks, for partitioning, which says nothing about wires.
    if (const auto net = nets.find(line[0]); net != nets.end()) {
      net->second->weight = weight;
    } else if (owners.find(line[0]) != nullptr) {
      continue;
    } else if (Net* unnamed = parquet_net(line[0])) {
      unnamed->weight = weight;
    } else {
      Suggestion suggestion(line[0]);
      for (const Net& known : design.nets) suggestion.consider(known.name);
      source.fail(line[0], fmt::format("{} is neither a net nor a block{}", quote(line[0]),
                                       suggestion.text()));
    }
  }
}

}  // namespace quoin
