#include "flows/commands/explore/flow_process.hpp"

#include <array>
#include <csignal>
#include <system_error>
#include <utility>

#include <boost/process/args.hpp>
#include <boost/process/child.hpp>
#include <boost/process/env.hpp>
#include <boost/process/exe.hpp>
#include <boost/process/extend.hpp>
#include <boost/process/io.hpp>
#include <boost/process/search_path.hpp>
#include <boost/process/start_dir.hpp>
#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "floorplan/support/error.hpp"

namespace quoin {
namespace {

namespace process = boost::process;

constexpr int poll_milliseconds = 20;
/// From the request to end until the kill.
constexpr int grace_polls = 50;
constexpr int cannot_run_status = 127;

int shell_status(int status) {
  return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

// From here to split_off_keeper(), all runs in the copy of a process with threads, so it may only
// call the system.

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

/// Returns only in the process that is to become the command. Its parent stays, as the keeper.
void split_off_keeper(int lifeline) {
  setsid();
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  const pid_t command = _Fork();
  if (command == 0) {
    setpgid(0, 0);
    close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    for (const int ignored : {SIGXFSZ, SIGPIPE}) std::signal(ignored, SIG_DFL);
    return;
  }
  if (command < 0) _exit(cannot_run_status);
  dup2(lifeline, STDIN_FILENO);
  closefrom(STDIN_FILENO + 1);
  int status = SIGTERM;
  pollfd pipe{STDIN_FILENO, POLLIN, 0};
  while (waitpid(command, &status, WNOHANG) == 0 && poll(&pipe, 1, poll_milliseconds) <= 0)
    continue;
  end_descendants(command);
  _exit(shell_status(status));
}

}  // namespace

FlowProcess::FlowProcess(const std::vector<std::string>& command,
                         const std::filesystem::path& folder,
                         const std::map<std::string, std::string>& variables,
                         const std::filesystem::path& output,
                         const std::filesystem::path& errors) try {
  process::environment environment = boost::this_process::environment();
  for (const auto& [name, value] : variables) environment[name] = value;
  // Boost writes over a file without emptying it.
  for (const std::filesystem::path& log : {output, errors}) std::filesystem::remove(log);
  process::pipe lifeline;
  process::child keeper(
      process::exe = command[0], process::args = std::vector(command.begin() + 1, command.end()),
      environment, process::start_dir = folder.string(), (process::std_in < process::null),
      (process::std_out > output.string()), (process::std_err > errors.string()),
      process::extend::on_exec_setup = [&](auto&) { split_off_keeper(lifeline.native_source()); });
  keeper_ = keeper.id();
  keeper.detach();
  lifeline_ = dup(lifeline.native_sink());
} catch (const std::system_error& error) {
  throw InputError({folder.string()}, "cannot start the flow here: " + error.code().message());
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
  const std::filesystem::path program =
      name.find('/') != std::string::npos ? name : process::search_path(name).string();
  if (access(program.c_str(), X_OK) == 0 && std::filesystem::is_regular_file(program))
    return std::filesystem::absolute(program);
  throw InputError({name}, "there is no such program to run as the flow");
}

}  // namespace quoin
