// Z(μ) / Z(0) = ⟨e^F e^(iθ)⟩ with a Gaussian distribution of θ at fixed F (Section IV of the paper), and without. Here
// θ is the phase of the quark determinant and F the logarithm of its modulus, both relative to μ = 0.
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "host/analysis/ensembles/ensemble.hpp"
#include "host/analysis/gaussian/phase_fit.hpp"
#include "host/statistics/sampling.hpp"

namespace fugacity {

/// The distances in μ_q / T from a point at which ln Z enters its local quadratic fit.
inline constexpr std::array kFitWindow{-0.05, -0.025, 0.0, 0.025, 0.05};
inline constexpr std::size_t kWindowCentre = 2;

/// The equation of state at one μ_q / T, by one way of reweighting.
struct Reweighted {
  std::array<Estimate, kFitWindow.size()> ln_z;  ///< ln [Z(μ) / Z(0)] across the window.
  Estimate delta_p;
  Estimate n_q;
  Estimate chi_q;
  double effective_samples = 0;    ///< In configurations; of the numerator or the denominator, whichever has fewer.
  std::vector<std::string> flags;  ///< Why the result is not to be trusted. docs/equation-of-state.md lists them.
  double weight_variance = 0;      ///< The variance of the logarithms of the weights.
};

/// The moments ⟨θ²⟩, ⟨θ⁴⟩ and ⟨θ⁴⟩_c of the determinant's phase θ.
struct PhaseStatistics {
  Estimate theta2;
  Estimate theta4;
  Estimate fourth_cumulant;
  Estimate r;      ///< ⟨θ⁴⟩_c / (12 ⟨θ²⟩).
  Estimate slope;  ///< d⟨θ²⟩_F / dF.
};

struct GaussianPoint {
  double mu = 0;          ///< μ_q / T.
  std::vector<double> f;  ///< F of each configuration.
  /// The phase θ of each configuration.
  std::vector<double> theta;
  /// The phase's moments with the bias from the noise vectors, which `subtracted` lacks.
  PhaseStatistics naive;
  PhaseStatistics subtracted;
  Estimate x1;
  Estimate x2;
  Estimate beta_shift;
  /// T/T_pc at the shifted β. The caller, who knows the scale, fills it in.
  Estimate t_over_tpc{kUndefined, std::nullopt};

  Reweighted shifted;    ///< The paper's method, at β + beta_shift.
  Reweighted unshifted;  ///< The same at β, where the Taylor series is.
  Reweighted direct;     ///< With the phase factor e^(iθ) itself, at β.

  Remark temperature_remark{};  ///< Why `t_over_tpc` is doubtful.
};

struct GaussianSettings {
  int order = 4;  ///< The highest D_n in F and in the phase θ. Every configuration must reach it.
  PhaseAnsatz ansatz = PhaseAnsatz::moments;
  double tau_int = 0.5;
  std::vector<int> bin_lengths;
};

/// The equation of state at μ_q / T = `mu`. Every fit is repeated within each jackknife sample. `sampling` takes the
/// place of the settings' bins.
GaussianPoint gaussian_method(const Ensemble& ensemble, const GaussianSettings& settings, const Sampling& sampling,
                              double mu);
inline GaussianPoint gaussian_method(const Ensemble& ensemble, const GaussianSettings& settings, double mu) {
  return gaussian_method(ensemble, settings, Sampling(settings.bin_lengths).weighted_by(ensemble.weights), mu);
}

}  // namespace fugacity
