// From stored measurements to the results of each ensemble, with their errors.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "host/analysis/condensate_results.hpp"
#include "host/analysis/ensembles/couplings_table.hpp"
#include "host/analysis/ensembles/ensemble.hpp"
#include "host/analysis/ensembles/histories.hpp"
#include "host/analysis/ensembles/slow_modes.hpp"
#include "host/analysis/flow_results.hpp"
#include "host/analysis/fluctuation_results.hpp"
#include "host/analysis/gaussian/gaussian_method.hpp"
#include "host/analysis/gluonic_scales.hpp"
#include "host/analysis/meson_results.hpp"
#include "host/analysis/potential_results.hpp"
#include "host/analysis/pressure_results.hpp"
#include "host/analysis/screening/heavy_quarks.hpp"
#include "host/analysis/taylor/coefficients.hpp"
#include "host/analysis/taylor/taylor_method.hpp"
#include "host/analysis/temperature_results.hpp"
#include "host/analysis/windows/window_results.hpp"
#include "host/io/weights/reweighting_factors.hpp"
#include "host/model/window_options.hpp"
#include "host/provenance/recipe.hpp"
#include "host/statistics/estimate.hpp"
#include "host/statistics/sample_weights.hpp"

namespace fugacity {

struct ErrorTarget {
  std::string name;  ///< A Coefficient::name.
  double error = 0;
};

struct AnalysisOptions {
  std::optional<int> order = {};     ///< The order in μ, which the data must reach. By default, as high as they allow.
  std::optional<int> bin_size = {};  ///< In configurations, for the plain jackknife in place of the default errors.
  int skip = 0;                      ///< Configurations to leave out at the start of each chain.
  std::vector<double> mus = {};      ///< The μ_q / T at which the equation of state is wanted.
  PhaseAnsatz phase_ansatz = PhaseAnsatz::moments;
  CouplingsTable temperatures = {};  ///< The user's table, which goes before the paper's.
  ScreeningRanges screening_ranges = kScreeningRanges;
  std::optional<MesonRange> meson_range = {};
  bool bias_correction = true;
  /// The histories of any chains. Those of the measured chains improve the errors.
  TrajectoryHistories trajectories = {};
  /// Whether `trajectories` serve as control variates. They do not with `bin_size`, or without `bias_correction`.
  bool control_variates = true;
  std::map<std::uint64_t, double> seconds_per_trajectory = {};  ///< The time of one trajectory, by chain id.
  std::vector<ErrorTarget> targets = {};  ///< The results then say how long these errors would take.

  bool keeps_samples = false;
  ChainBackgrounds backgrounds = {};  ///< What else is known of the chains in `trajectories`.
  Diagnostics doubts = {};            ///< Doubts about the input as a whole. They taint all results.
  WindowOptions windows = {};
  double charge_ratio = 0.4;  ///< n_Q / n_B where n_S = 0. The default is that of gold and lead nuclei.
  PotentialOptions potential = {};
  TemperatureOptions mev = {};
  std::vector<ChainFactors> weights = {};  ///< Reweighting factors. If there are any, every chain must be among them.
  /// ξ = a_s / a_t of the anisotropic ensembles. It must agree with any that their measurements record.
  std::optional<double> renormalized_anisotropy = {};

  /// Throws InputError if a value is out of range.
  void check() const;
};

/// The parts of an error: error² = noise² + gauge². The noise is that of the stochastic trace estimates. It comes in
/// tiers, each a set of replicas (independent noise vectors) with one dilution.
struct ErrorBudget {
  double noise = 0;
  double gauge = 0;
  std::vector<double> noise_by_tier;  ///< The error that would go, in quadrature, if that tier were exact.

  /// The tier in which to buy more replicas. Empty if more configurations are the better buy.
  [[nodiscard]] std::optional<std::size_t> tier_to_improve() const;
  /// The flag of `measure` that adds replicas to tier_to_improve, or "configurations".
  [[nodiscard]] std::string what_to_increase() const;
};

struct CoefficientResult {
  Coefficient coefficient;
  Estimate estimate;
  std::optional<ErrorBudget> budget;  ///< Empty if there is no error, or if the replicas do not show their noise.
};

/// The reweighting factors that went into every result of an ensemble.
struct Reweighting {
  SampleWeights weights;  ///< One for each configuration, with the mean 1. Flat if the ensemble is not reweighted.
  std::vector<std::string> files;
  Estimate tau_int;  ///< The τ_int of the weights, in configurations.
};

/// Without sea quarks the Polyakov loop L jumps between the centre sectors, and only |L| shows the transition.
struct PolyakovModulus {
  Estimate mean;
  Estimate susceptibility;  ///< V_s (⟨|L|²⟩ - ⟨|L|⟩²)
};

struct EnsembleResult {
  Couplings parameters;
  int configurations = 0;
  std::vector<int> chain_lengths;
  int order = 0;
  int bin_size = 0;
  int bins = 0;
  std::optional<double> tau_int;  ///< The longest τ_int, in configurations. Empty if there are too few of them.

  Estimate plaquette;
  Estimate rectangle;
  Estimate polyakov_real;
  Estimate polyakov_imaginary;
  Estimate polyakov_susceptibility;             ///< V_s (⟨L²⟩ - ⟨L⟩²) of the Polyakov loop's real part.
  std::vector<CoefficientResult> coefficients;  ///< In the order of coefficients_at.
  std::optional<TabulatedPoint> tabulated;      ///< The temperature, if a table has it.
  std::map<std::string, Estimate> published;    ///< The paper's coefficients, if it has this ensemble.
  TaylorResults taylor;
  std::vector<GaussianPoint> gaussian;  ///< Empty below order 4.
  int gaussian_bins = 0;
  std::optional<HeavyQuarks> heavy_quarks;
  std::optional<MesonMasses> mesons;

  std::vector<History> histories;
  /// Im D_1, and below it D_2, from each half of the replicas; see half_replica_histories.
  std::array<std::vector<double>, 2> d1_halves;
  std::array<std::vector<double>, 2> d2_halves;
  Diagnostics notes;     ///< What a reader must know before using the numbers.
  int shortfall = 0;     ///< Estimate::shortfall of means and Taylor coefficients.
  int trajectories = 0;  ///< How many trajectories' gauge observables went into τ_int and the errors.
  /// Whether the Taylor coefficients, and what follows from them, have control variates.
  bool has_control_variates = false;
  double measuring_seconds = 0;  ///< The time that measuring the traces has taken.
  std::optional<double>
      generating_seconds{};            ///< The time of the trajectories up to each configuration, if it is known.
  std::vector<ErrorTarget> targets{};  ///< The options' targets that apply to this ensemble.
  std::vector<double> mus{};           ///< The options' values of μ_q / T.
  /// The correlations between the errors of `coefficients`. Empty without errors.
  std::vector<std::vector<double>> correlations{};
  int correlation_bins = 0;  ///< The number of bins behind `correlations`.
  std::set<std::uint64_t> field_checksums{};
  Remark wrong_sector{};  ///< Why a chain is not in the centre sector that its quarks favour.

  std::set<std::string> asides{};  ///< For programs of version 0.2: the texts of the notes with Severity::note.
  /// The jackknife samples of each coefficient, if the options keep them.
  std::map<std::string, std::vector<double>> jackknife_samples{};
  std::vector<int> bin_lengths{};
  std::vector<std::vector<double>>
      traces{};  ///< If samples are kept, [configuration][n - 1]: Im D_1, D_2, … of the light quarks.

  std::vector<std::string> chain_labels{};  ///< A name for each chain that no independent chain has.
  bool is_supplement = false;               ///< As Ensemble::is_supplement.
  WindowResults windows{};
  Fluctuations fluctuations{};
  StrangeMasses strange_mesons{};
  std::optional<PotentialResult> potential{};
  std::optional<FlowResult> flow{};
  ByFlavour<std::optional<CondensateResult>> condensate{};
  GluonicScales scales{};
  Temperatures temperatures{};
  MemberAlias<StrangeMasses> parts{strange_mesons};
  Reweighting reweighting{};
  std::optional<Estimate> plaquette_space{};  ///< This and the next exist for an anisotropic action.
  std::optional<Estimate> plaquette_time{};
  PressureSlopes slopes{};
  EnsembleRecipe recipe{};
  std::optional<PolyakovModulus> polyakov_modulus{};  ///< Only for an ensemble without quarks.

  /// Warns unless all configurations have `what`.
  void warn_of_gaps(std::int64_t count, std::string_view what);
};

/// The coefficient of this name. Undefined if the ensemble does not reach its order.
Estimate coefficient_of(const EnsembleResult& ensemble, std::string_view name);

/// One result per ensemble. Throws InputError for bad options or data, and if `options.order` is out of reach.
std::vector<EnsembleResult> analyze(std::vector<Measurement> measurements, const AnalysisOptions& options);

}  // namespace fugacity
