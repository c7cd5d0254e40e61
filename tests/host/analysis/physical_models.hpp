// Synthetic ensembles whose fluctuations are like those of real ones, and whose results are known.
#pragma once

#include <array>
#include <map>

#include "tests/host/analysis/synthetic.hpp"

namespace fugacity::synthetic {

/// Γ(1) / Γ(0) of markov_history for this τ_int.
inline double correlation_for(double tau) { return (2 * tau - 1) / (2 * tau + 1); }

/// Gaussian Im D_1 to D_4 on 16x16x16x4. D_3 follows D_1, and D_4 and the plaquette follow D_2.
struct TraceModel {
  static constexpr double kOddCorrelation = 0.9;
  static constexpr double kEvenCorrelation = 0.96;
  static constexpr double kActionCorrelation = 0.33;
  static constexpr double kActionWidth = 250;  ///< Of 6 N_site P.
  static constexpr double kLoopWidth = 0.005;
  static constexpr double kLoopSusceptibility = 16 * 16 * 16 * kLoopWidth * kLoopWidth;

  const char* name;
  std::array<double, 4> means;
  std::array<double, 4> widths;
  std::array<double, 4> noise;  ///< Of one replica of four.

  /// The Polyakov loop follows D_2 and D_1. With `spacing` above 1, τ_int is still that of the configurations, and
  /// `histories` gets the chain's every trajectory.
  [[nodiscard]] std::vector<Measurement> draw(Random& random, int configurations, double tau, int spacing = 1,
                                              TrajectoryHistories* histories = nullptr) const;
  /// "c2", "c4", "c2_isospin" or "c4_isospin".
  [[nodiscard]] double coefficient(std::string_view which) const;
  /// The k-th derivative of Δp / T⁴ at β + shift, from D_1 to D_4.
  [[nodiscard]] double pressure(int k, double mu, double shift = 0) const;
  /// The shift of β that evens out the weights most.
  [[nodiscard]] double best_shift(double mu) const;
};

/// With the means and widths of data/measurements/validation, at β = 1.80, 1.95 and 2.40.
inline constexpr std::array<TraceModel, 3> kMeasuredModels{{
    {"confined", {0, 1382, 0, 23400}, {23.7, 121, 335, 1870}, {5.6, 78, 313, 1480}},
    {"warm", {0, 4583, 0, 59500}, {10.3, 141, 137, 1350}, {3.7, 56, 158, 574}},
    {"hot", {0, 5581, 0, 73300}, {6.2, 73, 65, 826}, {2.4, 53, 98, 432}},
}};

inline const std::map<std::string, double> kTrueScreening{
    {"alpha0", 0.6}, {"mD0", 2.5}, {"alpha1", 0.05}, {"alpha2", 0.02}, {"mD2", 0.35}};
inline constexpr std::array kLoopLogarithm{-1.0, -0.01, 0.004};

/// Correlators of screened Coulomb form, with kTrueScreening, and a Polyakov loop with kLoopLogarithm.
/// `widths` are those of Im D_1 and D_2. The smaller they are, the more the correlators must fluctuate.
std::vector<Measurement> screened_ensemble(Random& random, int configurations, double noise_in_traces, double tau = 0.5,
                                           std::array<double, 2> widths = {2, 2});

}  // namespace fugacity::synthetic
