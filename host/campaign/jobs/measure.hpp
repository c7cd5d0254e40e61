// `measure`: the observables of gauge files, ours or outside ones.
#pragma once

#include "host/campaign/file_survey.hpp"
#include "host/campaign/jobs/dry_run.hpp"
#include "host/campaign/jobs/job.hpp"

namespace fugacity {

struct MeasureRequest {
  std::vector<std::filesystem::path> inputs{};  ///< Gauge files, or directories that are searched for them.
  SurveyOptions survey{};
  std::function<void(const FileSurvey&)> before_work{};  ///< Lets a caller say what was found.
};

/// The options for outside fields. They write into `survey` and `job`.
Options options_of(SurveyOptions& survey, Job& job);

struct Measured {
  FileSurvey survey;
  std::optional<JobForecast> forecast;  ///< Only in a dry run, which leaves the members below unset.
  /// The result files of the survey's tasks that exist, each with its content but for the densities. The loops of the
  /// gauge action alone are not stored, and have an empty path.
  std::vector<std::pair<std::filesystem::path, Measurement>> configurations;
  bool is_finished = false;  ///< False after a request to stop.
};

/// Couplings that the settings lack are taken from the files.
Measured measure(const MeasureRequest& request, const Settings& settings, const Job& job);

}  // namespace fugacity
