// Runs a command of the user's so that nothing that it starts outlives it, or us.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

namespace quoin {

/// A small process of ours stands between. It adopts whatever the command leaves behind, and ends
/// it all when the command ends, or when its pipe to us closes, however that comes about.
class FlowProcess {
 public:
  /// `command[0]` is a path. `variables` join our own environment. Throws InputError.
  FlowProcess(const std::vector<std::string>& command, const std::filesystem::path& folder,
              const std::map<std::string, std::string>& variables,
              const std::filesystem::path& output, const std::filesystem::path& errors);
  FlowProcess(const FlowProcess&) = delete;
  FlowProcess& operator=(const FlowProcess&) = delete;
  /// Ends it, and waits for that.
  ~FlowProcess();

  /// Asks it to end, and after a moment makes it.
  void stop();
  /// Once it has ended: its exit status, or 128 and the signal, as a shell has it.
  std::optional<int> status();

 private:
  pid_t keeper_ = -1;
  int lifeline_ = -1;
  std::optional<int> status_;
};

/// Where a shell would find it from here. Throws InputError if it cannot be run.
std::filesystem::path program_named(const std::string& name);

}  // namespace quoin
