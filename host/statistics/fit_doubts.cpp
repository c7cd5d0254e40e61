#include "host/statistics/fit_doubts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/statistics/distributions.hpp"
#include "host/statistics/fits.hpp"

namespace fugacity {

std::string joined_remarks(std::initializer_list<std::string> remarks) {
  std::string all;
  for (const std::string& remark : remarks) {
    if (all.find(remark) == std::string::npos) all += (all.empty() ? "" : "; ") + remark;
  }
  return all;
}

std::string doubt_about_form(std::size_t points, std::size_t parameters, double chi2_per_dof) {
  constexpr double kImprobable = 0.01;
  if (points <= parameters) return fmt::format("{} points leave no degree of freedom to test the form", points);
  const auto freedom = static_cast<double>(points - parameters);
  if (!(chi2_per_dof > 1 && chi2_probability(chi2_per_dof * freedom, freedom) < kImprobable)) return "";
  return fmt::format("the form does not fit: chi^2/dof = {:.3g} is improbable", chi2_per_dof);
}

std::string doubt_about_reach(double first, double last, double at) {
  constexpr double kFarthest = 3;
  const double reach = std::max(first - at, at - last) / (last - first);
  if (!(reach > kFarthest)) return "";
  return fmt::format("it extrapolates {:.1f} times as far as the data span", reach);
}

std::string doubt_about_slope(const Estimate& slope) {
  return !slope.error || slope.is_resolved(3) ? "" : "the slope is within three errors of zero";
}

std::string doubt_about_spline(std::span<const double> x, std::span<const double> y, double at, double error,
                               std::string_view nodes) {
  const std::size_t fewer = std::min<std::size_t>(3, x.size() - 1);
  const std::size_t first = nearest_nodes(x, at, fewer);
  const double cruder = fewer == 1 ? y[first] : spline_value(x.subspan(first, fewer), y.subspan(first, fewer), at);
  if (std::abs(spline_value(x, y, at) - cruder) <= 2 * error + 1e-9 * std::abs(cruder)) return "";
  if (fewer == 1) return fmt::format("two values of {} cannot test the straight line between them", nodes);
  return fmt::format("the values of {} are too far apart or too uneven: the error does not cover the interpolation",
                     nodes);
}

std::string doubt_about_gap(std::span<const double> betas, std::span<const double> y, double at) {
  constexpr double kLargestFactor = 1.5;
  const std::size_t first = nearest_nodes(betas, at, 2);
  const auto [low, high] = std::minmax(y[first], y[first + 1]);
  const double off_node = std::min(std::abs(at - betas[first]), std::abs(at - betas[first + 1]));
  if (high <= kLargestFactor * low || off_node < (betas[first + 1] - betas[first]) / 10) return "";
  return fmt::format("the table has no row between the distant beta {} and {}", betas[first], betas[first + 1]);
}

}  // namespace fugacity
