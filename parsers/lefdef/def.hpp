// The part of DEF 5.6 to 5.8 that macro placement needs, as views into the file's text.
// Lengths are in the file's database units.
#pragma once

#include <optional>
#include <vector>

#include "parsers/common/reading.hpp"

namespace quoin::def {

struct Position {
  Point corner;
  Orient orient = Orient::N;
};

struct Component {
  std::string_view name;
  std::string_view master;
  std::optional<Position> position;
  /// FIXED or COVER.
  bool fixed = false;
  bool is_cover = false;
  std::optional<Margins> halo;
  bool is_halo_soft = false;
  std::string_view region;
  /// "PLACED ( x y ) N" and "l b r t" as written, if they are, and the final ";".
  std::string_view status_text;
  std::string_view halo_text;
  std::string_view semicolon;
};

struct Row {
  std::string_view site;
  Position first;
  /// How many sites follow the first, and how far apart. Without a step they abut.
  Point repeats;
  std::optional<Point> step;
  std::string_view name;
  /// From its keyword to its ";".
  std::string_view text;
};

struct TrackSet {
  std::string_view layer;
  Axis axis;
  Tracks tracks;
};

struct Region {
  std::string_view name;
  std::vector<Rect> boxes;
  std::string_view type;
};

struct Group {
  std::vector<std::string_view> patterns;
  std::string_view region;
};

/// A RECT's two corners or a POLYGON's many, and the text that they came from.
struct Shape {
  std::vector<Point> corners;
  std::string_view text;

  bool is_rectilinear() const;
  /// A polygon with a slanting edge takes its bounding box.
  std::vector<Rect> boxes() const;
};

struct Blockage {
  std::string_view start;
  bool is_placement = false;
  /// Of a routing blockage.
  std::string_view layer;
  /// Set for SOFT and PARTIAL: the share that cells may fill.
  std::optional<double> open_share;
  std::string_view component;
  bool is_soft = false;
  /// PUSHDOWN, SPACING and the like, each with its number if it has one.
  std::vector<std::pair<std::string_view, Coord>> attributes;
  std::vector<Shape> shapes;
};

struct Metal {
  std::string_view layer;
  Rect box;
};

struct IoPin {
  std::string_view name;
  /// The middle of its first placed port's shapes.
  std::optional<RealPoint> position;
  /// Of that port's first shape.
  std::string_view layer;
  Direction direction = Direction::inout;
  bool is_supply = false;
  /// Its "+ LAYER ..." and "+ UNPLACED" as written, if it has them but no position; and the final
  /// ";".
  std::vector<std::string_view> unplaced_texts;
  std::string_view semicolon;
  std::string_view net;
  /// Of all its placed ports.
  std::vector<Metal> shapes;
};

struct Connection {
  std::string_view owner;
  std::string_view pin;
};

struct Net {
  std::string_view name;
  double weight = 1;
  std::size_t first_connection = 0;
  std::size_t connection_count = 0;
  /// True for power, and false for ground.
  std::optional<bool> level;
  /// Only of a special net, and without its vias.
  std::vector<Metal> wires;
};

struct Section {
  std::string_view keyword;
  std::string_view count;
  /// The END of its last line.
  std::string_view end;
  std::int64_t entry_count = 0;
};

struct File {
  std::string_view design;
  Coord units = 0;
  char divider = '/';
  std::string_view bus_delimiters = "[]";
  Shape die;
  std::vector<Row> rows;
  std::vector<TrackSet> tracks;
  std::vector<Region> regions;
  std::vector<Component> components;
  std::vector<IoPin> pins;
  std::vector<Blockage> blockages;
  std::vector<Net> nets;
  /// Power, ground and special nets, which are not among those.
  std::vector<Net> supplies;
  std::vector<Connection> connections;
  std::vector<Group> groups;
  std::vector<Section> sections;
  /// The END of END DESIGN.
  std::string_view end;
};

File parse(const Source& source, Reading& reading);

}  // namespace quoin::def
