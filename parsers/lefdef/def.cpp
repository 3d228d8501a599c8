#include "parsers/lefdef/def.hpp"

#include <cmath>

#include <fmt/format.h>

#include "floorplan/chip/pin_shape.hpp"
#include "floorplan/geometry/region.hpp"
#include "parsers/lefdef/lef.hpp"
#include "parsers/lefdef/tokens.hpp"

namespace quoin::def {
namespace {

class Parser {
 public:
  Parser(const Source& source, Reading& reading)
      : source_(source), reading_(reading), tokens_(source) {}

  File parse() && {
    while (!tokens_.accept("END")) {
      if (tokens_.at_end())
        source_.fail(source_.end(), "the file ends before END DESIGN; is it cut off?");
      same_word(tokens_.peek(), "HISTORY") ? tokens_.skip_free_text()
                                           : read_statement(tokens_.next());
    }
    file_.end = tokens_.last();
    tokens_.expect("DESIGN");
    if (file_.units == 0) tokens_.fail("the file has no UNITS DISTANCE MICRONS statement");
    return std::move(file_);
  }

 private:
  void read_statement(std::string_view word) {
    using Reader = std::pair<std::string_view, void (Parser::*)()>;
    static constexpr std::array sections{Reader{"COMPONENTS", &Parser::read_component},
                                         Reader{"PINS", &Parser::read_pin},
                                         Reader{"NETS", &Parser::read_net},
                                         Reader{"SPECIALNETS", &Parser::read_special_net},
                                         Reader{"BLOCKAGES", &Parser::read_blockage},
                                         Reader{"REGIONS", &Parser::read_region},
                                         Reader{"GROUPS", &Parser::read_group}};
    static constexpr std::array statements{Reader{"DESIGN", &Parser::read_name},
                                           Reader{"UNITS", &Parser::read_units},
                                           Reader{"DIEAREA", &Parser::read_die},
                                           Reader{"ROW", &Parser::read_row},
                                           Reader{"TRACKS", &Parser::read_tracks},
                                           Reader{"DIVIDERCHAR", &Parser::read_divider},
                                           Reader{"BUSBITCHARS", &Parser::read_bus_delimiters}};
    for (const auto& [keyword, read] : sections) {
      if (same_word(word, keyword)) return read_section(word, read);
    }
    for (const auto& [keyword, read] : statements) {
      if (same_word(word, keyword)) (this->*read)();
    }
    if (same_word(word, "PROPERTYDEFINITIONS")) return tokens_.skip_block(word);
    if (same_word(word, "BEGINEXT")) return tokens_.skip_past("ENDEXT");
    if (tokens_.last() != ";") tokens_.skip_past();
    // Any other section, known or not, is a statement with entries or its own END after it.
    if (tokens_.peek() == "-" || ends_section(word)) {
      while (!tokens_.accept("END")) tokens_.skip_past();
      tokens_.expect(word);
    }
  }

  bool ends_section(std::string_view name) const {
    Tokens ahead = tokens_;
    return !same_word(name, "DESIGN") && ahead.accept("END") && ahead.accept(name);
  }

  void read_section(std::string_view name, void (Parser::*read_entry)()) {
    const std::string_view count = tokens_.next();
    const std::int64_t declared = source_.count(count, name);
    tokens_.expect(";");
    std::int64_t found = 0;
    for (; !tokens_.accept("END"); ++found) {
      tokens_.expect("-");
      (this->*read_entry)();
    }
    file_.sections.push_back({name, count, tokens_.last(), found});
    tokens_.expect(name);
    if (found != declared)
      reading_.warn(source_.origin_of(name),
                    fmt::format("{} says {}, but the section has {}", name, declared, found));
  }

  void require_same_entry() const {
    if (tokens_.last() == "-")
      tokens_.fail("a new entry starts here, but the one before has no ';'");
  }

  /// Hands the keyword after each "+" to `read`, and skips what it leaves, up to the ";".
  template <class Read>
  void read_options(Read read) {
    while (tokens_.next() != ";") {
      require_same_entry();
      if (tokens_.last() == "+") read(tokens_.next());
      if (tokens_.last() == ";") return;
    }
  }

  void warn(const std::string& message) {
    reading_.warn(source_.origin_of(tokens_.last()), message);
  }

  double number_up_to(double most, std::string_view what) {
    const double value = tokens_.number(what);
    if (value < 0 || value > most)
      warn(fmt::format("{} is {}, but is held to between 0 and {}", what, value, most));
    return std::clamp(value, 0.0, most);
  }

  Coord coordinate() {
    const double value = tokens_.number("a coordinate");
    if (std::abs(value) > double{max_coord})
      tokens_.fail(fmt::format("{} is beyond the limit of {}", tokens_.last(), max_coord));
    if (value != std::floor(value))
      warn(fmt::format("{} is rounded to a whole database unit", tokens_.last()));
    return std::llround(value);
  }

  /// A `*` repeats the coordinate of the point before.
  Point point(Point before = {}) {
    tokens_.expect("(");
    const Point at{tokens_.accept("*") ? before.x : coordinate(),
                   tokens_.accept("*") ? before.y : coordinate()};
    tokens_.expect(")");
    return at;
  }

  Orient orient() {
    const auto named = orient_named(tokens_.next());
    if (!named) tokens_.fail("expected an orientation, but found " + quote(tokens_.last()));
    return *named;
  }

  std::string_view text_since(std::string_view first) const {
    return {first.data(), tokens_.last().data() + tokens_.last().size()};
  }

  Shape shape() {
    const std::string_view first = tokens_.peek();
    std::vector<Point> corners{point()};
    do {
      corners.push_back(point(corners.back()));
    } while (tokens_.peek() == "(");
    return {std::move(corners), text_since(first)};
  }

  void read_name() { file_.design = tokens_.next(); }

  void read_divider() {
    if (tokens_.next().size() == 3) file_.divider = tokens_.last()[1];
  }

  void read_bus_delimiters() { file_.bus_delimiters = tokens_.next().substr(1, 2); }

  void read_units() {
    tokens_.expect("DISTANCE");
    tokens_.expect("MICRONS");
    file_.units = source_.count(tokens_.next(), "UNITS");
    if (file_.units < 1 || file_.units > 100'000) tokens_.fail("UNITS must be from 1 to 100000");
  }

  void read_die() {
    file_.die = shape();
    if (!file_.die.is_rectilinear())
      tokens_.fail("DIEAREA has an edge that is neither horizontal nor vertical");
  }

  void read_row() {
    const std::string_view keyword = tokens_.last();
    const std::string_view name = tokens_.next();
    Row row{
        .site = tokens_.next(), .first = {{coordinate(), coordinate()}, orient()}, .name = name};
    if (tokens_.accept("DO")) {
      row.repeats.x = coordinate() - 1;
      tokens_.expect("BY");
      row.repeats.y = coordinate() - 1;
      if (tokens_.accept("STEP")) row.step = {coordinate(), coordinate()};
    }
    tokens_.skip_past();
    row.text = text_since(keyword);
    file_.rows.push_back(row);
  }

  void read_tracks() {
    if (!is_one_of(tokens_.next(), "X", "Y"))
      tokens_.fail("TRACKS takes X or Y, not " + quote(tokens_.last()));
    const Axis axis = same_word(tokens_.last(), "X") ? Axis::x : Axis::y;
    const Coord start = coordinate();
    tokens_.expect("DO");
    tokens_.next();
    tokens_.expect("STEP");
    const Coord step = coordinate();
    for (bool in_layers = false; tokens_.next() != ";";
         in_layers = in_layers || same_word(tokens_.last(), "LAYER")) {
      if (in_layers && step > 0) file_.tracks.push_back({tokens_.last(), axis, {start, step}});
    }
  }

  void read_component() {
    Component& component = file_.components.emplace_back(Component{tokens_.next(), tokens_.next()});
    read_options([&](std::string_view word) {
      if (is_one_of(word, "PLACED", "FIXED", "COVER")) {
        component.position = {point(), orient()};
        component.fixed = !same_word(word, "PLACED");
        component.is_cover = same_word(word, "COVER");
        component.status_text = text_since(word);
      } else if (same_word(word, "UNPLACED")) {
        while (!is_one_of(tokens_.peek(), "+", ";", "-"))
          tokens_.next();  // some tools add a position
        component.status_text = text_since(word);
      } else if (same_word(word, "HALO")) {
        component.is_halo_soft = tokens_.accept("SOFT");
        const std::string_view first = tokens_.peek();
        component.halo = {coordinate(), coordinate(), coordinate(), coordinate()};
        component.halo_text = text_since(first);
        if (widest(*component.halo, {}) != component.halo)
          tokens_.fail("a halo cannot be negative");
      } else if (same_word(word, "REGION")) {
        component.region = tokens_.next();
      }
    });
    component.semicolon = tokens_.last();
  }

  void read_pin() {
    IoPin& pin = file_.pins.emplace_back(IoPin{tokens_.next()});
    Bounds port;
    std::vector<Metal> shapes;
    std::optional<Position> location;
    const auto end_port = [&] {
      if (location && !pin.position)
        pin.position = to_real(location->corner) +
                       (port.empty() ? RealPoint{} : oriented(port.center(), location->orient));
      for (const auto& [layer, box] : location ? shapes : std::vector<Metal>()) {
        const auto turned = [&](Point corner) {
          return Rect::at(location->corner + on_grid(oriented(to_real(corner), location->orient)),
                          {});
        };
        pin.shapes.push_back({layer, hull(turned(box.low()), turned(box.high()))});
      }
      port = {};
      shapes.clear();
    };
    read_options([&](std::string_view word) {
      const std::string_view plus = tokens_.before_last();
      if (same_word(word, "PORT")) {
        end_port();
        location.reset();
      } else if (is_one_of(word, "LAYER", "POLYGON", "VIA")) {
        const std::string_view layer = same_word(word, "VIA") ? "" : tokens_.peek();
        if (pin.layer.empty()) pin.layer = layer;
        while (!is_one_of(tokens_.peek(), "(", "+", ";", "-")) tokens_.next();
        Shape drawn;
        for (Point corner; tokens_.peek() == "("; drawn.corners.push_back(corner))
          port.add(to_real(corner = point(corner)));
        for (const Rect& box : drawn.boxes()) shapes.push_back({layer, box});
      } else if (same_word(word, "NET")) {
        pin.net = tokens_.next();
      } else if (is_one_of(word, "PLACED", "FIXED", "COVER")) {
        location = {point(), is_one_of(tokens_.peek(), "+", ";") ? Orient::N : orient()};
      } else if (same_word(word, "DIRECTION")) {
        pin.direction = lef::direction_named(tokens_.next());
      } else if (same_word(word, "USE")) {
        pin.is_supply = is_one_of(tokens_.next(), "POWER", "GROUND");
      }
      if (is_one_of(word, "PORT", "LAYER", "POLYGON", "VIA", "UNPLACED"))
        pin.unplaced_texts.push_back(text_since(plus));
    });
    end_port();
    if (pin.position) pin.unplaced_texts = {};
    pin.semicolon = tokens_.last();
  }

  Net net_with_connections() {
    Net net{.name = tokens_.next(), .first_connection = file_.connections.size()};
    while (tokens_.accept("(")) {
      file_.connections.push_back({tokens_.next(), tokens_.next()});
      if (tokens_.accept("+")) tokens_.next();
      tokens_.expect(")");
    }
    net.connection_count = file_.connections.size() - net.first_connection;
    return net;
  }

  void read_use(Net& net) {
    if (is_one_of(tokens_.next(), "POWER", "GROUND"))
      net.level = same_word(tokens_.last(), "POWER");
  }

  void read_net() {
    Net net = net_with_connections();
    read_options([&](std::string_view word) {
      if (same_word(word, "USE")) read_use(net);
      if (same_word(word, "WEIGHT")) net.weight = number_up_to(max_net_weight, "the weight");
    });
    if (!same_word(net.name, "MUSTJOIN")) (net.level ? file_.supplies : file_.nets).push_back(net);
  }

  /// From its layer up to the next NEW, or the next option that is not its own.
  void read_special_wire(Net& net) {
    const std::string_view layer = tokens_.next();
    const Coord half = (coordinate() + 1) / 2;
    std::optional<Point> last;
    Coord last_extension = 0;
    while (!is_one_of(tokens_.peek(), "NEW", ";", "-")) {
      if (tokens_.peek() == "+") {
        Tokens ahead = tokens_;
        ahead.next();
        if (last || !is_one_of(ahead.peek(), "SHAPE", "STYLE", "MASK")) return;
      }
      if (tokens_.next() != "(") continue;
      const Point at{tokens_.accept("*") ? last.value_or(Point{}).x : coordinate(),
                     tokens_.accept("*") ? last.value_or(Point{}).y : coordinate()};
      const Coord extension = tokens_.peek() == ")" ? 0 : coordinate();
      tokens_.expect(")");
      const auto end = [&](Point point, Coord by) {
        return grown(Rect::at(point, {}),
                     at.y == last->y ? Margins{by, half, by, half} : Margins{half, by, half, by});
      };
      if (last && half > 0 && at != last)
        net.wires.push_back({layer, hull(end(*last, last_extension), end(at, extension))});
      last = at;
      last_extension = extension;
    }
  }

  void read_special_net() {
    Net net = net_with_connections();
    read_options([&](std::string_view word) {
      if (same_word(word, "USE")) read_use(net);
      if (same_word(word, "SHIELD")) tokens_.next();
      if (is_one_of(word, "ROUTED", "FIXED", "COVER", "SHIELD") &&
          !is_one_of(tokens_.peek(), "+", ";")) {
        do read_special_wire(net);
        while (tokens_.accept("NEW"));
      }
      if (!is_one_of(word, "RECT", "POLYGON")) return;
      const std::string_view layer = tokens_.next();
      while (!is_one_of(tokens_.peek(), "(", ";")) tokens_.next();
      for (const Rect& box : shape().boxes()) net.wires.push_back({layer, box});
    });
    file_.supplies.push_back(std::move(net));
  }

  void read_blockage() {
    Blockage& blockage = file_.blockages.emplace_back(Blockage{tokens_.next()});
    blockage.is_placement = same_word(blockage.start, "PLACEMENT");
    if (!blockage.is_placement) blockage.layer = tokens_.next();
    while (tokens_.next() != ";") {
      const std::string_view word = tokens_.last();
      require_same_entry();
      if (same_word(word, "SOFT")) {
        blockage.open_share = 0;
        blockage.is_soft = true;
      }
      if (is_one_of(word, "PUSHDOWN", "SLOTS", "FILLS", "EXCEPTPGNET"))
        blockage.attributes.emplace_back(word, 0);
      if (is_one_of(word, "SPACING", "DESIGNRULEWIDTH"))
        blockage.attributes.emplace_back(word, coordinate());
      if (same_word(word, "PARTIAL")) blockage.open_share = number_up_to(100, "the density") / 100;
      if (same_word(word, "COMPONENT")) blockage.component = tokens_.next();
      if (is_one_of(word, "RECT", "POLYGON")) blockage.shapes.push_back(shape());
    }
  }

  void read_region() {
    Region& region = file_.regions.emplace_back(Region{tokens_.next()});
    do {
      const Rect one = Rect::at(point(), {});
      region.boxes.push_back(hull(one, Rect::at(point(), {})));
    } while (tokens_.peek() == "(");
    read_options([&](std::string_view word) {
      if (same_word(word, "TYPE")) region.type = tokens_.next();
    });
  }

  void read_group() {
    tokens_.next();
    Group& group = file_.groups.emplace_back();
    while (!is_one_of(tokens_.peek(), "+", ";", "-")) group.patterns.push_back(tokens_.next());
    read_options([&](std::string_view word) {
      if (same_word(word, "REGION")) group.region = tokens_.next();
    });
  }

  const Source& source_;
  Reading& reading_;
  Tokens tokens_;
  File file_;
};

}  // namespace

bool Shape::is_rectilinear() const {
  for (std::size_t at = 0; corners.size() > 2 && at < corners.size(); ++at) {
    const Point step = corners[(at + 1) % corners.size()] - corners[at];
    if (step.x != 0 && step.y != 0) return false;
  }
  return true;
}

std::vector<Rect> Shape::boxes() const {
  if (corners.size() > 2 && is_rectilinear()) return inside_polygon(corners);
  Rect box = corners.empty() ? Rect{} : Rect::at(corners[0], {});
  for (const Point corner : corners) box = hull(box, Rect::at(corner, {}));
  return box.has_area() ? std::vector{box} : std::vector<Rect>{};
}

File parse(const Source& source, Reading& reading) {
  return Parser(source, reading).parse();
}

}  // namespace quoin::def
