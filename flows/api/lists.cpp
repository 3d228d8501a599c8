#include "flows/api/lists.hpp"

#include <unordered_map>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/common/soft_blocks.hpp"

namespace quoin {
namespace {

class ListReader {
 public:
  explicit ListReader(Reading& reading) : reading_(reading) {}

  Circuit read(const DesignLists& lists) && {
    design_.name = lists.name;
    read_each("<blocks>", lists.blocks);
    require_sane_area(design_, {"<blocks>"});
    soft_blocks_.refine_grid();
    read_each("<terminals>", lists.terminals);
    read_each("<nets>", lists.nets);
    design_.units = reading_.units();
    return {std::move(design_)};
  }

 private:
  void read_each(const char* list, const auto& entries) {
    origin_ = {list};
    for (const auto& entry : entries) {
      ++origin_.line;
      if (std::ranges::any_of(entry.name, [](unsigned char letter) { return letter < ' '; }))
        fail(fmt::format("the name {} has a control character", quote(entry.name)));
      add(entry);
    }
  }

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(origin_, cause); }

  std::string claim(const std::string& wanted, Owner owner, std::size_t index) {
    if (wanted.empty() && owner != Owner::block) fail("a terminal needs a name");
    std::string name = wanted.empty() ? std::to_string(index) : wanted;
    if (!owners_.emplace(name, Pin{owner, static_cast<int>(index)}).second)
      fail(quote(name) + " is already defined");
    return name;
  }

  RealPoint on_grid(DesignLists::Position at, std::string_view what) const {
    return {reading_.off_grid(at.x, origin_, what), reading_.off_grid(at.y, origin_, what)};
  }

  void add(const DesignLists::Block& listed) {
    Block block{claim(listed.name, Owner::block, design_.blocks.size())};
    if (listed.width < 0 || listed.height < 0) fail(quote(block.name) + " has a negative size");
    if (listed.soft) {
      block.soft = soft_blocks_.shape(block.name, listed.width * listed.height, listed.soft->lowest,
                                      listed.soft->highest, origin_);
      block.size = block.soft->squarest();
    } else {
      block.size = {reading_.scale(listed.width, origin_, "the width"),
                    reading_.scale(listed.height, origin_, "the height")};
    }
    design_.blocks.push_back(std::move(block));
  }

  void add(const DesignLists::Terminal& listed) {
    Terminal terminal{claim(listed.name, Owner::terminal, design_.terminals.size())};
    if (listed.position) terminal.position = on_grid(*listed.position, "the position");
    design_.terminals.push_back(std::move(terminal));
  }

  void add(const DesignLists::Net& net) {
    if (!is_net_weight(net.weight))
      fail(fmt::format("a weight must be from 0 to {}", max_net_weight));
    std::vector<Pin> pins;
    for (const DesignLists::Pin& pin : net.pins) {
      const auto owner = owners_.find(pin.owner);
      if (owner == owners_.end()) {
        Suggestion suggestion(pin.owner);
        for (const auto& known : owners_) suggestion.consider(known.first);
        fail(
            fmt::format("there is no block or terminal {}{}", quote(pin.owner), suggestion.text()));
      }
      pins.push_back(owner->second);
      pins.back().offset = on_grid(pin.offset, "a pin offset");
    }
    design_.add_net(net.name.empty() ? fmt::format("net{}", origin_.line) : net.name, pins,
                    net.weight);
  }

  Reading& reading_;
  SoftBlockReader soft_blocks_{reading_};
  Design design_;
  Origin origin_;
  std::unordered_map<std::string, Pin> owners_;
};

}  // namespace

Circuit circuit_from(const DesignLists& lists, Reading& reading) {
  return ListReader(reading).read(lists);
}

DesignLists lists_of(const Design& design) {
  const Units& units = design.units;
  const auto in_units = [&](RealPoint point) {
    return DesignLists::Position{units.to_input(point.x), units.to_input(point.y)};
  };
  DesignLists lists{design.name};
  for (const Block& block : design.blocks) {
    auto& listed = lists.blocks.emplace_back(DesignLists::Block{
        block.name, units.to_input(block.size.width), units.to_input(block.size.height)});
    if (!block.soft) continue;
    listed.soft = {block.soft->min_aspect(), block.soft->max_aspect()};
    if (listed.width > 0) listed.height = units.area_to_input(block.area()) / listed.width;
  }
  for (const Terminal& terminal : design.terminals) {
    lists.terminals.push_back({terminal.name});
    if (terminal.position) lists.terminals.back().position = in_units(*terminal.position);
  }
  for (const Net& net : design.nets) {
    lists.nets.push_back({net.name, {}, net.weight});
    for (const Pin& pin : design.pins_of(net))
      lists.nets.back().pins.push_back({design.owner_name(pin), in_units(pin.offset)});
  }
  return lists;
}

}  // namespace quoin
