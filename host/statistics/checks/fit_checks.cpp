#include "host/statistics/checks/fit_checks.hpp"

#include <cmath>

#include "host/statistics/distributions.hpp"

namespace fugacity {

std::vector<double> fit_errors(const Sampling& sampling, const Sampling::Analysis& points) {
  const std::vector<Estimate> single = sampling.unbinned().estimate(points);
  const std::vector<Estimate> whole = sampling.estimate(points);
  std::vector<double> errors;
  double sum = 0;
  int count = 0;
  for (std::size_t i = 0; i < single.size(); ++i) {
    const bool known = single[i].error > 0.0 && whole[i].error;
    errors.push_back(known ? *single[i].error : kUndefined);
    if (!known) continue;
    sum += std::pow(*whole[i].error / errors.back(), 2);
    ++count;
  }
  for (double& error : errors) error *= std::sqrt(sum / count);
  return errors;
}

Remark doubt_about_fit(const FitOutcome& fit) {
  constexpr double kImprobable = 1e-3;
  constexpr double kSignificant = 3;
  constexpr double kLargestBias = 0.5;  // In errors.
  const double error = fit.value.estimate.error.value_or(kUndefined);
  if (fit.dof < 1) return Code::no_freedom;
  if (chi2_probability(fit.chi2_per_dof * fit.dof, fit.dof) < kImprobable) return {Code::poor_fit, fit.chi2_per_dof};
  if (fit.range_shift.is_resolved(kSignificant) && std::abs(fit.range_shift.value) > error)
    return Code::range_dependent;
  if (fit.value.estimate.shortfall > 0) return shortfall_remark(fit.value.estimate.shortfall);
  return remark_if(std::abs(fit.value.bias) > kLargestBias * error, Code::weak_signal,
                   "the bias exceeds half the error");
}

Remark shortfall_remark(int shortfall) { return remark_if(shortfall > 0, Code::short_chain, shortfall); }

}  // namespace fugacity
