// The processes that share one run. Usually there is just this one.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace quoin {

struct Ending {
  /// The program's exit status.
  int status = 0;
  std::string message;
};

/// Thrown at a rank that is still at work when another has ended.
struct RankEnded {};

/// Ranks meet only in exchanges, in which all take part. A rank that ends, well or badly, says
/// so in one last exchange, so nobody is ever left waiting.
class Communicator {
 public:
  Communicator() = default;
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  virtual ~Communicator() = default;

  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }
  /// The leader alone prints and writes.
  bool leads() const { return rank() == 0; }

  /// Sends each rank its message, and returns the message from each.
  std::vector<std::string> exchange(std::vector<std::string> messages);
  std::vector<std::string> share(const std::string& message);
  /// Throws InputError, "rank N `otherwise` rank 0", unless all ranks pass the same `value`.
  void require_same(const std::string& value, std::string_view otherwise);

  /// Each rank calls this last, and all get the same: the first failure, if there is one.
  Ending finish(const Ending& own);

 private:
  virtual std::vector<std::string> all_to_all(std::vector<std::string> messages) {
    return messages;
  }
  /// Notes the endings among `received`, and leaves of the others just the message.
  void open(std::vector<std::string>& received);

  std::optional<Ending> ending_;
};

}  // namespace quoin
