// What all the readers of one run share: the database grid and the list of warnings.
#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "constraints/rules/constraints.hpp"
#include "floorplan/netlist/earlier_placement.hpp"
#include "parsers/io/source.hpp"

namespace quoin {

struct DefOriginal;

/// A design, with the constraints that its own files state.
struct Circuit {
  Design design;
  Constraints constraints;
  /// Where the design's own files have the blocks and cells. Empty if they do not say.
  Placement placement;
  /// Set when the design is a DEF, so that it can be written back.
  std::shared_ptr<const DefOriginal> def;
  /// The container or bins of a list of rectangles. A strip has no height.
  std::vector<BinType> stock;
};

class Reading {
 public:
  /// Runs `read(reading)` on the coarsest grid that holds all its lengths exactly. A length that
  /// falls between two steps starts it again on a finer grid, which can happen only a few times.
  template <class Read>
  static auto on_exact_grid(const Read& read) {
    for (Reading start(1);;) {
      try {
        Reading reading = start;
        return read(reading);
      } catch (const Restart& restart) {
        start.steps_ = restart.steps;
        start.covers_as_macros_.insert(restart.covers.begin(), restart.covers.end());
      }
    }
  }

  /// An instance of a COVER master is a cell, unless a rule or a placement places it. That shows
  /// only once the design is built, so restart_for_covers() then has it built again.
  void place_cover(const std::string& name) { wanted_covers_.insert(name); }
  void restart_for_covers() const;
  bool is_macro(std::string_view cover) const { return covers_as_macros_.contains(cover); }

  Units units() const { return {steps_}; }
  /// Makes the grid a multiple of `steps` to the unit.
  void require_steps(Coord steps) const;

  /// Halves the grid step, if the grid may get finer.
  void halve_steps() const;
  /// For a format that states its grid. Lengths between its steps are rounded from now on.
  void fix_steps(Coord steps) {
    steps_ = steps;
    is_fixed_ = true;
  }

  /// A value in the input's units, on the grid.
  Coord scale(double value, const Origin& origin, std::string_view what);
  /// A position on the grid.
  Coord coordinate(const Source& source, std::string_view word, std::string_view what);
  /// The same, but not negative.
  Coord length(const Source& source, std::string_view word, std::string_view what);
  /// A position in database units that need not be on the grid.
  double off_grid(double value, const Origin& origin, std::string_view what) const;
  double off_grid(const Source& source, std::string_view word, std::string_view what) const;

  void warn(const Origin& origin, const std::string& message);
  const std::vector<Warning>& warnings() const { return warnings_; }

 private:
  using Names = std::set<std::string, std::less<>>;
  struct Restart {
    Coord steps;
    Names covers;
  };
  explicit Reading(Coord steps) : steps_(steps) {}

  Coord steps_;
  bool is_fixed_ = false;
  bool has_rounded_ = false;
  Names wanted_covers_;
  Names covers_as_macros_;
  std::vector<Warning> warnings_;
};

/// Refuses a design whose blocks cannot lie within the largest coordinates.
void require_sane_area(const Design& design, const Origin& origin);

}  // namespace quoin
