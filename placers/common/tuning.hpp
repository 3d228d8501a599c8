// Lets a benchmark vary the algorithms' parameters without a rebuild, as in
// QUOIN_TUNING="searching.start_share=0.3 searching.patience=0.5". They are not users' options.
#pragma once

#include <string_view>

namespace quoin {

/// Initialises a member of a parameter struct, of which there is one constant instance.
class Tuned {
 public:
  Tuned(std::string_view name, double usual) noexcept;

  template <class Number>
  operator Number() const noexcept {
    return static_cast<Number>(value_);
  }

 private:
  double value_;
};

/// Throws InputError if QUOIN_TUNING has anything but known names, each with a number.
void check_tuning();

}  // namespace quoin
