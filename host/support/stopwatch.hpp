// Wall-clock time.
#pragma once

#include <chrono>

namespace fugacity {

/// Measures the time since its construction.
class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

template <class Job>
double seconds_for(const Job& job) {
  const Stopwatch watch;
  job();
  return watch.seconds();
}

}  // namespace fugacity
