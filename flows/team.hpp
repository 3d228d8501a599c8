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

/// Thrown at a member that is still at work when another has ended.
struct Disbanded {};

/// Members meet only in exchanges, in which all take part. A member that ends, well or badly, says
/// so in one last exchange, so nobody is ever left waiting.
class Team {
 public:
  Team() = default;
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  virtual ~Team() = default;

  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }
  /// The leader alone prints and writes.
  bool leads() const { return rank() == 0; }

  /// Sends each member its message, and returns the message from each.
  std::vector<std::string> exchange(std::vector<std::string> messages);
  std::vector<std::string> share(const std::string& message);
  /// Throws InputError, "rank N `otherwise` rank 0", unless all members pass the same `value`.
  void require_same(const std::string& value, std::string_view otherwise);

  /// Each member calls this last, and all get the same: the first failure, if there is one.
  Ending finish(const Ending& own);

 private:
  virtual std::vector<std::string> all_to_all(std::vector<std::string> messages) {
    return messages;
  }
  /// Notes the endings among `letters`, and leaves of the others just the message.
  void open(std::vector<std::string>& letters);

  std::optional<Ending> ending_;
};

}  // namespace quoin
