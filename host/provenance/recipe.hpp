// How an ensemble was generated, measured and analysed, as far as its stored files tell.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "host/model/measurement.hpp"

namespace fugacity {

struct ChainState;
struct Settings;

/// The least and the most of some values. It is empty until it gets one.
struct ValueRange {
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();

  [[nodiscard]] bool empty() const { return least > most; }
  void add(const ValueRange& other) { *this = {std::min(least, other.least), std::max(most, other.most)}; }
  void add(double value) { add({value, value}); }
};

/// The methods that a result may rest on, beyond those that ChainAlgorithm and NoiseScheme describe.
enum class Method {
  // What was measured.
  traces,
  line_correlators,
  mesons,
  wilson_loops,
  flow,
  condensate,
  determinant_slopes,
  // The analysis of one ensemble.
  weights,
  taylor_expansion,
  windows,
  control_variates,
  resummation,
  gaussian_method,
  screening_fits,
  meson_fits,
  sommer_scale,
  flow_scale_t0,
  flow_scale_w0,
  paper_temperature,
  paper_comparison,
  gamma_method,
  fixed_bins,
  bias_correction,
  // What follows from several ensembles.
  imaginary_mu_fits,
  t_prime_expansion,
  transition_peaks,
  constant_physics,
  chiral_fits,
  paper_transitions,
  integral_method,
  path_integral,
  volume_limit,
  continuum_limit,
  free_gas_division,
  hadron_gas,
};

/// What chains must share to be described together.
struct ChainAlgorithm {
  std::uint64_t seed = 0;
  std::string start;                 ///< "cold", "hot" or "file".
  std::uint64_t start_checksum = 0;  ///< That of the start file's links. 0 if there is none, or it was not recorded.
  int thermalize = 0;
  int heat_bath_sweeps =
      0;  ///< Those that stand in for a trajectory. 0 for HMC, which the members after the next describe.
  int overrelaxations = 0;  ///< The sweeps after each heat-bath sweep.
  double length = 0;
  double line_speed = 0;
  std::string integrator{};
  std::string gauge_integrator{};  ///< Empty without sea quarks, where `integrator` takes the gauge force.
  std::vector<double> hasenbusch_shifts{};
  bool has_rounded_history = false;  ///< Whether it was read from a pack that had rounded it.

  bool operator==(const ChainAlgorithm&) const = default;
};

/// One or more chains with the same algorithm. The numbers are those after thermalisation.
struct ChainRecipe {
  ChainAlgorithm algorithm;
  std::set<std::uint64_t> checksums{};  ///< For each chain, a hash of its id and history, without the timings.
  std::int64_t trajectories = 0;
  std::int64_t accepted = 0;
  ValueRange steps{}, gauge_steps{}, force_tolerance{}, action_tolerance{};
};

/// Empty if the chain has not got beyond its thermalisation.
std::optional<ChainRecipe> chain_recipe(const Settings& settings, const ChainState& chain);

/// One way in which traces of the quark matrix were estimated.
struct NoiseScheme {
  Method observable = Method::traces;  ///< `traces`, `condensate` or `determinant_slopes`.
  Flavour flavour = Flavour::light;
  std::string dilution;
  Terms terms = Terms::all;
  double tolerance = 0;
  double truncated_tolerance = 0;  ///< The residual of the truncated solves; 0 if there were none.

  auto operator<=>(const NoiseScheme&) const = default;
};

/// The options that bear on every result of an ensemble.
struct AnalysisChoices {
  int order = 0;
  int skip = 0;
  int bin_size = 0;
  std::string window;  ///< As WindowOptions::window.
};

struct EnsembleRecipe {
  Couplings couplings{};
  bool is_gauge_action_recorded = true;
  std::vector<ChainRecipe> chains{};
  int configurations = 0;
  int without_history = 0;  ///< Configurations whose chain is not among `chains`.
  int outside_fields = 0;   ///< Those of them that name no chain of this program.

  std::set<std::string> versions{};  ///< Those of the program that last wrote each measurement.
  std::set<std::string> devices{};
  std::set<std::uint64_t> noise_seeds{};
  int order = 0;                              ///< The highest n of the measured D_n.
  std::map<NoiseScheme, ValueRange> noise{};  ///< The noise vectors on each configuration.
  std::set<StoutSmearing> loop_smearings{};   ///< Those of the Wilson loops.
  ValueRange meson_sources{}, flow_step{};

  std::set<Method> methods{};
  std::optional<AnalysisChoices> analysis{};

  /// Counts one configuration, whose chain may have a recipe.
  void add(const Measurement& measurement, bool has_history);
  void add(const ChainRecipe& chain);
  /// The quarks in the weight of the gauge fields. Their K is 0 for quenched fields.
  [[nodiscard]] QuarkAction sea() const { return couplings.sea.value_or(couplings.quark); }
};

}  // namespace fugacity
