// The T' expansion of arXiv:2102.06660, in μ = μ_q / T: along a scan, the density is the susceptibility at μ = 0 of
// another temperature,
//
//   n_q(T, μ) / (μ T³) = χ_q(T', 0) / T'²,   T' = T (1 + κ_2 μ² + κ_4 μ⁴).
#pragma once

#include "host/analysis/imaginary/continuation.hpp"

namespace fugacity {

struct TPrimeExpansion {
  Estimate kappa2{kUndefined, std::nullopt};
  Estimate kappa4{kUndefined, std::nullopt};  ///< Undefined with a single imaginary μ.
  double systematic = kUndefined;  ///< The change of κ_2 with straight lines in place of the spline through χ_q.
  Remark remark{};
  std::vector<ContinuedState> states{};
};

/// The ensembles at μ = 0 with this one's lattice, action and line of constant physics, by rising temperature.
std::vector<const EnsembleResult*> scan_at_zero(const EnsembleResult& member, std::span<const EnsembleResult> results);

/// T / T_pc of a scan's ensembles, each with the error of its rounding. A table's own errors are mostly a common
/// factor, which cancels in κ.
std::vector<Estimate> rounded_temperatures(std::span<const EnsembleResult* const> scan);

/// Empty unless the family has a temperature, and its scan at μ = 0 has three or more ensembles.
std::optional<TPrimeExpansion> t_prime_expansion(const MuFamily& family, std::span<const EnsembleResult> results,
                                                 std::span<const double> mus);

}  // namespace fugacity
