// Threads within one rank.
#pragma once

#include <future>
#include <vector>

namespace fugacity {

/// Runs job(0) to job(count - 1), each on a thread of its own. Waits for all, and passes on the first one's exception.
template <class Job>
void on_threads(std::size_t count, const Job& job) {
  std::vector<std::future<void>> threads(count);
  for (std::size_t i = 0; i < count; ++i) threads[i] = std::async(std::launch::async, [&job, i] { job(i); });
  for (auto& thread : threads) thread.get();
}

}  // namespace fugacity
