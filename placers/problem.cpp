#include "placers/problem.hpp"

#include <cmath>

namespace quoin {

double Problem::mean_side() const {
  return std::max(1.0, std::sqrt(static_cast<double>(design.block_area()) / std::max(1, size())));
}

}  // namespace quoin
