#include "apps/analysis_options.hpp"

#include <fmt/format.h>

#include <sstream>

#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/scale/cold_lattices.hpp"
#include "host/analysis/scale/temperatures.hpp"
#include "host/campaign/stored_histories.hpp"
#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"
#include "host/model/observable.hpp"
#include "host/output/results_output.hpp"
#include "host/output/samples_output.hpp"
#include "host/support/limits.hpp"
#include "host/support/notify.hpp"

namespace fugacity::apps {
namespace {

/// A number, or FIRST:LAST:STEP.
void add_numbers(std::vector<double>& values, const std::string& item, const std::string& flag) {
  std::vector<double> parts;
  std::istringstream stream(item + ':');
  for (std::string part; std::getline(stream, part, ':');)
    parts.push_back(parse_number<double>(trimmed(part)).value_or(kUndefined));
  if (parts.size() == 1) parts = {parts[0], parts[0], 1};
  if (parts.size() != 3 || !(parts[1] >= parts[0] && parts[2] > 0 && std::isfinite(parts[1] - parts[0] + parts[2])))
    throw CLI::ValidationError(
        fmt::format("{} takes numbers, and ranges FIRST:LAST:STEP that rise, but not '{}'", flag, item));
  // The options' own check refuses a list that is too long.
  for (int n = 0; values.size() <= kMostListItems && parts[0] + (n - 1e-9) * parts[2] <= parts[1]; ++n)
    values.push_back(n == 0 ? parts[0] : std::stod(fmt::format("{:.12g}", parts[0] + n * parts[2])));
}

void add_analysis_option(CLI::App& command, const AnalysisOption& option) {
  const std::string flag = "--" + option.name;
  const auto add = [&]<class Value>(const Value& value) {
    if constexpr (std::is_same_v<Value, bool*>) {
      command.add_flag((option.name.starts_with("no-") ? "!" : "") + flag, *value, option.help);
    } else if constexpr (std::is_same_v<Value, Choice>) {
      command.add_option_function<std::string>(flag, value.choose, option.help)
          ->check(CLI::IsMember(value.names))
          ->default_str(value.names.front());
    } else if constexpr (std::is_same_v<Value, std::vector<double>*>) {
      const auto store = [value, flag](const std::vector<std::string>& lists) {
        value->clear();
        for (const std::string& list : lists) {
          for (const std::string& item : list_items(list)) add_numbers(*value, item, flag);
        }
      };
      command.add_option_function<std::vector<std::string>>(flag, store, option.help)
          ->allow_extra_args(false)
          ->type_name("LIST")
          ->default_str(fmt::format("{}", fmt::join(*value, ",")));
    } else {
      command.add_option(flag, *value, option.help)->delimiter(',');
    }
  };
  std::visit(add, option.value);
}

std::vector<AnalysisOption> options_of_observables(AnalysisOptions& options) {
  std::vector<AnalysisOption> table;
  for (const Observable* const observable : observables()) observable->declare_analysis_options(options, table);
  return table;
}

void question_idle_options(const CLI::App& command, std::span<const Measurement> measurements) {
  for (const Observable* const observable : observables()) {
    if (std::ranges::any_of(measurements, [&](const Measurement& m) { return observable->is_in(m); })) continue;
    AnalysisOptions unused;
    std::vector<AnalysisOption> table;
    observable->declare_analysis_options(unused, table);
    for (const AnalysisOption& option : table) {
      if (command.count("--" + option.name) > 0)
        warn_once(fmt::format("--{} has no effect: no measurement holds what it concerns", option.name));
    }
  }
}

void add_error_options(CLI::App& command, AnalysisOptions& options) {
  command.add_option("--bin-size", options.bin_size,
                     "Errors from the plain jackknife, with this many configurations per bin (default: errors that "
                     "also hold on short chains)");
  command.add_flag("!--no-bias-correction", options.bias_correction,
                   "Leave the bias of order 1/configurations in the values");
  command.add_option("--skip", options.skip, "Configurations to leave out at the start of each chain")
      ->capture_default_str();
}

}  // namespace

void AnalysisRequest::add_sampling_options(CLI::App& command, std::string_view with) {
  add_error_options(command, options);
  for (const AnalysisOption& option : options_of_observables(options)) {
    if (option.name == with) add_analysis_option(command, option);
  }
}

void AnalysisRequest::add_to(CLI::App& command) {
  command.add_option("DIR", paths, "Measurement files or packs, or directories that are searched for them")->required();
  add_error_options(command, options);
  command.add_option("--temperatures", temperatures,
                     "CSV table with the columns beta and t_over_tpc (default: the paper's ensembles)");
  auto& units = options.parts.get<TemperatureOptions>();
  add_analysis_option(command, {"mev", "Draw scans against T in MeV, by m_V, r_0 or t_0 of the cold ensembles",
                                Choice{{"none", "mv", "r0", "t0"}, [&units](const std::string& name) {
                                         units.axis = Named<MevScale>(name).value();
                                       }}});
  command.add_option("--r0-fm", units.r0_fm, "r_0 in fm, for temperatures in MeV")->capture_default_str();
  command.add_option("--sqrt-t0-fm", units.root_t0_fm,
                     "Likewise the root of t_0 (default: 0.155, or 0.145 with 2+1 flavours)");
  for (const AnalysisOption& option : options_of_observables(options)) add_analysis_option(command, option);
  flags = &command;
}

std::vector<EnsembleResult> AnalysisRequest::results() const {
  AnalysisOptions chosen = options;
  chosen.check();
  chosen.parts.get<TemperatureOptions>().check();
  std::ranges::sort(chosen.mus);
  chosen.mus.erase(std::unique(chosen.mus.begin(), chosen.mus.end()), chosen.mus.end());
  if (temperatures) chosen.temperatures = CouplingsTable::read(*temperatures);

  HistorySearch search;
  std::vector<Measurement> measurements = search.read_measurements(paths);
  if (flags != nullptr) question_idle_options(*flags, measurements);
  search.fill(chosen);
  std::vector<EnsembleResult> results = analyze(std::move(measurements), chosen);
  for (const char* const unit : {"--r0-fm", "--sqrt-t0-fm"}) {
    if (flags != nullptr && flags->count(unit) > 0 && std::ranges::none_of(results, sets_scale))
      warn_once(fmt::format("{} has no effect: no ensemble sets the scale", unit));
  }
  add_temperatures(results, chosen.parts.get<TemperatureOptions>());
  return results;
}

void Verbosity::add_to(CLI::App& command) {
  command.add_flag("--full", is_full, "Print all results before the table");
  command.add_flag("--samples", with_samples, "With --json, add histories, jackknife samples and covariances");
}

Output analysis_output(std::span<const EnsembleResult> results, Verbosity verbosity) {
  auto [json, text] = summarized_output(results, verbosity.is_full);
  for (std::size_t i = 0; verbosity.with_samples && i < results.size(); ++i)
    json["ensembles"][i]["samples"] = samples_json(results[i]);
  return {std::move(json), std::move(text)};
}

}  // namespace fugacity::apps
