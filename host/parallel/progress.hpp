// Tells the user on standard error how far the work has come.
#pragma once

#include <mutex>
#include <string>

#include <filesystem>
#include <optional>
#include "host/support/stopwatch.hpp"
#include "host/support/terminal.hpp"

namespace fugacity {

/// A duration for people, such as "42 s", "7 min" or "3.5 h".
std::string duration_text(double seconds);

/// While it lives, the stages of a job show one progress, with the time left in all.
class JobProgress {
 public:
  /// Keeps the time left in a hidden file of `directory`, for seconds_left_in.
  JobProgress(const std::filesystem::path& directory, int shard);
  JobProgress(const JobProgress&) = delete;
  JobProgress& operator=(const JobProgress&) = delete;
  ~JobProgress();

  /// The work that follows the next stage, in the units of that stage.
  void expect_later(double units) { later_ = units; }

 private:
  friend class Progress;
  std::filesystem::path file_;
  double later_ = 0;
  Stopwatch watch_;
};

/// The longest time left that the jobs in this directory have lately announced.
std::optional<double> seconds_left_in(const std::filesystem::path& directory);

/// Counts units of about equal cost, and shows the share done and the time left: on a terminal in place, and otherwise
/// in lines that come ever less often.
class Progress {
 public:
  Progress(std::string label, double total);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();
  /// Threads may call this at the same time.
  void advance(double units, const std::string& detail = "");

 private:
  std::string label_;
  double total_;
  double done_ = 0;
  double next_report_ = 0;
  double next_status_ = 0;
  Stopwatch watch_;
  std::mutex mutex_;
};

}  // namespace fugacity
