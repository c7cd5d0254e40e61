#include "host/parallel/progress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include "host/parallel/ranks.hpp"

namespace fugacity {

namespace {

constexpr std::string_view kProgressFile = ".progress";
JobProgress* current_job = nullptr;

}  // namespace

std::string duration_text(double seconds) {
  constexpr double kMinute = 60;
  constexpr double kHour = 60 * kMinute;
  constexpr double kDay = 24 * kHour;
  if (seconds < 100) return fmt::format("{:.0f} s", seconds);
  if (seconds < 100 * kMinute) return fmt::format("{:.0f} min", seconds / kMinute);
  if (seconds < 2 * kDay) return fmt::format("{:.1f} h", seconds / kHour);
  return fmt::format("{:.1f} days", seconds / kDay);
}

JobProgress::JobProgress(const std::filesystem::path& directory, int shard)
    : file_(directory / fmt::format("{}{}", kProgressFile, shard)) {
  current_job = this;
}

JobProgress::~JobProgress() {
  current_job = nullptr;
  show_status("");
  std::error_code ignored;
  if (ranks::rank() == 0) std::filesystem::remove(file_, ignored);
}

std::optional<double> seconds_left_in(const std::filesystem::path& directory) {
  std::optional<double> longest;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(directory, ignored)) {
    double seconds = 0;
    if (!entry.path().filename().string().starts_with(kProgressFile) || !(std::ifstream(entry.path()) >> seconds))
      continue;
    const std::chrono::duration<double> age = std::chrono::file_clock::now() - entry.last_write_time(ignored);
    if (seconds >= age.count()) longest = std::max(longest.value_or(0), seconds - age.count());
  }
  return longest;
}

Progress::Progress(std::string label, double total) : label_(std::move(label)), total_(total) {}

Progress::~Progress() {
  if (current_job == nullptr) show_status("");
}

void Progress::advance(double units, const std::string& detail) {
  constexpr double kStatusPause = 0.2;
  constexpr double kShortestPause = 5;
  constexpr double kLongestPause = 300;
  constexpr int kBarWidth = 20;
  const std::lock_guard lock(mutex_);
  done_ += units;
  const double elapsed = watch_.seconds();
  if (done_ >= total_) return notify_log(fmt::format("{}: done in {}", label_, duration_text(elapsed)));
  if (elapsed < std::max(next_status_, kStatusPause)) return;
  next_status_ = elapsed + kStatusPause;
  const double left = elapsed * ((total_ + (current_job != nullptr ? current_job->later_ : 0)) / done_ - 1);
  const double share = 1 - left / (left + (current_job != nullptr ? current_job->watch_.seconds() : elapsed));
  const std::string text = fmt::format("{:.0f} %, about {} left; {}{}{}", std::floor(100 * share), duration_text(left),
                                       label_, detail.empty() ? "" : ": ", detail);
  if (has_status_line() && ranks::rank() == 0)
    show_status(fmt::format("[{:<{}}] {}", std::string(static_cast<int>(kBarWidth * share), '#'), kBarWidth, text));
  if (elapsed < std::max(next_report_, 1.0)) return;
  next_report_ = elapsed + std::clamp(elapsed / 10, kShortestPause, kLongestPause);
  notify_log(text);
  // It is only a courtesy, so a failure to write does not matter.
  if (current_job != nullptr && ranks::rank() == 0) std::ofstream(current_job->file_) << left << '\n';
}

}  // namespace fugacity
