#include "host/parallel/stop.hpp"

#include <atomic>
#include <chrono>
#include <csignal>
#include <limits>

namespace fugacity {
namespace {

std::atomic<bool> requested = false;
std::atomic<bool> signalled = false;
std::atomic<bool> takes_signals = true;
std::atomic<double> deadline = std::numeric_limits<double>::infinity();

double now() { return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count(); }

}  // namespace

void leave_signals_alone() { takes_signals = false; }

void clear_stop() {
  requested = signalled = false;
  deadline = std::numeric_limits<double>::infinity();
}

void stop_on_signals() {
  if (!takes_signals) return;
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { signalled = true; };
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGURG, SIGALRM}) sigaction(signal, &action, nullptr);
  struct sigaction on_hangup {};
  sigaction(SIGHUP, nullptr, &on_hangup);
  if (on_hangup.sa_handler != SIG_IGN) sigaction(SIGHUP, &action, nullptr);
  action.sa_flags = static_cast<int>(SA_RESTART | SA_RESETHAND);
  sigaction(SIGINT, &action, nullptr);
}

void stop_after(double seconds) { deadline = now() + seconds; }
void request_stop() { requested = true; }

bool stop_requested() { return requested || signalled || now() >= deadline; }
bool stopped_by_signal() { return signalled; }

}  // namespace fugacity
