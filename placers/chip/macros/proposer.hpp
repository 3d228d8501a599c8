// Draws the arrangements that the search judges: fresh ones, and changes of one that it has.
#pragma once

#include "placers/chip/coarse/coarse_search.hpp"
#include "placers/chip/estimate/estimator.hpp"
#include "placers/chip/macros/rearranger.hpp"

namespace quoin {

class Proposer {
 public:
  Proposer(const Problem& problem, const Estimator& estimator);

  /// The kinds of start take turns by `index`. `best` may be null. The result need not be legal.
  Macros start(int index, const Layout* best, Worker& worker) const;
  /// Nothing if some macro finds no room.
  std::optional<Macros> change(const Layout& layout, Worker& worker) const;

 private:
  Layout spread_start(Worker& worker) const;
  std::optional<Macros> annealed(const Layout& layout, double memory, Worker& worker) const;
  std::optional<Macros> relaxed(const Layout& layout, Worker& worker) const;

  const Problem& problem_;
  /// With the soft rules for edges as hard ones, for as long as macros may overlap.
  Problem held_;
  const Estimator& estimator_;
  Rearranger rearranger_;
  CoarseSearch coarse_;
};

}  // namespace quoin
