#include "parsers/liberty/boolean_function.hpp"

namespace quoin::liberty {
namespace {

constexpr std::size_t most_inputs = 12;
constexpr std::size_t rows_per_word = 64;

/// Works on 64 rows of the table at once.
class Evaluator {
 public:
  Evaluator(std::string_view expression, std::span<const TimingPin> pins)
      : expression_(expression), pins_(pins) {}

  std::optional<TruthTable> run() && {
    // The first word shows how many inputs there are.
    const auto rows = [&] { return std::size_t{1} << table_.inputs.size(); };
    for (; table_.values.size() < rows(); ++word_) {
      rest_ = expression_;
      const std::uint64_t values = sum();
      if (!is_good_ || peek() != '\0') return std::nullopt;
      for (std::size_t row = 0; row < std::min(rows(), rows_per_word); ++row)
        table_.values.push_back((values >> row & 1U) != 0);
    }
    return std::move(table_);
  }

 private:
  static constexpr std::array<std::uint64_t, 6> columns{0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC,
                                                        0xF0F0F0F0F0F0F0F0, 0xFF00FF00FF00FF00,
                                                        0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};
  static constexpr int most_depth = 100;

  char peek() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n\\"), rest_.size()));
    return rest_.empty() || !is_good_ ? '\0' : rest_[0];
  }
  bool accept(std::string_view marks) {
    const bool is_next = marks.find(peek()) != std::string_view::npos;
    if (is_next) rest_.remove_prefix(1);
    return is_next;
  }

  std::uint64_t sum() {
    std::uint64_t value = product();
    while (accept("+|")) value |= product();
    return value;
  }
  /// A mere space is an AND too.
  std::uint64_t product() {
    std::uint64_t value = parity();
    while (accept("&*") ||
           (peek() != '\0' && std::string_view("+|)").find(peek()) == std::string_view::npos))
      value &= parity();
    return value;
  }
  std::uint64_t parity() {
    std::uint64_t value = factor();
    while (accept("^")) value ^= factor();
    return value;
  }
  std::uint64_t factor() {
    is_good_ = is_good_ && ++depth_ <= most_depth;
    std::uint64_t value = 0;
    if (accept("!")) {
      value = ~factor();
    } else if (accept("(")) {
      value = sum();
      is_good_ = accept(")");
    } else {
      value = input();
    }
    while (accept("'")) value = ~value;
    --depth_;
    return value;
  }
  std::uint64_t input() {
    const std::string_view name = rest_.substr(0, rest_.find_first_of(" \t\r\n\\!'^&*+|()"));
    rest_.remove_prefix(name.size());
    if (name == "0" || name == "1") return name == "1" ? ~std::uint64_t{0} : 0;
    const auto pin =
        static_cast<int>(std::ranges::find(pins_, name, &TimingPin::name) - pins_.begin());
    const auto place =
        static_cast<std::size_t>(std::ranges::find(table_.inputs, pin) - table_.inputs.begin());
    if (place == table_.inputs.size()) table_.inputs.push_back(pin);
    is_good_ = is_good_ && pin < std::ssize(pins_) && place < most_inputs;
    if (!is_good_) return 0;
    if (place < columns.size()) return columns[place];
    return (word_ >> (place - columns.size()) & 1U) != 0 ? ~std::uint64_t{0} : 0;
  }

  std::string_view expression_;
  std::string_view rest_;
  std::size_t word_ = 0;
  std::span<const TimingPin> pins_;
  TruthTable table_;
  bool is_good_ = true;
  int depth_ = 0;
};

}  // namespace

std::optional<TruthTable> truth_table(std::string_view expression,
                                      std::span<const TimingPin> pins) {
  return Evaluator(expression, pins).run();
}

}  // namespace quoin::liberty
