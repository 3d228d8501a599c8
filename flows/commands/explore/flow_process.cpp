#include "flows/commands/explore/flow_process.hpp"

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "floorplan/support/error.hpp"

namespace quoin {
namespace {

constexpr int poll_milliseconds = 20;
/// From the request to end until the kill.
constexpr int grace_polls = 50;
constexpr int cannot_run_status = 127;

int shell_status(int status) {
  return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

// From here to keep(), all runs in the copy of a process with threads, so it may only call the
// system.

/// False if the kernel does not list them.
bool signal_children(int signal) {
  const int list = open("/proc/thread-self/children", O_RDONLY);
  if (list < 0) return false;
  pid_t child = 0;
  for (char digit = 0; read(list, &digit, 1) == 1;) {
    if (digit == ' ' && child > 0) kill(child, signal);
    child = digit == ' ' ? 0 : 10 * child + (digit - '0');
  }
  close(list);
  return true;
}

void end_descendants(pid_t group) {
  kill(-group, SIGTERM);
  signal_children(SIGTERM);
  for (int polls = 0;; ++polls) {
    pid_t ended = 1;
    while (ended > 0) ended = waitpid(-1, nullptr, WNOHANG);
    if (ended < 0) return;
    if (polls >= grace_polls) {
      kill(-group, SIGKILL);
      if (!signal_children(SIGKILL)) return;
    }
    poll(nullptr, 0, poll_milliseconds);
  }
}

struct ProcessStart {
  std::vector<char*> arguments;
  std::vector<char*> environment;
  const char* folder;
  /// What become the descriptors 0 to 3. The last is the pipe.
  std::array<int, 4> descriptors;
};

[[noreturn]] void keep(ProcessStart& start) {
  constexpr int lifeline = 3;
  setsid();
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  for (int& descriptor : start.descriptors) descriptor = fcntl(descriptor, F_DUPFD, lifeline + 1);
  for (int target = 0; target <= lifeline; ++target) dup2(start.descriptors[target], target);
  closefrom(lifeline + 1);
  const pid_t command = _Fork();
  if (command == 0) {
    setpgid(0, 0);
    close(lifeline);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    for (const int ignored : {SIGXFSZ, SIGPIPE}) std::signal(ignored, SIG_DFL);
    if (chdir(start.folder) == 0)
      execve(start.arguments[0], start.arguments.data(), start.environment.data());
    _exit(cannot_run_status);
  }
  if (command < 0) _exit(cannot_run_status);
  int status = SIGTERM;
  pollfd pipe{lifeline, POLLIN, 0};
  while (waitpid(command, &status, WNOHANG) == 0 && poll(&pipe, 1, poll_milliseconds) <= 0)
    continue;
  end_descendants(command);
  _exit(shell_status(status));
}

char* as_argument(const std::string& text) {
  return const_cast<char*>(text.c_str());
}

}  // namespace

FlowProcess::FlowProcess(const std::vector<std::string>& command,
                         const std::filesystem::path& folder,
                         const std::vector<std::string>& variables,
                         const std::filesystem::path& output, const std::filesystem::path& errors) {
  std::array pipe{-1, -1};
  const bool has_pipe = pipe2(pipe.data(), O_CLOEXEC) == 0;
  constexpr int anew = O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC;
  ProcessStart start{
      .folder = folder.c_str(),
      .descriptors = {open("/dev/null", O_RDONLY | O_CLOEXEC), open(output.c_str(), anew, 0666),
                      open(errors.c_str(), anew, 0666), pipe[0]}};
  std::ranges::transform(command, std::back_inserter(start.arguments), as_argument);
  std::ranges::transform(variables, std::back_inserter(start.environment), as_argument);
  for (char** own = environ; *own != nullptr; ++own) {
    const std::string_view name(*own, std::strcspn(*own, "=") + 1);
    if (std::ranges::none_of(variables,
                             [&](const std::string& given) { return given.starts_with(name); }))
      start.environment.push_back(*own);
  }
  start.arguments.push_back(nullptr);
  start.environment.push_back(nullptr);

  if (has_pipe && std::ranges::min(start.descriptors) >= 0) keeper_ = fork();
  if (keeper_ == 0) keep(start);
  const int error = errno;
  for (const int descriptor : start.descriptors) close(descriptor);
  lifeline_ = pipe[1];
  if (keeper_ > 0) return;
  stop();
  throw InputError({folder.string()},
                   fmt::format("cannot start the flow here: {}", std::strerror(error)));
}

FlowProcess::~FlowProcess() {
  stop();
  if (!status_) waitpid(keeper_, nullptr, 0);
}

void FlowProcess::stop() {
  if (lifeline_ >= 0) close(std::exchange(lifeline_, -1));
}

std::optional<int> FlowProcess::status() {
  if (int status = 0; !status_ && waitpid(keeper_, &status, WNOHANG) != 0)
    status_ = shell_status(status);
  return status_;
}

std::filesystem::path program_named(const std::string& name) {
  const char* path = std::getenv("PATH");
  std::string folders = name.find('/') != std::string::npos
                            ? ":"
                            : std::string(path != nullptr ? path : "/usr/bin") + ":";
  for (std::size_t end = folders.find(':'); end != std::string::npos; end = folders.find(':')) {
    const auto program = std::filesystem::path(folders.substr(0, end)) / name;
    std::error_code ignored;
    if (std::filesystem::is_regular_file(program, ignored) && access(program.c_str(), X_OK) == 0)
      return std::filesystem::absolute(program);
    folders.erase(0, end + 1);
  }
  throw InputError({name}, "there is no such program to run as the flow");
}

}  // namespace quoin
