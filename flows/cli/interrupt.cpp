#include "flows/cli/interrupt.hpp"

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <mutex>
#include <thread>

#include "flows/writers/common/output_files.hpp"

namespace quoin {
namespace {

struct Interruption {
  std::stop_source source;
  std::atomic<bool> is_expected = false;
};

/// It outlives main(), as the thread that waits for signals does.
Interruption& interruption() {
  static auto* const state = new Interruption;
  return *state;
}

[[noreturn]] void wait_and_end(const sigset_t& signals) {
  int signal = 0;
  sigwait(&signals, &signal);
  const bool stops_first = signal != SIGHUP && interruption().is_expected;
  if (stops_first) interruption().source.request_stop();
  // Tools such as timeout(1) signal both the process and its group, which is still one request.
  const auto first = std::chrono::steady_clock::now();
  while (stops_first && std::chrono::steady_clock::now() - first < std::chrono::milliseconds(100))
    sigwait(&signals, &signal);
  abandon_pending_files();
  if (!stops_first) {
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
    std::raise(signal);
  }
  std::_Exit(128 + signal);
}

}  // namespace

// A signal handler may not touch a stop source, so a thread waits for the signals instead.
void watch_signals() {
  static std::once_flag once;
  std::call_once(once, [] {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    // nohup(1) has it ignored.
    if (struct sigaction action{};
        sigaction(SIGHUP, nullptr, &action) == 0 && action.sa_handler != SIG_IGN)
      sigaddset(&signals, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    std::thread(wait_and_end, signals).detach();
  });
}

std::stop_token stop_on_interrupt() {
  watch_signals();
  interruption().is_expected = true;
  return interruption().source.get_token();
}

}  // namespace quoin
