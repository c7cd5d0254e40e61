// The output of `run` and `report`, which both write a report.
#include <fmt/ranges.h>

#include <utility>

#include "host/campaign/pack.hpp"
#include "host/campaign/provenance/job_provenance.hpp"
#include "host/io/atomic_file.hpp"
#include "host/output/formats/tables.hpp"
#include "host/output/jobs/job_output.hpp"
#include "host/output/provenance/provenance_output.hpp"
#include "host/output/report/report.hpp"
#include "host/output/report/report_directory.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

std::vector<EnsembleDirectory> directories_with_chains(std::span<const std::filesystem::path> paths) {
  std::vector<EnsembleDirectory> directories;
  for (const auto& path : paths) {
    if (!is_directory(path)) continue;
    for (EnsembleDirectory& found : find_ensembles(path)) {
      const auto same = [&](const EnsembleDirectory& known) { return equivalent(known.path, found.path); };
      if (std::ranges::none_of(directories, same)) directories.push_back(std::move(found));
    }
  }
  return directories;
}

/// One line on the acceptance of all chains, and on their spikes.
std::string acceptance_text(std::span<const ChainStatus> ensembles) {
  std::vector<double> rates;
  int spikes = 0;
  double largest = 0;
  for (const ChainStatus& own : ensembles) {
    if (own.summary.trajectories > 0 && !own.tuned.heat_bath) rates.push_back(std::round(100 * own.summary.acceptance));
    spikes += own.summary.spikes;
    largest = std::max(largest, own.summary.largest_delta_h);
  }
  if (rates.empty()) return "";
  const auto [lowest, highest] = std::ranges::minmax(rates);
  return wrapped(fmt::format("Acceptance: {}{} %{}", lowest == highest ? "" : fmt::format("{} to ", lowest), highest,
                             spikes > 0 ? fmt::format("; {} spike(s), up to dH = {:.3g}", spikes, largest) : ""));
}

/// A line for each figure, under its subject.
JsonAndText list_output(std::span<const ListedFigure> figures) {
  JsonAndText output{Json::array(), ""};
  std::string last_subject;
  for (const auto& [name, title, subject, series] : figures) {
    output.json.push_back({{"name", name}, {"title", title}, {"subject", subject}, {"series", series}});
    if (std::exchange(last_subject, subject) != subject)
      output.text += (output.text.empty() ? "" : "\n") + wrapped(subject + ':');
    output.text += fmt::format("  {:<36} {}\n", name, title);
    if (series.size() > 1) output.text += fmt::format("  {:<36}   series: {}\n", "", fmt::join(series, " "));
  }
  return output;
}

}  // namespace

void add_report(JsonAndText& output, const WrittenReport& report) {
  if (report.page.empty()) {
    const auto [list, lines] = list_output(report.list);
    output.json["report"] = {{"figures", report.figures}, {"list", list}};
    output.text = lines;
    return;
  }
  output.json["report"] = {
      {"page", report.page.string()}, {"figures", report.figures}, {"drawn", report.drawn}, {"shown", report.shown}};
  add_diagnostics(output.json["report"], "warnings", report.warnings);
  std::string text = fmt::format("Report: {}\n", report.page.string());
  for (const std::string& warning : report.warnings) text += fmt::format("Warning: {}.\n", warning);
  output.text = text + (output.text.empty() ? "" : "\n") + output.text;
}

Options run_figure_options(FigureOptions& figures) {
  const auto choose = [&figures](const std::string& text) {
    if (text != kAllNames)
      throw InputError(fmt::format("in a run, {} takes only '{}'; `report` chooses figures by name",
                                   setting_name("figures"), kAllNames));
    figures.figures = {text};
  };
  return Options{{"figures", "With 'all', the page shows every figure (default: up to 30)", choose}} +
         appearance_options(figures);
}

JsonAndText run_and_report(const std::vector<Settings>& ensembles, const Job& job, Verbosity verbosity,
                           const FigureOptions& figures) {
  const std::filesystem::path directory = job.output / "report";
  // What would stop the report is refused before the work: missing data, or a user's page in its place.
  const auto check = [&] {
    check_report_data();
    if (exists(directory)) const ReportDirectory trial(directory);
  };
  WrittenReport report;
  const auto write = [&](const Analysis& analysis, std::span<const EnsembleDirectory> directories) {
    report = write_report(directory, directory_name(job.output), analysis, directories, {}, figures);
  };
  const RunResult result = run(ensembles, job, {check, write}, verbosity.with_samples);
  if (result.forecast) return output_of(*result.forecast);

  JsonAndText output{{{"ensembles", Json::array()}}, ""};
  if (result.analysis) add_report(output = analysis_output(*result.analysis, verbosity), report);
  if (!result.analysis)
    add_provenance(output.json, generation_provenance(transformed(result.chains, &ChainStatus::ensemble)));
  std::string chains;
  for (const ChainStatus& own : result.chains) {
    const JsonAndText part = output_of(own);
    output.json["hmc"].push_back(part.json);
    chains += part.text + '\n';
  }
  std::string targets;
  for (const TargetState& state : result.targets) {
    output.json["targets"].push_back({{"ensemble", state.ensemble},
                                      {"name", state.target.name},
                                      {"target", state.target.error},
                                      {"error", state.error.value_or(kUndefined)},
                                      {"reached", state.is_reached}});
    targets += wrapped(state.verdict().text() + '.');
  }
  output.text =
      targets + (verbosity.is_full || !result.analysis ? chains : acceptance_text(result.chains)) + output.text;
  if (result.is_finished && !result.analysis) {
    output.text += job.shard.count > 1 ? "This shard has finished. The last one to finish analyses all.\n"
                                       : Diagnostic(Code::no_renormalized_anisotropy).text() + ".\n";
  }
  note_completion(output, result.is_finished);
  return output;
}

Options options_of(ReportRequest& request) {
  ScaleTables& tables = request.analysis.tables;
  return options_of(request.analysis) + options_of(request.analysis.thermodynamics) +
         Options{option_for("output", "Directory for index.html, figures/ and tables/", request.output),
                 option_for("title", "The run's name (default: that of the first directory)", request.title),
                 option_for("transitions",
                            "CSV table of transition points, as for `scale chiral-fit` (default: the paper's)",
                            tables.transitions),
                 option_for("scale", "CSV table of the scale in the chiral limit, for T_c", tables.scale)} +
         options_of(request.figures);
}

JsonAndText analyze_and_report(const ReportRequest& request) {
  request.figures.check();
  const bool writes = !request.figures.only_lists;
  if (writes && request.output.empty()) throw InputError(setting_name("output") + " is required");
  const std::vector<std::filesystem::path>& paths = request.analysis.paths;
  if (writes) ensure_writable_directory(request.output);
  const Analysis analysis = analyze(request.analysis);
  JsonAndText output{analysis_output(analysis).json, ""};
  add_report(output, write_report(request.output, request.title.value_or(directory_name(paths.front())), analysis,
                                  directories_with_chains(paths), packed_chains(paths), request.figures));
  return output;
}

}  // namespace fugacity
