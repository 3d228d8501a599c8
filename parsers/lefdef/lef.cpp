#include "parsers/lefdef/lef.hpp"

#include <utility>

#include <fmt/format.h>

#include "parsers/io/lines.hpp"
#include "parsers/lefdef/tokens.hpp"

namespace quoin::lef {
namespace {

class Reader {
 public:
  Reader(Library& library, const Source& source)
      : library_(library), source_(source), tokens_(source) {}

  void read() {
    while (!tokens_.at_end()) {
      const std::string_view word = tokens_.next();
      if (same_word(word, "MACRO")) {
        read_macro();
      } else if (same_word(word, "SITE")) {
        read_site();
      } else if (same_word(word, "LAYER")) {
        read_layer();
      } else if (same_word(word, "MANUFACTURINGGRID")) {
        library_.grid = std::max(library_.grid, length("the manufacturing grid"));
        tokens_.expect(";");
      } else if (same_word(word, "BUSBITCHARS")) {
        bus_delimiters_ = tokens_.next().substr(1, 2);
      } else if (same_word(word, "NONDEFAULTRULE")) {
        skip_nondefault_rule();
      } else if (same_word(word, "VIA")) {
        read_via();
      } else if (is_one_of(word, "VIARULE", "ARRAY")) {
        tokens_.skip_block(tokens_.next());
      } else if (same_word(word, "UNITS")) {
        read_units(word);
      } else if (is_one_of(word, "PROPERTYDEFINITIONS", "SPACING", "IRDROP", "NOISETABLE",
                           "CORRECTIONTABLE")) {
        tokens_.skip_block(word);
      } else if (same_word(word, "END")) {
        tokens_.expect("LIBRARY");  // files that are joined end to end go on after it
      } else if (word != ";") {
        tokens_.skip_past(same_word(word, "BEGINEXT") ? "ENDEXT" : ";");
      }
    }
  }

 private:
  double position(std::string_view what) {
    const double value = tokens_.number(what);
    if (std::abs(value) > double{max_coord})
      tokens_.fail(fmt::format("{} is {}, beyond the limit of {}", what, value, max_coord));
    return value;
  }

  double length(std::string_view what) {
    const double value = position(what);
    if (value < 0) tokens_.fail(fmt::format("{} is {}, but cannot be negative", what, value));
    return value;
  }

  /// 0 for what is no usual number, such as a table by width. Wires are then guessed.
  double parasitic() {
    constexpr double largest = 1e6;
    const double value = parse_number(tokens_.peek()).value_or(0);
    return value > 0 && value < largest ? value : 0;
  }

  RealPoint point() {
    const bool has_parentheses = tokens_.accept("(");
    const RealPoint point{position("x"), position("y")};
    if (has_parentheses) tokens_.expect(")");
    return point;
  }

  RealPoint size() {
    const double width = length("the width");
    tokens_.expect("BY");
    return {width, length("the height")};
  }

  /// Hands each statement's keyword to `read` until "END name", or a bare END for no name.
  /// `read` returns true if it took a whole nested block, and otherwise may leave the rest.
  template <class Read>
  void read_block(std::string_view name, Read read) {
    while (!tokens_.accept("END")) {
      if (!read(tokens_.next()) && tokens_.last() != ";") tokens_.skip_past();
    }
    if (!name.empty()) tokens_.expect(name);
  }

  /// Some files close it with a bare END.
  void skip_nondefault_rule() {
    const std::string_view name = tokens_.next();
    read_block("", [&](std::string_view word) {
      if (!is_one_of(word, "LAYER", "VIA", "SPACING")) return false;
      tokens_.skip_block(same_word(word, "SPACING") ? word : tokens_.next());
      return true;
    });
    tokens_.accept(name);
  }

  /// Only a netlist needs them, so what is no usual number is passed over.
  void read_units(std::string_view name) {
    constexpr double finest = 20'000;
    read_block(name, [&](std::string_view word) {
      if (!same_word(word, "DATABASE") || !tokens_.accept("MICRONS")) return false;
      const double units = parse_number(tokens_.next()).value_or(0);
      if (units >= 1 && units <= finest)
        library_.database_units =
            std::max(std::exchange(library_.has_units, true) ? library_.database_units : 1,
                     static_cast<Coord>(units));
      return false;
    });
  }

  /// Only a power grid needs it, so what is no plain rectangle is passed over.
  void read_via() {
    const std::string_view name = tokens_.next();
    Tokens inside = tokens_;
    tokens_.skip_block(name);
    ByName<double>& pads = library_.via_pads.emplace_back();
    for (std::string layer; !same_word(inside.next(), "END");) {
      if (same_word(inside.last(), "LAYER") && !same_word(inside.peek(), "END"))
        layer = inside.next();
      if (!same_word(inside.last(), "RECT")) continue;
      std::vector<double> edges;
      while (const auto edge = parse_number(inside.peek())) {
        edges.push_back(*edge);
        inside.next();
      }
      if (edges.size() == 4)
        pads[layer] = std::min(
            {std::abs(edges[2] - edges[0]), std::abs(edges[3] - edges[1]), double{max_coord}});
    }
  }

  void read_site() {
    const std::string_view name = tokens_.next();
    read_block(name, [&](std::string_view word) {
      if (same_word(word, "SIZE")) library_.sites[std::string(name)].size = size();
      if (same_word(word, "CLASS"))
        library_.sites[std::string(name)].is_pad = same_word(tokens_.next(), "PAD");
      return false;
    });
  }

  std::vector<double> lengths(std::string_view what) {
    std::vector<double> all;
    while (parse_number(tokens_.peek())) all.push_back(position(what));
    return all;
  }

  /// Those for line ends, notches and the like are left to the router.
  void read_spacing(Layer& layer) {
    const std::vector<double> spacing = lengths("the spacing");
    const std::vector<double> range =
        tokens_.accept("RANGE") ? lengths("a width") : std::vector<double>{0};
    if (!spacing.empty() && !range.empty() && tokens_.peek() == ";")
      layer.spacings.push_back({range[0], 0, spacing[0]});
  }

  void read_spacing_table(Layer& layer) {
    const std::vector<double> runs = lengths("a length");
    while (tokens_.accept("WIDTH")) {
      const std::vector<double> row = lengths("a spacing");
      for (std::size_t run = 0; run < runs.size() && run + 1 < row.size(); ++run)
        layer.spacings.push_back({row[0], runs[run], row[run + 1]});
    }
  }

  void read_pitch_property(Layer& layer) {
    std::vector<std::string_view> words;
    split_words(tokens_.next(), "\";", words);
    for (std::size_t at = 0; at + 1 < words.size(); ++at) {
      if (same_word(words[at], "FIRSTLASTPITCH"))
        layer.first_last_pitch = std::max(0.0, source_.number(words[at + 1], "the pitch"));
    }
  }

  /// One that holds only beside a longer wire is left to the router.
  void read_minimum_cut(Layer& layer) {
    MinimumCut rule{length("the number of cuts")};
    if (!tokens_.accept("WIDTH")) return;
    rule.width = length("the width");
    if (tokens_.accept("WITHIN")) length("the distance");
    rule.holds = {!tokens_.accept("FROMABOVE"), !tokens_.accept("FROMBELOW")};
    if (tokens_.peek() == ";") layer.minimum_cuts.push_back(rule);
  }

  void read_enclosure(Cuts& cuts) {
    if (!tokens_.accept("ABOVE")) tokens_.accept("BELOW");
    const std::vector<double> overhangs = lengths("the enclosure");
    if (!overhangs.empty() && tokens_.peek() == ";")
      cuts.enclosure = std::max(cuts.enclosure, std::ranges::min(overhangs));
  }

  void read_layer() {
    Layer layer{std::string(tokens_.next())};
    bool is_routing = false;
    bool is_cut = false;
    Cuts cuts;
    read_block(layer.name, [&](std::string_view word) {
      if (same_word(word, "DIRECTION") && is_one_of(tokens_.next(), "HORIZONTAL", "VERTICAL")) {
        layer.axis = same_word(tokens_.last(), "HORIZONTAL") ? Axis::y : Axis::x;
        is_routing = true;
      } else if (same_word(word, "TYPE") && same_word(tokens_.peek(), "OVERLAP")) {
        library_.overlap_layers.insert(layer.name);
      } else if (same_word(word, "TYPE")) {
        is_cut = same_word(tokens_.peek(), "CUT");
      } else if (same_word(word, "MINIMUMCUT")) {
        read_minimum_cut(layer);
      } else if (same_word(word, "ENCLOSURE")) {
        read_enclosure(cuts);
      } else if (same_word(word, "PITCH")) {
        layer.pitch.x = length("the pitch");
        layer.pitch.y = tokens_.peek() == ";" ? layer.pitch.x : length("the pitch");
      } else if (same_word(word, "OFFSET") && parse_number(tokens_.peek())) {
        const double x = position("the offset");
        layer.offset = {x, parse_number(tokens_.peek()) ? position("the offset") : x};
      } else if (same_word(word, "SPACING")) {
        read_spacing(layer);
      } else if (same_word(word, "SPACINGTABLE") && tokens_.accept("PARALLELRUNLENGTH")) {
        read_spacing_table(layer);
      } else if (same_word(word, "PROPERTY") && tokens_.accept("LEF58_PITCH")) {
        read_pitch_property(layer);
      } else if (same_word(word, "WIDTH") && layer.width == 0) {
        layer.width = length("the width");  // later ones belong to tables
      } else if (same_word(word, "RESISTANCE")) {
        tokens_.accept("RPERSQ");
        layer.resistance = parasitic();
      } else if (same_word(word, "CAPACITANCE") && tokens_.accept("CPERSQDIST")) {
        layer.capacitance = parasitic();
      } else if (same_word(word, "EDGECAPACITANCE")) {
        layer.edge_capacitance = parasitic();
      }
      return false;
    });
    if (is_cut && !library_.layers.empty() && library_.layers.back().name == last_layer_)
      library_.layers.back().cuts_above = {layer.width,
                                           layer.spacings.empty() ? 0 : layer.spacings[0].spacing,
                                           cuts.enclosure, layer.name, layer.resistance};
    last_layer_ = layer.name;
    if (is_routing && std::ranges::count(library_.layers, layer.name, &Layer::name) == 0)
      library_.layers.push_back(std::move(layer));
  }

  MasterClass master_class() {
    constexpr std::array names{"CORE", "BLOCK", "RING", "PAD", "COVER", "ENDCAP"};
    const std::string_view word = tokens_.next();
    const auto* const name =
        std::ranges::find_if(names, [&](const char* known) { return same_word(word, known); });
    if (name == names.end())
      tokens_.fail(fmt::format("there is no CLASS {}{}", quote(word), did_you_mean(word, names)));
    return static_cast<MasterClass>(name - names.begin());
  }

  void read_macro() {
    const std::string_view name = tokens_.next();
    Macro macro{.size = {-1, -1}, .origin = source_.origin_of(name)};
    RealPoint origin;
    read_block(name, [&](std::string_view word) {
      if (same_word(word, "CLASS")) {
        macro.kind = master_class();
        if (tokens_.peek() != ";") macro.subclass = tokens_.peek();
      } else if (same_word(word, "SIZE")) {
        macro.size = size();
      } else if (same_word(word, "SITE")) {
        macro.site = tokens_.next();
      } else if (same_word(word, "ORIGIN")) {
        origin = point();
      } else if (same_word(word, "SYMMETRY")) {
        macro.orients = symmetry();
      } else if (same_word(word, "PIN")) {
        read_pin(macro);
      } else if (same_word(word, "OBS")) {
        std::ranges::move(shapes(), std::back_inserter(macro.obstructions));
      } else if (same_word(word, "DENSITY")) {
        read_block("", [](std::string_view) { return false; });
      } else if (same_word(word, "TIMING")) {
        tokens_.skip_block(word);
      }
      return is_one_of(word, "PIN", "OBS", "DENSITY", "TIMING");
    });

    const auto move_by_origin = [&](std::vector<Shape>& all) {
      for (Shape& shape : all) {
        for (RealPoint& corner : shape.corners) corner = corner + origin;
      }
    };
    for (auto& [pin_name, pin] : macro.pins) {
      if (pin.use != PinUse::supply && macro.kind == MasterClass::core)
        pin.shapes = std::vector<Shape>();
      move_by_origin(pin.shapes);
      pin.box = {pin.box.low + origin, pin.box.high + origin};
      pin.first_center = pin.first_center + origin;
    }
    move_by_origin(macro.obstructions);
    const auto [known, is_new] = library_.macros.try_emplace(std::string(name), macro);
    if (known->second.size.x < 0) std::swap(known->second, macro);
    if (!is_new && macro.size.x >= 0 && known->second.size != macro.size)
      known->second.rival = macro.origin;
    if (!is_new) known->second.pins.merge(macro.pins);
  }

  OrientSet symmetry() {
    bool x = false;
    bool y = false;
    bool turns = false;
    while (tokens_.next() != ";") {
      if (!is_one_of(tokens_.last(), "X", "Y", "R90"))
        tokens_.fail("SYMMETRY takes X, Y and R90, not " + quote(tokens_.last()));
      (same_word(tokens_.last(), "X") ? x : same_word(tokens_.last(), "Y") ? y : turns) = true;
    }
    using enum Orient;
    if (turns) return x || y ? OrientSet::all() : OrientSet{N, W, S, E};
    return x && y ? OrientSet::upright() : OrientSet{N, x ? FS : y ? FN : N};
  }

  void read_pin(Macro& macro) {
    const std::string_view name = tokens_.next();
    Pin& pin = macro.pins[unescaped(with_square_brackets(name, bus_delimiters_))];
    read_block(name, [&](std::string_view word) {
      if (same_word(word, "DIRECTION")) pin.direction = direction_named(tokens_.next());
      if (same_word(word, "USE")) {
        pin.use = is_one_of(tokens_.next(), "POWER", "GROUND") ? PinUse::supply
                  : same_word(tokens_.last(), "CLOCK")         ? PinUse::clock
                                                               : PinUse::signal;
        pin.is_ground = same_word(tokens_.last(), "GROUND");
        pin.is_analog = same_word(tokens_.last(), "ANALOG");
      }
      if (same_word(word, "PORT")) read_port(pin);
      return same_word(word, "PORT");
    });
  }

  void read_port(Pin& pin) {
    for (const Shape& shape : shapes()) {
      pin.shapes.push_back(shape);
      const bool is_first = pin.box.empty();
      for (const RealPoint corner : shape.corners) pin.box.add(corner);
      if (!is_first) continue;
      pin.layer = shape.layer;
      pin.first_center = pin.box.center();
    }
  }

  /// The rectangles of a wire along these points, each half a width longer at both ends.
  static std::vector<Shape> along_path(const Shape& path, double width) {
    std::vector<Shape> pieces;
    const RealPoint half{width / 2, width / 2};
    for (std::size_t next = path.corners.size() > 1 ? 1 : 0; next < path.corners.size(); ++next) {
      Bounds ends;
      ends.add(path.corners[next > 0 ? next - 1 : 0]);
      ends.add(path.corners[next]);
      pieces.push_back({path.layer, {ends.low - half, ends.high + half}});
    }
    return pieces;
  }

  /// Reads the rest of "DO columns BY rows STEP x y".
  std::vector<Shape> repeated(const std::vector<Shape>& originals) {
    constexpr double most_copies = 100'000;
    const double columns = length("the number of columns");
    tokens_.accept("BY");
    const double rows = length("the number of rows");
    tokens_.accept("STEP");
    const RealPoint step = point();
    copy_count_ +=
        std::max(1.0, columns) * std::max(1.0, rows) * static_cast<double>(originals.size());
    if (copy_count_ > most_copies)
      tokens_.fail(fmt::format("a file may ITERATE at most {} shapes", most_copies));
    std::vector<Shape> copies;
    for (const Shape& original : originals) {
      for (int column = 0; column < columns; ++column) {
        for (int row = 0; row < rows; ++row) {
          for (RealPoint& corner : copies.emplace_back(original).corners)
            corner = corner + RealPoint{column * step.x, row * step.y};
        }
      }
    }
    return copies;
  }

  /// The geometry of a PORT or an OBS, up to its END.
  std::vector<Shape> shapes() {
    std::vector<Shape> found;
    std::string_view layer;
    double path_width = 0;
    read_block("", [&](std::string_view word) {
      if (same_word(word, "LAYER")) {
        layer = tokens_.next();
        const auto known = std::ranges::find(library_.layers, layer, &Layer::name);
        path_width = known != library_.layers.end() ? known->width : 0;
      }
      if (same_word(word, "WIDTH")) path_width = length("the width");
      if (!is_one_of(word, "RECT", "POLYGON", "PATH")) return false;
      if (tokens_.accept("MASK")) tokens_.next();
      tokens_.accept("ITERATE");
      Shape shape{std::string(layer)};
      while (!is_one_of(tokens_.peek(), ";", "DO")) shape.corners.push_back(point());
      if (shape.corners.empty()) return false;
      std::vector<Shape> drawn =
          same_word(word, "PATH") ? along_path(shape, path_width) : std::vector{std::move(shape)};
      if (tokens_.accept("DO")) drawn = repeated(drawn);
      std::ranges::move(drawn, std::back_inserter(found));
      return false;
    });
    return found;
  }

  Library& library_;
  const Source& source_;
  Tokens tokens_;
  std::string_view bus_delimiters_ = "[]";
  std::string last_layer_;
  double copy_count_ = 0;
};

}  // namespace

Direction direction_named(std::string_view word) {
  return same_word(word, "INPUT")    ? Direction::input
         : same_word(word, "OUTPUT") ? Direction::output
                                     : Direction::inout;
}

void read_into(Library& library, const Source& source) {
  Reader(library, source).read();
}

}  // namespace quoin::lef
