#include "parsers/tcl/trial_run.hpp"

#include <csignal>
#include <fstream>
#include <thread>

#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <tcl.h>
#include <unistd.h>

namespace quoin {
namespace {

constexpr std::chrono::microseconds poll_interval{300};

/// In memory that parent and child share. Only the child sets this pointer.
TrialRun* child_report = nullptr;

[[noreturn]] void end_out_of_memory() {
  child_report->end = TrialRun::End::out_of_memory;
  _exit(0);
}

// NOLINTNEXTLINE(cert-dcl50-cpp): the type is Tcl's
[[noreturn]] void on_panic(const char* /*format*/, ...) {
  end_out_of_memory();
}

void limit_memory(std::size_t more_bytes) {
  std::size_t pages = 0;
  rlimit limit{};
  if (!(std::ifstream("/proc/self/statm") >> pages) || getrlimit(RLIMIT_AS, &limit) != 0) return;
  limit.rlim_cur = std::min<rlim_t>(limit.rlim_cur, pages * sysconf(_SC_PAGESIZE) + more_bytes);
  setrlimit(RLIMIT_AS, &limit);
}

/// The handler needs a stack of its own, as the usual one is then full.
void catch_stack_overflow() {
  static std::array<char, 1 << 16> spare_stack;
  const stack_t stack{.ss_sp = spare_stack.data(), .ss_size = spare_stack.size()};
  sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { end_out_of_memory(); };
  action.sa_flags = SA_ONSTACK;
  sigaction(SIGSEGV, &action, nullptr);
}

[[noreturn]] void run_as_child(const std::function<void(std::size_t&)>& work, TrialRun& report,
                               std::chrono::seconds most_time, std::size_t most_bytes) {
  child_report = &report;
  // So that it ends even if its parent is killed.
  std::signal(SIGALRM, SIG_DFL);
  alarm(static_cast<unsigned>(2 * most_time.count()));
  // What libraries print as they fail is not for the user.
  close(STDERR_FILENO);
  limit_memory(most_bytes);
  catch_stack_overflow();
  Tcl_SetPanicProc(on_panic);
  try {
    work(report.position);
  } catch (...) {
    _exit(0);  // the real run will throw it again
  }
  _exit(0);
}

}  // namespace

TrialRun try_in_child(const std::function<void(std::size_t&)>& work, std::chrono::seconds most_time,
                      std::size_t most_bytes) {
  void* const page =
      mmap(nullptr, sizeof(TrialRun), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (page == MAP_FAILED) return {};
  TrialRun& shared = *new (page) TrialRun;
  const auto deadline = std::chrono::steady_clock::now() + most_time;
  const pid_t child = fork();
  if (child == 0) run_as_child(work, shared, most_time, most_bytes);

  while (child > 0 && waitpid(child, nullptr, WNOHANG) == 0) {
    if (std::chrono::steady_clock::now() > deadline) {
      kill(child, SIGKILL);
      shared.end = TrialRun::End::out_of_time;
    }
    std::this_thread::sleep_for(poll_interval);
  }
  const TrialRun outcome = shared;
  munmap(page, sizeof(TrialRun));
  return outcome;
}

}  // namespace quoin
