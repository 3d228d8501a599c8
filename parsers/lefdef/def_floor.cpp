#include "parsers/lefdef/def_floor.hpp"

#include "floorplan/geometry/region.hpp"

namespace quoin {
namespace {

void read_rows(const def::File& file, const Source& source, LibraryBuilder& library, Chip& chip) {
  std::vector<Rect> rows;
  for (const def::Row& row : file.rows) {
    const SiteId id = library.site(row.site);
    const Rect site =
        Rect::at(row.first.corner, oriented(chip.library.sites[id].size, row.first.orient));
    const Point step = row.step.value_or(site.high() - site.low());
    const Point span{row.repeats.x * step.x, row.repeats.y * step.y};
    if (std::min(span.x, span.y) < 0 || std::max(span.x, span.y) > max_coord)
      source.fail(row.site, "the row's length is negative or beyond the limit");
    if (chip.library.sites[id].is_pad || !site.has_area()) continue;
    const Rect& first = chip.floor.first_site;
    if (rows.empty() || std::pair(site.bottom, site.top) < std::pair(first.bottom, first.top))
      chip.floor.first_site = site;
    rows.push_back(hull(site, site.moved(span)));
    chip.floor.row_height =
        rows.size() == 1 ? site.height() : std::min(chip.floor.row_height, site.height());
  }

  chip.floor.rows = united(rows);
}

void read_tracks(const def::File& file, const LibraryBuilder& library, Chip& chip) {
  chip.floor.tracks.resize(chip.library.layers.size());
  for (const def::TrackSet& set : file.tracks) {
    const LayerId layer = library.layer(set.layer);
    if (layer && chip.library.layers[layer].axis == set.axis)
      chip.floor.tracks[layer].push_back(set.tracks);
  }
}

}  // namespace

void read_floor(const def::File& file, const Source& source, LibraryBuilder& library, Chip& chip,
                Constraints& constraints) {
  read_rows(file, source, library, chip);
  read_tracks(file, library, chip);
  Floor& floor = chip.floor;
  const std::vector<Rect> die = file.die.boxes();
  if (die.empty() && !file.die.corners.empty())
    source.fail(file.die.text, "DIEAREA encloses no area");
  if (die.empty() && floor.rows.empty()) return;
  floor.die = hull(die.empty() ? floor.rows : die);
  const Rect core = floor.rows.empty() ? floor.die : intersection(hull(floor.rows), floor.die);
  if (!core.has_area()) source.fail(file.rows[0].site, "the rows lie outside DIEAREA");
  constraints.outline = core;
  if (die.size() > 1) floor.outside_die = uncovered(floor.die, die);
  if (die.size() > 1)
    constraints.rules.push_back({.kind = Blockage{uncovered(core, die), "the edge of the die"},
                                 .origin = source.origin_of(file.die.text)});
}

}  // namespace quoin
