#include "flows/ranks/communicator.hpp"

#include <fmt/format.h>

#include "floorplan/support/error.hpp"

namespace quoin {
namespace {

/// The last byte of a message is this, or else the digit of an exit status.
constexpr char goes_on = '+';

}  // namespace

std::vector<std::string> Communicator::exchange(std::vector<std::string> messages) {
  for (std::string& message : messages) message += goes_on;
  std::vector<std::string> received = all_to_all(std::move(messages));
  open(received);
  if (ending_) throw RankEnded{};
  return received;
}

std::vector<std::string> Communicator::share(const std::string& message) {
  return exchange(std::vector(size(), message));
}

void Communicator::require_same(const std::string& value, std::string_view otherwise) {
  const std::vector<std::string> values = share(value);
  for (int peer = 1; peer < size(); ++peer) {
    if (values[peer] != values[0])
      throw InputError(fmt::format("rank {} {} rank 0", peer, otherwise));
  }
}

Ending Communicator::finish(const Ending& own) {
  if (!ending_) {
    std::vector<std::string> received =
        all_to_all(std::vector(size(), own.message + static_cast<char>('0' + own.status)));
    open(received);
  }
  return ending_.value_or(own);
}

void Communicator::open(std::vector<std::string>& received) {
  for (int peer = 0; peer < size(); ++peer) {
    std::string& message = received[peer];
    const char mark = message.back();
    message.pop_back();
    if (mark == goes_on || (ending_ && ending_->status != 0)) continue;
    const bool names_rank = peer > 0 && !message.empty();
    ending_ = {mark - '0', names_rank ? fmt::format("{} (on rank {})", message, peer) : message};
  }
}

}  // namespace quoin
