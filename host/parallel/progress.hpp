// Tells the user on standard error how far the work has come.
#pragma once

#include <mutex>
#include <string>

#include "host/support/notify.hpp"
#include "host/support/stopwatch.hpp"

namespace fugacity {

/// Such as "42 s", "7 min" or "3.5 h".
std::string duration_text(double seconds);

/// Counts units of about equal cost, and prints the share done and the time left, ever less often.
class Progress {
 public:
  Progress(std::string label, double total);
  /// Threads may call this at the same time.
  void advance(double units, const std::string& detail = "");

 private:
  std::string label_;
  double total_;
  double done_ = 0;
  double next_report_ = 0;
  Stopwatch watch_;
  std::mutex mutex_;
};

}  // namespace fugacity
