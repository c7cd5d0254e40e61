// The analysis of stored measurements, as `fugacity analyze` makes it.
#pragma once

#include "host/analysis/joint/analysis.hpp"
#include "host/provenance/provenance.hpp"
#include "host/settings/option.hpp"
#include "host/settings/settings.hpp"

namespace fugacity {

struct AnalysisRequest {
  std::vector<std::filesystem::path>
      paths{};  ///< Measurement files or packs, or directories that are searched for them.
  AnalysisOptions options{.mus = {0.2, 0.4, 0.5, 0.6, 0.8, 1.0, 1.2}};  ///< The μ at which the paper gives results.
  std::optional<std::filesystem::path> temperatures{};                  ///< A table for AnalysisOptions::temperatures.
  ScaleTables tables{};
  std::set<std::string> given{};       ///< The options that the user gave by name. Those without effect get a warning.
  std::vector<std::string> weights{};  ///< Files for AnalysisOptions::weights, each as FILE, CHAIN=FILE or CHAIN=none.
  ThermodynamicOptions thermodynamics{};
  /// Whether quenched chains without measurements count too, with the loops of their histories.
  bool takes_quenched_chains = false;

  /// `thermodynamics` with the lengths in fm of `options`.
  [[nodiscard]] ThermodynamicOptions thermodynamic_options() const;
  /// The same options, which now also put their names into `given`.
  Options noting_given(Options all);
};

/// The options of `analyze`, which write into `request`.
Options options_of(AnalysisRequest& request);

/// The option of the analysis for a Parameter that is_for_analysis, as `run` takes it. It writes its text into `flags`.
Option analysis_flag(const std::string& name, Assignments& flags);

/// The request with which a `run` ends, still without paths. Throws InputError if the options in Settings::analysis
/// differ between the ensembles, are out of range, or cannot work with what the ensembles are going to measure.
AnalysisRequest planned_analysis(std::span<const Settings> ensembles);

/// Reads the measurements and the histories of their chains, and gives the results of each ensemble.
std::vector<EnsembleResult> analyze_ensembles(const AnalysisRequest& request);
/// The same, and adds the measurements and tables that it has read to `inputs`.
std::vector<EnsembleResult> analyze_ensembles(const AnalysisRequest& request, Inputs& inputs);

Analysis analyze(const AnalysisRequest& request);

/// The meson masses at zero temperature. The request's paths may also name tables with beta, kappa, mps_a and mv_a.
Spectrum read_spectrum(AnalysisRequest request);
Spectrum read_spectrum(AnalysisRequest request, Provenance& provenance);

/// Whether read_spectrum takes this input for measurements, and not for a table.
bool names_measurements(const std::filesystem::path& input);

}  // namespace fugacity
