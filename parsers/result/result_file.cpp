#include "parsers/result/result_file.hpp"

#include <cmath>
#include <set>

#include <fmt/format.h>

#include "floorplan/chip/ring_layout.hpp"
#include "parsers/common/name_table.hpp"
#include "parsers/common/placed_pins.hpp"
#include "parsers/io/json_source.hpp"

namespace quoin {
namespace {

using nlohmann::json;

class ResultReader {
 public:
  ResultReader(const Source& source, const Design& design, Reading& reading,
               EarlierPlacement* earlier)
      : source_(source),
        design_(design),
        reading_(reading),
        earlier_(earlier),
        names_(design),
        placement_(Placement::empty_for(design)) {}

  Placement read() && {
    const json root = parse_json(source_);
    if (!root.is_object() || !root.contains("blocks") || !root["blocks"].is_array() ||
        root.value("format", json(result_format)) != json(result_format)) {
      fail(fmt::format("this is not a {} file with a list of \"blocks\"", result_format));
    }
    if (const json version = root.value("version", json(result_version));
        version != result_version) {
      fail(fmt::format("the file has format version {}, but this Quoin reads version {}",
                       version.dump(), result_version));
    }
    for (const json& block : root["blocks"]) read_block(block);
    if (earlier_ != nullptr) read_earlier_facts(root);
    if (root.contains("pads")) read_pads(root["pads"]);
    if (root.contains("pins")) read_pins(root["pins"]);
    for (const json& bin : root.value("bins", json::array())) {
      if (!bin.is_object() || !bin.value("width", json()).is_number() ||
          !bin.value("height", json()).is_number())
        fail("a bin needs a \"width\" and a \"height\"");
      placement_.bins.push_back({reading_.scale(bin["width"].get<double>(), origin_, "width"),
                                 reading_.scale(bin["height"].get<double>(), origin_, "height")});
      if (placement_.bins.back().shorter() < 0) fail("a bin has a negative size");
    }
    return std::move(placement_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(origin_, cause); }

  // The JSON parser keeps no positions, so the line is found by looking for the name.
  void move_origin_to(const json& name) {
    const std::string_view text = source_.text();
    const std::size_t at = text.find(name.dump(), searched_to_);
    origin_ =
        at == std::string_view::npos ? Origin{source_.name()} : source_.origin_of(text.substr(at));
    searched_to_ = std::min(at, text.size());
  }

  void read_pins(const json& list) {
    if (!list.is_array()) fail("\"pins\" must be a list");
    PlacedPins pins(design_, placement_);
    for (const json& pin : list) {
      if (!pin.is_object() || !pin.value("name", json()).is_string())
        fail("an entry of \"pins\" has no \"name\"");
      move_origin_to(pin["name"]);
      const auto name = pin["name"].get<std::string>();
      const TerminalId terminal = pins.terminal_named(name);
      if (!terminal && earlier_ != nullptr) continue;
      if (!terminal) fail("the design has no I/O pin " + quote(name));
      const json layer_name = pin.value("layer", json());
      const LayerId layer =
          pins.layer_named(layer_name.is_string() ? layer_name.get<std::string>() : "");
      if (!layer)
        fail(fmt::format("pin {} has the unknown layer {}", quote(name), layer_name.dump()));
      if (!pin.value("x", json()).is_number() || !pin.value("y", json()).is_number())
        fail(fmt::format("pin {} needs numbers for \"x\" and \"y\"", quote(name)));
      pins.add(terminal, {to_real(Point{reading_.scale(pin["x"].get<double>(), origin_, "x"),
                                        reading_.scale(pin["y"].get<double>(), origin_, "y")}),
                          layer});
    }
  }

  void read_pads(const json& list) {
    if (!list.is_array()) fail("\"pads\" must be a list");
    placement_.cells.assign(design_.cells.size(), PlacedBlock::nowhere());
    for (const json& pad : list) {
      if (pad.is_object()) listed_pads_.insert(pad.value("name", json()));
    }
    for (const json& pad : list) {
      if (!pad.is_object() || !pad.value("name", json()).is_string())
        fail("an entry of \"pads\" has no \"name\"");
      move_origin_to(pad["name"]);
      const auto name = pad["name"].get<std::string>();
      const CellId cell = pad_named(name, pad);
      if (!cell && earlier_ == nullptr) fail("the design has no pad " + quote(name));
      const std::string what = "pad " + quote(name);
      if (cell && placement_.cells[cell].placed) fail(what + " is listed twice");
      const Orient orient = orient_of(pad, what);
      const PlacedBlock placed{Rect::at({length_of(pad, "x", what), length_of(pad, "y", what)},
                                        oriented(cell ? design_.cells[cell].size : Size{}, orient)),
                               orient};
      if (cell) placement_.cells[cell] = placed;
      const json number = pad.value("number", json());
      if (earlier_ != nullptr)
        earlier_->pads.push_back(
            {name, cell, placed,
             number.is_number_unsigned()
                 ? static_cast<int>(std::min<std::uint64_t>(number.get<std::uint64_t>(), 1'000'000))
                 : 0});
    }
  }

  /// In an earlier placement, a pad that has been renamed is known by its port.
  CellId pad_named(const std::string& name, const json& entry) {
    const PadRing* ring = ring_of(design_);
    if (ring == nullptr) return {};
    const NameTable::Entry* known = names_.find_any_spelling(name);
    if (known != nullptr && known->owner == Owner::cell &&
        ring->pad(CellId(known->index)) != nullptr)
      return CellId(known->index);
    for (const PadPort& port : ring->ports) {
      if (earlier_ != nullptr &&
          entry.value("port", json()) == design_.terminals[port.terminal].name &&
          !listed_pads_.contains(design_.cells[port.pad].name))
        return port.pad;
    }
    return {};
  }

  Orient orient_of(const json& entry, const std::string& what) const {
    const json name = entry.value("orient", json("N"));
    const auto orient = orient_named(name.is_string() ? name.get<std::string>() : "");
    if (!orient) fail(fmt::format("{} has the unknown orientation {}", what, name.dump()));
    return *orient;
  }

  Coord length_of(const json& entry, const char* key, const std::string& what) {
    if (!entry.contains(key) || !entry[key].is_number())
      fail(fmt::format("{} needs a number for \"{}\"", what, key));
    return reading_.scale(entry[key].get<double>(), origin_, key);
  }

  Size size_of(const json& entry, const std::string& what) {
    const Size size{length_of(entry, "width", what), length_of(entry, "height", what)};
    if (size.shorter() < 0) fail(what + " has a negative size");
    return size;
  }

  void read_stray(const json& block, const std::string& name) {
    const std::string what = "block " + quote(name);
    const Point corner{length_of(block, "x", what), length_of(block, "y", what)};
    earlier_->strays.push_back(
        {name,
         {Rect::at(corner, block.contains("width") ? size_of(block, what) : Size{}),
          orient_of(block, what)}});
  }

  /// A file of another tool's, or of an older release, need have none of them.
  void read_earlier_facts(const json& root) {
    origin_ = {source_.name()};
    if (const json outline = root.value("outline", json()); outline.is_object()) {
      earlier_->core =
          Rect::at({length_of(outline, "x", "the outline"), length_of(outline, "y", "the outline")},
                   size_of(outline, "the outline"));
      if (design_.chip && root.contains("width")) earlier_->die = size_of(root, "the result");
    }
    const json options = root.value("options", json());
    if (options.is_object() && options.value("utilization", json()).is_number())
      earlier_->utilization = options["utilization"].get<double>();
    for (const json& partition : root.value("partitions", json::array())) {
      if (!partition.is_object() || !partition.value("name", json()).is_string())
        fail("an entry of \"partitions\" has no \"name\"");
      const auto name = partition["name"].get<std::string>();
      const std::string what = "partition " + quote(name);
      earlier_->partitions[name] =
          Rect::at({length_of(partition, "x", what), length_of(partition, "y", what)},
                   size_of(partition, what));
    }
    std::map<std::string_view, EarlierPlacement::Stray*> strays;
    for (EarlierPlacement::Stray& stray : earlier_->strays) strays[stray.name] = &stray;
    for (const json& identity : root.value("identities", json::array())) {
      const auto text = [&](const char* key) {
        return identity.is_object() && identity.value(key, json()).is_string()
                   ? identity[key].get<std::string>()
                   : "";
      };
      if (const auto stray = strays.find(text("name")); stray != strays.end())
        std::tie(stray->second->master, stray->second->connections) =
            std::pair(text("master"), ConnectionSignature(text("nets")));
    }
  }

  void read_block(const json& block) {
    if (!block.is_object() || !block.contains("name") || !block["name"].is_string()) {
      fail("an entry of \"blocks\" has no \"name\"");
    }
    move_origin_to(block["name"]);
    const auto name = block["name"].get<std::string>();
    const NameTable::Entry* entry = names_.find_any_spelling(name);
    if (entry != nullptr && entry->owner == Owner::cell && is_cover(design_, CellId(entry->index)))
      return reading_.place_cover(design_.cells[CellId(entry->index)].name);
    if (entry == nullptr || entry->owner != Owner::block) {
      if (earlier_ != nullptr) return read_stray(block, name);
      fail(fmt::format("the design has no block {}{}", quote(name), names_.suggestion_for(name)));
    }
    PlacedBlock& placed = placement_.blocks[entry->index];
    if (placed.placed) fail(fmt::format("block {} is listed twice", quote(name)));

    const std::string what = "block " + quote(name);
    const Orient orient = orient_of(block, what);
    const auto length = [&](const char* key) { return length_of(block, key, what); };
    const Size size = block.contains("width") || block.contains("height")
                          ? size_of(block, what)
                          : oriented(design_.blocks[entry->index].size, orient);
    placed = {Rect::at({length("x"), length("y")}, size), orient};
    const json bin = block.value("bin", json(0U));
    const double number = bin.is_number() ? bin.get<double>() : -1;
    if (number < 0 || number >= design_.block_count() || number != std::floor(number))
      fail(fmt::format("block {} has {} for its bin", quote(name), bin.dump()));
    placed.bin = static_cast<int>(number);
    if (block.contains("notch")) read_notch(block["notch"], entry->index);
  }

  void read_notch(const json& notch, int block) {
    const std::string name = quote(design_.blocks[block].name);
    const auto length = [&](const char* key) {
      if (!notch.is_object() || !notch.value(key, json()).is_number())
        fail(fmt::format("the notch of block {} needs a number for \"{}\"", name, key));
      return reading_.scale(notch[key].get<double>(), origin_, key);
    };
    const Rect box = Rect::at({length("x"), length("y")}, {length("width"), length("height")});
    if (box.is_inverted()) fail(fmt::format("the notch of block {} has a negative size", name));
    placement_.notches.resize(design_.blocks.size());
    placement_.notches[block] = placement_.blocks[block].to_own(box);
  }

  const Source& source_;
  const Design& design_;
  Reading& reading_;
  EarlierPlacement* earlier_;
  NameTable names_;
  Placement placement_;
  std::set<json> listed_pads_;
  Origin origin_{source_.name()};
  std::size_t searched_to_ = 0;
};

}  // namespace

Placement read_result_file(const Source& source, const Design& design, Reading& reading,
                           EarlierPlacement* earlier) {
  return ResultReader(source, design, reading, earlier).read();
}

}  // namespace quoin
