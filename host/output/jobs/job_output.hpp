// The result of each job as JSON and as text. The command line and Python give the same.
#pragma once

#include "host/campaign/jobs/analyze.hpp"
#include "host/campaign/jobs/measure.hpp"
#include "host/campaign/jobs/run.hpp"
#include "host/campaign/jobs/status.hpp"
#include "host/output/results_output.hpp"

namespace fugacity {

JsonAndText output_of(const ChainStatus& chains);
JsonAndText output_of(const Generated& generated);
JsonAndText output_of(const JobForecast& forecast);
/// What `measure` has found among the files. The text has at most about twenty lines, and the JSON is complete.
JsonAndText output_of(const FileSurvey& survey);
/// `measure`, with the result of each configuration.
JsonAndText measure_output(const MeasureRequest& request, const Settings& settings, const Job& job);
/// `is_full` puts the summary of each ensemble's chains before the table.
JsonAndText output_of(const Status& whole, bool is_full);

/// Tells the user on standard error what `measure` has found.
void announce_survey(const FileSurvey& survey);

/// Sets the key "finished", and says in the text if the job was stopped before its end.
void note_completion(JsonAndText& output, bool is_finished);

/// Sets the key "report", and begins the text with the page's path and the warnings. A list of figures replaces the
/// text.
void add_report(JsonAndText& output, const WrittenReport& report);

/// The options of `run` for its figures. It takes no names, since a wrong one would show only after the work.
Options run_figure_options(FigureOptions& figures);

/// `run`, with its report in the directory report/ of the job.
JsonAndText run_and_report(const std::vector<Settings>& ensembles, const Job& job, Verbosity verbosity,
                           const FigureOptions& figures = {});

struct ReportRequest {
  AnalysisRequest analysis{};
  std::filesystem::path output{};
  std::optional<std::string> title{};
  FigureOptions figures{};
};

/// The options of `report`. They write into the request, which must outlive them.
Options options_of(ReportRequest& request);

/// `analyze`, with a report that also shows the chains in and below the request's paths.
JsonAndText analyze_and_report(const ReportRequest& request);

}  // namespace fugacity
