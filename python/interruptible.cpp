#include "python/interruptible.hpp"

#include <pybind11/pybind11.h>

#include <chrono>
#include <future>
#include <mutex>

#include "cuda/api/errors.hpp"
#include "host/diagnostics/diagnostics.hpp"
#include "host/parallel/ranks.hpp"
#include "host/parallel/stop.hpp"
#include "host/support/interruption.hpp"

namespace fugacity::python {
namespace {

constexpr std::chrono::milliseconds kPause{50};

/// Repeats `has_come`, which may block for a pause, without the GIL. Throws what a signal handler raises in between.
void wait_until(const std::function<bool()>& has_come) {
  for (;;) {
    if (const pybind11::gil_scoped_release release; has_come()) return;
    if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
  }
}

}  // namespace

void run_interruptibly(const std::function<void()>& work) {
  static std::timed_mutex one_job;
  std::unique_lock turn(one_job, std::defer_lock);
  wait_until([&] { return turn.try_lock_for(kPause); });
  leave_signals_alone();
  ranks::work_alone();
  clear_stop();
  forget_warnings();
  is_interrupted = false;

  // Only the main thread runs Python's signal handlers, so the work needs another.
  std::future<void> done = std::async(std::launch::async, work);
  try {
    wait_until([&] { return done.wait_for(kPause) == std::future_status::ready; });
  } catch (const pybind11::error_already_set&) {
    request_stop();
    is_interrupted = true;
    const pybind11::gil_scoped_release release;
    done.wait();
    throw;
  }
  done.get();
}

void Turns::take(const std::function<void()>& work) {
  if (owner_ == std::this_thread::get_id()) throw InputError("a signal handler cannot use an engine that is at work");
  const pybind11::gil_scoped_release release;
  std::unique_lock turn(mutex_, std::defer_lock);
  while (!turn.try_lock_for(kPause)) run_signal_handlers();
  owner_ = std::this_thread::get_id();
  try {
    work();
  } catch (...) {
    owner_ = std::thread::id{};
    throw;
  }
  owner_ = std::thread::id{};
}

void run_signal_handlers() {
  // Another thread may keep the GIL for milliseconds, which is longer than a step of the work.
  thread_local std::chrono::steady_clock::time_point next_look;
  if (std::chrono::steady_clock::now() < next_look) return;
  const pybind11::gil_scoped_acquire acquire;
  next_look = std::chrono::steady_clock::now() + kPause;
  if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
}

}  // namespace fugacity::python
