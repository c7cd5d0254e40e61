#include "host/statistics/fit_checks.hpp"

#include <fmt/format.h>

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

std::string doubt_about_fit(const FitOutcome& fit) {
  constexpr double kImprobable = 1e-3;
  constexpr double kSignificant = 3;
  constexpr double kLargestBias = 0.5;  // In errors.
  const double error = fit.value.estimate.error.value_or(kUndefined);
  if (fit.dof < 1) return "no distance is left over to test the form";
  if (chi2_probability(fit.chi2_per_dof * fit.dof, fit.dof) < kImprobable) {
    return fmt::format("poor fit: chi2/dof is {:.1f}", fit.chi2_per_dof);
  }
  if (fit.range_shift.is_resolved(kSignificant) && std::abs(fit.range_shift.value) > error) {
    return "it depends on where its fit begins";
  }
  if (fit.value.estimate.shortfall > 0) return shortfall_remark(fit.value.estimate.shortfall);
  if (std::abs(fit.value.bias) > kLargestBias * error) return "weak signal: the bias exceeds half the error";
  return "";
}

std::string shortfall_remark(int shortfall) {
  return shortfall > 0 ? fmt::format("short chain: it must be {} times as long", shortfall) : "";
}

}  // namespace fugacity
