// The blockages that a DEF ties to its macros, where the macros now are.
#pragma once

#include "flows/model/result.hpp"
#include "parsers/lefdef/def_circuit.hpp"

namespace quoin {

/// Whether the result has the macro elsewhere than the DEF may have it.
inline bool has_moved(const Result& result, int block) {
  return !result.is_as_read && result.placement().blocks[block].placed &&
         !result.design.blocks[block].fixed;
}

/// A shape of a macro that the DEF does not place has nothing to be measured from, and stays.
inline def::Shape moved_with(const Result& result, int block, def::Shape shape) {
  const auto& position = result.def->macros[block].position;
  if (!position || !has_moved(result, block)) return shape;
  const PlacedBlock from{
      Rect::at(position->corner, oriented(result.design.blocks[block].size, position->orient)),
      position->orient};
  for (Point& corner : shape.corners)
    corner = result.placement().blocks[block].from_own(from.to_own(Rect::at(corner, {}))).low();
  if (shape.corners.size() == 2) {
    const Rect box = hull(Rect::at(shape.corners[0], {}), Rect::at(shape.corners[1], {}));
    shape.corners = {box.low(), box.high()};
  }
  return shape;
}

}  // namespace quoin
