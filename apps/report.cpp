// `fugacity report`: the results of `analyze` as an HTML page, with figures and CSV tables.
#include "apps/report.hpp"

#include <fmt/format.h>

#include <memory>

#include "apps/analysis_options.hpp"
#include "host/analysis/windows/window_results.hpp"
#include "host/campaign/generation.hpp"
#include "host/campaign/pack.hpp"
#include "host/hmc/summary.hpp"
#include "host/io/atomic_file.hpp"
#include "host/output/report/report.hpp"
#include "host/output/report/run_health.hpp"

namespace fugacity::apps {
namespace {

void add_report(Output& output, const WrittenReport& report) {
  output.json["report"] = {{"page", report.page.string()},
                           {"figures", report.figures},
                           {"drawn", report.drawn},
                           {"warnings", report.warnings}};
  std::string text = fmt::format("Report: {}\n", report.page.string());
  for (const std::string& warning : report.warnings) text += fmt::format("Note: {}.\n", warning);
  output.text = text + (output.text.empty() ? "" : "\n") + output.text;
}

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

}  // namespace

Output analyze_and_report(const std::filesystem::path& root, std::span<const EnsembleDirectory> ensembles,
                          Verbosity verbosity) {
  AnalysisRequest request;
  request.options.keeps_samples = verbosity.with_samples;
  request.options.parts.get<WindowOptions>() = ensembles.front().settings.parts.get<WindowOptions>();
  for (const EnsembleDirectory& ensemble : ensembles) request.paths.push_back(ensemble.measurements());
  std::vector<EnsembleResult> results = request.results();
  const WrittenReport report = write_report(root / "report", directory_name(root), results, ensembles);
  for (const EnsembleDirectory& ensemble : ensembles) {
    const auto own = std::ranges::find_if(results, [&](const EnsembleResult& result) {
      return same_ensemble(result.parameters, ensemble.settings.couplings());
    });
    if (own == results.end()) continue;
    HmcSummary chains = summarize(stored_chains(ensemble), ensemble.settings.hmc());
    for (const std::string& warning : chains.warnings) {
      if (!own->warnings.contains(warning)) own->notes.push_back(warning);
    }
    own->asides.merge(chains.asides);
  }
  Output output = analysis_output(results, verbosity);
  add_report(output, report);
  return output;
}

Job define_report(CLI::App& command) {
  struct Arguments {
    AnalysisRequest request;
    std::filesystem::path output;
    std::optional<std::string> title;
    ScaleTables tables;
  };
  const auto arguments = std::make_shared<Arguments>();
  arguments->request.add_to(command);
  command.add_option("-o,--output", arguments->output, "Directory for index.html, figures/ and tables/")->required();
  command.add_option("--title", arguments->title, "The run's name (default: that of the first directory)");
  command
      .add_option("--transitions", arguments->tables.transitions,
                  "CSV table of transition points, as for `scale chiral-fit` (default: the paper's)")
      ->check(CLI::ExistingFile);
  command.add_option("--scale", arguments->tables.scale, "CSV table of the scale in the chiral limit, for T_c")
      ->check(CLI::ExistingFile);
  return [arguments] {
    const auto& [request, directory, title, tables] = *arguments;
    ensure_writable_directory(directory);
    const std::vector<EnsembleDirectory> chains = directories_with_chains(request.paths);
    const std::vector<EnsembleResult> results = request.results();
    Output output{analysis_output(results).json, "", 0};
    add_report(output, write_report(directory, title.value_or(directory_name(request.paths.front())), results, chains,
                                    tables, packed_chains(request.paths)));
    return output;
  };
}

}  // namespace fugacity::apps
