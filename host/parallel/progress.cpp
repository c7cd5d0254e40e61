#include "host/parallel/progress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace fugacity {

std::string duration_text(double seconds) {
  constexpr double kMinute = 60;
  constexpr double kHour = 60 * kMinute;
  constexpr double kDay = 24 * kHour;
  if (seconds < 100) return fmt::format("{:.0f} s", seconds);
  if (seconds < 100 * kMinute) return fmt::format("{:.0f} min", seconds / kMinute);
  if (seconds < 2 * kDay) return fmt::format("{:.1f} h", seconds / kHour);
  return fmt::format("{:.1f} days", seconds / kDay);
}

Progress::Progress(std::string label, double total) : label_(std::move(label)), total_(total) {}

void Progress::advance(double units, const std::string& detail) {
  constexpr double kShortestPause = 5;
  constexpr double kLongestPause = 300;
  const std::lock_guard lock(mutex_);
  done_ += units;
  const double elapsed = watch_.seconds();
  if (done_ >= total_) {
    notify(fmt::format("{}: done in {}", label_, duration_text(elapsed)));
  } else if (elapsed >= std::max(next_report_, 1.0)) {
    next_report_ = elapsed + std::clamp(elapsed / 10, kShortestPause, kLongestPause);
    notify(fmt::format("{}: {:.0f} %, {} remaining{}{}", label_, std::floor(100 * done_ / total_),
                       duration_text(elapsed * (total_ / done_ - 1)), detail.empty() ? "" : "; ", detail));
  }
}

}  // namespace fugacity
