// Heavy-quark free energies of one ensemble and their screened Coulomb fits: Section V of arXiv:0909.2121.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/analysis/ensembles/ensemble.hpp"
#include "host/statistics/sampling.hpp"

namespace fugacity {

struct TermWindow;

inline constexpr std::array<double, kChannels> kCasimir{-4.0 / 3, 1.0 / 6, 1.0 / 3, -2.0 / 3};

/// Limits of r T, both included.
using FitRange = std::pair<double, double>;

/// The ranges for the fits of order 0, 1 and 2 in μ_q / T. The last two are the paper's; it states none for the first.
using ScreeningRanges = std::array<FitRange, 3>;
inline constexpr ScreeningRanges kScreeningRanges{{{0.8, 1.5}, {0.5, 1.0}, {0.25, 1.0}}};

struct FreeEnergyPoint {
  int r2 = 0;
  double rt = 0;
  Estimate bare;  ///< F / T at μ_q = 0.
  /// v_0, v_1, v_2. Undefined if the ensemble is confined, or above v_0 if it has no traces.
  std::array<Estimate, 3> v;
};

/// Masses are in units of T.
enum class ScreeningQuantity { alpha0, md0, alpha1, alpha2, md2, md2_alpha2_zero, md2_over_md0 };
constexpr auto vocabulary(ScreeningQuantity /*any*/) {
  return Vocabulary<7>{"quantity", {"alpha0", "mD0", "alpha1", "alpha2", "mD2", "mD2_alpha2_zero", "mD2_over_mD0"}};
}

struct ScreeningFit {
  int channel = 0;
  Named<ScreeningQuantity> quantity;
  FitRange range;
  Estimate estimate{kUndefined, std::nullopt};
  double systematic = kUndefined;  ///< The change if the range begins two distances later.
  double chi2_per_dof = kUndefined;
  Remark remark{};  ///< Why there is no value, or why it is doubtful.
  Estimate published{kUndefined, std::nullopt};
};

/// Leading-order thermal perturbation theory with the two-loop coupling at one scale.
struct PerturbativeScreening {
  int scale = 0;        ///< In units of π T.
  double coupling = 0;  ///< g²
  double md0 = 0;
  double md2 = 0;
};

struct HeavyQuarks {
  int configurations = 0;
  std::array<Estimate, 3> polyakov;  ///< The orders ℓ_0, ℓ_1, ℓ_2 of the Polyakov loop in μ_q / T.
  std::array<std::vector<FreeEnergyPoint>, kChannels> channels;
  bool is_normalised = false;
  std::vector<ScreeningFit> fits;                   ///< None unless `is_normalised`.
  std::vector<PerturbativeScreening> perturbative;  ///< None without a temperature above T_pc.
  Diagnostics notes;
  int window = 0;  ///< The window of the orders in μ, up to r T = 1. 0 for the whole volume.
  bool disagrees_with_whole_volume = false;

  /// The fit of this ScreeningQuantity. Its value is undefined if there is no such fit.
  [[nodiscard]] ScreeningFit fit(int channel, std::string_view quantity) const;
};

/// Empty if no configuration has Polyakov-line correlators. `sampling` covers all configurations.
std::optional<HeavyQuarks> heavy_quarks(const Ensemble& ensemble, const Sampling& sampling,
                                        std::optional<double> t_over_tpc, const ScreeningRanges& ranges);

/// heavy_quarks with the best of these windows, if at least half of the configurations have local products. A single
/// window without a tail is taken as it is.
std::optional<HeavyQuarks> heavy_quarks(const Ensemble& ensemble, const Sampling& sampling,
                                        std::optional<double> t_over_tpc, const ScreeningRanges& ranges,
                                        const std::vector<TermWindow>& windows);

/// The Debye mass at the scale `scale` × π T, with Λ = 261 MeV and T_pc = 171 MeV, as in the paper.
PerturbativeScreening perturbative_screening(double t_over_tpc, int scale, int flavours = kLightFlavours);

}  // namespace fugacity
