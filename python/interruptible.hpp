// Long work on behalf of Python.
#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <thread>

namespace fugacity::python {

/// Does the work without the GIL, and one piece at a time, since a job owns the devices and the request to stop.
/// If a signal handler raises, as on Ctrl-C, the work stops where nothing is lost, and that exception is thrown.
void run_interruptibly(const std::function<void()>& work);

/// Gives an object to one of Python's threads at a time.
class Turns {
 public:
  /// Waits for this thread's turn, and does the work without the GIL. The work stays on this thread, which keeps its
  /// OpenMP team from call to call. Long work must therefore call run_signal_handlers between its steps.
  void take(const std::function<void()>& work);

 private:
  std::timed_mutex mutex_;
  std::atomic<std::thread::id> owner_;
};

/// Throws what a signal handler raises, as on Ctrl-C. The caller does not hold the GIL, and may call this often.
void run_signal_handlers();

}  // namespace fugacity::python
