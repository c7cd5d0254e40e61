#include "host/campaign/jobs/analyze.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "host/analysis/analysis_options.hpp"
#include "host/analysis/error_targets.hpp"
#include "host/analysis/provenance/analysis_provenance.hpp"
#include "host/campaign/planning/planned_lines.hpp"
#include "host/campaign/stored_histories.hpp"
#include "host/io/hash.hpp"
#include "host/io/text/text_file.hpp"
#include "host/model/observable.hpp"

namespace fugacity {

namespace {

Option analysis_option(const std::string& name, AnalysisRequest& request) {
  const Options all = options_of(request) + options_of(request.thermodynamics);
  return all.at(std::ranges::find(all, name, &Option::name) - all.begin());
}

}  // namespace

ThermodynamicOptions AnalysisRequest::thermodynamic_options() const {
  ThermodynamicOptions all = thermodynamics;
  all.lengths = options.mev;
  return all;
}

Options AnalysisRequest::noting_given(Options all) {
  for (Option& own : all) {
    own.set = [this, name = own.name, set = own.set](const std::string& text) {
      given.insert(name);
      set(text);
    };
  }
  return all;
}

Options options_of(AnalysisRequest& request) {
  Options all =
      options_of(Topic::gauge, request.options) + options_of(request.options.mev) +
      Options{
          option_for("temperatures", "CSV table with the columns beta and t_over_tpc (default: the paper's ensembles)",
                     request.temperatures),
          {"weights", "Reweighting factors from openQCD's ms1.dat or a table: FILE, or CHAIN=FILE for each chain",
           [&request](const std::string& text) {
             request.weights = list_items(text);
             if (request.weights.empty()) throw InputError(setting_name("weights") + " has an empty value");
           },
           Option::Form::list},
          {"target-error", "Say how long these errors would take, such as c2=0.005,c4=0.02",
           [&request](const std::string& text) { request.options.targets = parse_error_targets(text); }}};
  for (const Observable* const observable : observables()) all = all + options_of(observable->topic(), request.options);
  return request.noting_given(all);
}

Option analysis_flag(const std::string& name, Assignments& flags) {
  AnalysisRequest unused;
  Option flag = analysis_option(name, unused);
  flag.set = [&flags, name](const std::string& text) { flags[name] = text; };
  return flag;
}

AnalysisRequest planned_analysis(std::span<const Settings> ensembles) {
  const Assignments& given = ensembles.front().analysis;
  for (const Settings& settings : ensembles) {
    Assignments differing;
    std::ranges::set_symmetric_difference(given, settings.analysis, std::inserter(differing, differing.end()));
    if (differing.empty()) continue;
    throw InputError(fmt::format("the ensembles of a run are analysed together, so they must have the same {}",
                                 setting_name(differing.begin()->first)));
  }
  AnalysisRequest request;
  request.options.windows = ensembles.front().windows;
  if (given.empty()) return request;
  for (const auto& [name, text] : given) analysis_option(name, request).set(text);
  request.options.check();
  request.thermodynamics.check();
  const std::vector<EnsembleResult> results = expected_results(ensembles, request.temperatures);
  const Options of_lines = options_of(request.thermodynamics);
  const auto first = std::ranges::find_if(of_lines, [&](const Option& own) { return given.contains(own.name); });
  if (first != of_lines.end()) check_planned_lines(ensembles, results, first->name, request.thermodynamics);
  return request;
}

std::vector<EnsembleResult> analyze_ensembles(const AnalysisRequest& request) {
  Inputs unused;
  return analyze_ensembles(request, unused);
}

std::vector<EnsembleResult> analyze_ensembles(const AnalysisRequest& request, Inputs& inputs) {
  if (request.paths.empty()) throw InputError("there are no measurements to analyse");
  AnalysisOptions options = request.options;
  options.check();
  request.thermodynamics.check();
  std::ranges::sort(options.mus);
  options.mus.erase(std::unique(options.mus.begin(), options.mus.end()), options.mus.end());
  if (request.temperatures) options.temperatures = CouplingsTable::read(*request.temperatures);
  std::ranges::move(read_named_factors(request.weights), std::back_inserter(options.weights));
  const auto question = [&](const std::string& name, const char* reason) {
    warn(remark_if(request.given.contains(name), Code::idle_option, setting_name(name), reason));
  };
  HistorySearch search;
  std::vector<Measurement> measurements = request.takes_quenched_chains
                                              ? search.read_with_quenched_chains(request.paths)
                                              : search.read_measurements(request.paths);
  for (const Observable* const observable : observables()) {
    if (std::ranges::any_of(measurements, [&](const Measurement& m) { return observable->is_in(m); })) continue;
    for (const Option& own : options_of(observable->topic(), options))
      question(own.name, "no measurement holds what it concerns");
  }
  search.fill(options);
  std::ranges::move(measurement_inputs(request.paths, search.files(), measurements), std::back_inserter(inputs));
  if (request.temperatures) inputs.push_back(file_input("temperatures", *request.temperatures));
  std::set<std::filesystem::path> weight_files;
  for (const ChainFactors& factors : options.weights) {
    if (is_regular_file(factors.file) && weight_files.insert(factors.file).second)
      inputs.push_back(file_input("weights", factors.file));
  }
  std::vector<EnsembleResult> results = analyze(std::move(measurements), options);
  for (const char* const length : {"r0-fm", "sqrt-t0-fm"}) {
    if (std::ranges::none_of(results, sets_scale)) question(length, "no ensemble sets the scale");
  }
  return results;
}

Analysis analyze(const AnalysisRequest& request) {
  Inputs inputs;
  Analysis analysis(analyze_ensembles(request, inputs), request.tables, request.thermodynamic_options());
  if (request.tables.transitions) inputs.push_back(file_input("transitions", *request.tables.transitions));
  if (request.tables.scale) inputs.push_back(file_input("scale", *request.tables.scale));
  analysis.inputs = std::move(inputs);
  return analysis;
}

namespace {

/// Tables of masses count by their numbers, so that a result does not depend on how a table is named or laid out.
Inputs::value_type masses_input(const Spectrum& spectrum) {
  std::string numbers;
  for (const auto& [beta, points] : spectrum.points) {
    for (const SpectrumPoint& point : points) {
      numbers += fmt::format("{} {}", beta, point.kappa);
      for (const Estimate& mass : {point.pseudoscalar, point.vector, point.ratio})
        numbers += fmt::format(" {} {}", mass.value, mass.error.value_or(0));
      numbers += ';';
    }
  }
  return {"masses", {}, stable_hash(numbers)};
}

}  // namespace

bool names_measurements(const std::filesystem::path& input) {
  return is_directory(input) || input.extension() == ".h5";
}

Spectrum read_spectrum(AnalysisRequest request) {
  Provenance unused;
  return read_spectrum(std::move(request), unused);
}

Spectrum read_spectrum(AnalysisRequest request, Provenance& provenance) {
  std::vector<std::filesystem::path> tables;
  for (const auto& input : std::exchange(request.paths, {}))
    (names_measurements(input) ? request.paths : tables).push_back(input);
  request.options.mus = {};
  Spectrum spectrum;
  Inputs inputs;
  std::vector<EnsembleResult> results;
  if (!request.paths.empty()) spectrum.add(results = analyze_ensembles(request, inputs));
  if (!request.paths.empty() && spectrum.points.empty())
    throw InputError(
        "no ensemble has a beta and meson masses along t; `analyze` says why, and `measure --mesons t` adds them");
  warn(spectrum.left_out);
  for (const auto& table : tables) spectrum.add(CsvTable(table));
  if (!tables.empty()) inputs.push_back(masses_input(spectrum));
  provenance = provenance_of(results, inputs);
  provenance.keep_only({Method::mesons, Method::meson_fits});
  provenance.methods = {Method::constant_physics};
  warn(remark_if(!spectrum.has_paper_action(), Code::other_action));
  return spectrum;
}

}  // namespace fugacity
