// The equation of state from the truncated Taylor series, and how far that series may reach.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/analysis/taylor/coefficients.hpp"
#include "host/analysis/taylor/partition_function.hpp"

namespace fugacity {

struct TaylorPoint {
  double mu = 0;  ///< μ_q / T.
  Estimate delta_p;
  Estimate n_q;
  Estimate chi_q;
  Estimate chi_isospin;
  /// "truncation" by SeriesTerms::is_truncated, for the series of Δp.
  std::vector<std::string> flags;
  std::vector<std::string> chi_flags{};  ///< As `flags`, for the series of χ_q, which turns bad at a smaller μ.
};

/// Estimates of the radius of convergence from c_n and c_{n + 2}. The radii are in μ_q / T.
struct RadiusEstimate {
  int order = 0;  ///< n.
  Estimate ratio;
  Estimate from_pressure;        ///< |c_n / c_{n + 2}|^(1/2).
  Estimate from_susceptibility;  ///< The radius from the series of χ_q.
  /// The flags of the radii: "unresolved" if either coefficient is within three errors of zero.
  std::vector<std::string> flags;
  std::vector<std::string> ratio_flags{};
};

struct TaylorResults {
  std::vector<TaylorPoint> points;
  std::vector<RadiusEstimate> radii;
};

/// What c_n contributes to the k-th derivative of Δp / T⁴ at μ_q / T = `mu`, per unit of c_n.
double taylor_weight(int n, int k, double mu);

/// The form on ln Z that is this derivative of Δp / T⁴ at μ_q / T = `mu`, from the coefficients of one kind.
Series summed_form(std::span<const Coefficient> coefficients, CoefficientKind kind, int derivative, double mu);

/// Every result is formed within the jackknife samples, so the errors include the correlations between the c_n.
TaylorResults taylor_method(const PartitionFunction& partition_function, std::span<const Coefficient> coefficients,
                            const Sampling& sampling, std::span<const double> mus);

/// The verdict on every ratio of coefficients or susceptibilities. Its error is Gaussian only if the denominator is
/// clearly not 0.
inline std::vector<std::string> flags_of_ratio(const Estimate& denominator) {
  return denominator.is_resolved(3) ? std::vector<std::string>{} : std::vector<std::string>{name_of(Code::unresolved)};
}

}  // namespace fugacity
