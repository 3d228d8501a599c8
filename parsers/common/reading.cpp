#include "parsers/common/reading.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/format.h>

namespace quoin {
namespace {

/// The finest grid that DEF can express. Every grid of ours divides it.
constexpr Coord finest_steps = 20'000;

bool is_whole(double value) {
  return std::abs(value - std::round(value)) < 1e-6;
}

bool is_in_range(double scaled) {
  return std::abs(scaled) <= double{max_coord};
}

}  // namespace

void Reading::require_steps(Coord steps) const {
  if (!is_fixed_ && steps_ % steps != 0) throw Restart{std::lcm(steps_, steps)};
}

void Reading::restart_for_covers() const {
  if (!std::ranges::includes(covers_as_macros_, wanted_covers_))
    throw Restart{steps_, wanted_covers_};
}

void Reading::halve_steps() const {
  if (finest_steps % (2 * steps_) == 0) require_steps(2 * steps_);
}

Coord Reading::scale(double value, const Origin& origin, std::string_view what) {
  const double scaled = off_grid(value, origin, what);
  if (!is_whole(scaled)) {
    const double finest = value * double{finest_steps};
    require_steps(is_whole(finest) ? finest_steps / std::gcd(std::llround(finest), finest_steps)
                                   : 1000);
    if (!std::exchange(has_rounded_, true)) {
      warn(origin, fmt::format("{} is {}; lengths like this are rounded to a grid of {}", what,
                               value, units().text(1)));
    }
  }
  return std::llround(scaled);
}

Coord Reading::coordinate(const Source& source, std::string_view word, std::string_view what) {
  const double value = source.number(word, what);
  const double scaled = value * static_cast<double>(steps_);
  if (is_in_range(scaled) && is_whole(scaled)) return std::llround(scaled);
  return scale(value, source.origin_of(word), what);
}

Coord Reading::length(const Source& source, std::string_view word, std::string_view what) {
  if (source.number(word, what) < 0) {
    source.fail(word, fmt::format("{} is {}, but cannot be negative", what, word));
  }
  return coordinate(source, word, what);
}

double Reading::off_grid(double value, const Origin& origin, std::string_view what) const {
  const double scaled = value * static_cast<double>(steps_);
  if (is_in_range(scaled)) return scaled;
  throw InputError(origin, fmt::format("{} is {}, beyond the limit of {}", what, value,
                                       units().text(max_coord)));
}

double Reading::off_grid(const Source& source, std::string_view word, std::string_view what) const {
  const double value = source.number(word, what);
  const double scaled = value * static_cast<double>(steps_);
  return is_in_range(scaled) ? scaled : off_grid(value, source.origin_of(word), what);
}

void Reading::warn(const Origin& origin, const std::string& message) {
  constexpr std::size_t most_warnings = 50;
  if (warnings_.size() < most_warnings) {
    warnings_.push_back({origin, message});
  } else if (warnings_.size() == most_warnings) {
    warnings_.push_back({{}, "further warnings are not shown"});
  }
}

void require_sane_area(const Design& design, const Origin& origin) {
  Area room = max_coord * max_coord;
  const auto take = [&](Area area) { room = std::max<Area>(room - area, -1); };
  for (const Block& block : design.blocks) take(block.area());
  for (const Cell& cell : design.cells) take(cell.size.area());
  if (room < 0) {
    throw InputError(origin, "the blocks together have more area than the limit, " +
                                 design.units.text(Size{max_coord, max_coord}));
  }
}

}  // namespace quoin
