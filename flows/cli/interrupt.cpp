#include "flows/cli/interrupt.hpp"

#include <csignal>
#include <cstdlib>
#include <thread>

namespace quoin {

namespace {

// A signal handler may not touch a stop source, so a thread waits for the signals instead.
std::stop_token watch_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);

  const std::stop_source source;
  std::thread([signals, source] {
    int signal = 0;
    sigwait(&signals, &signal);
    source.request_stop();
    // Tools such as timeout(1) signal both the process and its group, which is still one request.
    const auto first = std::chrono::steady_clock::now();
    while (std::chrono::steady_clock::now() - first < std::chrono::milliseconds(100))
      sigwait(&signals, &signal);
    std::_Exit(128 + signal);
  }).detach();
  return source.get_token();
}

}  // namespace

std::stop_token stop_on_interrupt() {
  static const std::stop_token token = watch_signals();
  return token;
}

}  // namespace quoin
