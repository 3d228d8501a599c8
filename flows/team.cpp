#include "flows/team.hpp"

#include <fmt/format.h>

#include "floorplan/error.hpp"

namespace quoin {
namespace {

/// The last byte of a letter is this, or else the digit of an exit status.
constexpr char goes_on = '+';

}  // namespace

std::vector<std::string> Team::exchange(std::vector<std::string> messages) {
  for (std::string& message : messages) message += goes_on;
  std::vector<std::string> letters = all_to_all(std::move(messages));
  open(letters);
  if (ending_) throw Disbanded{};
  return letters;
}

std::vector<std::string> Team::share(const std::string& message) {
  return exchange(std::vector(size(), message));
}

void Team::require_same(const std::string& value, std::string_view otherwise) {
  const std::vector<std::string> values = share(value);
  for (int member = 1; member < size(); ++member) {
    if (values[member] != values[0])
      throw InputError(fmt::format("rank {} {} rank 0", member, otherwise));
  }
}

Ending Team::finish(const Ending& own) {
  if (!ending_) {
    std::vector<std::string> letters =
        all_to_all(std::vector(size(), own.message + static_cast<char>('0' + own.status)));
    open(letters);
  }
  return ending_.value_or(own);
}

void Team::open(std::vector<std::string>& letters) {
  for (int member = 0; member < size(); ++member) {
    std::string& letter = letters[member];
    const char mark = letter.back();
    letter.pop_back();
    if (mark == goes_on || (ending_ && ending_->status != 0)) continue;
    const bool names_rank = member > 0 && !letter.empty();
    ending_ = {mark - '0', names_rank ? fmt::format("{} (on rank {})", letter, member) : letter};
  }
}

}  // namespace quoin
