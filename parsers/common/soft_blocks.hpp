// Soft blocks as a user states them, and the grid that they need.
#pragma once

#include "parsers/common/reading.hpp"

namespace quoin {

class SoftBlockReader {
 public:
  explicit SoftBlockReader(const Reading& reading) : reading_(reading) {}

  /// `area` is in the input's units. The two aspect ratios may come in either order.
  SoftShape shape(std::string_view name, double area, double one_aspect, double other_aspect,
                  const Origin& origin);
  std::int64_t count() const { return std::ssize(areas_); }
  /// Call after the last shape.
  void refine_grid();

 private:
  const Reading& reading_;
  std::vector<double> areas_;
};

}  // namespace quoin
