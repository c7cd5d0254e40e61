#include "host/statistics/checks/fit_doubts.hpp"

#include <algorithm>
#include <cmath>

#include "host/statistics/distributions.hpp"
#include "host/statistics/fits.hpp"

namespace fugacity {

Remark doubt_about_form(std::size_t points, std::size_t parameters, double chi2_per_dof) {
  constexpr double kImprobable = 0.01;
  if (points <= parameters) return {Code::untested_form, points};
  const auto freedom = static_cast<double>(points - parameters);
  return remark_if(chi2_per_dof > 1 && chi2_probability(chi2_per_dof * freedom, freedom) < kImprobable,
                   Code::improbable_form, chi2_per_dof);
}

Remark doubt_about_reach(double first, double last, double at) {
  constexpr double kFarthest = 3;
  const double reach = std::max(first - at, at - last) / (last - first);
  return remark_if(reach > kFarthest, Code::far_extrapolation, reach);
}

Remark doubt_about_slope(const Estimate& slope) {
  return remark_if(slope.error && !slope.is_resolved(3), Code::flat_slope);
}

Remark doubt_about_spline(std::span<const double> x, std::span<const double> y, double at, double error,
                          std::string_view nodes) {
  const std::size_t fewer = std::min<std::size_t>(3, x.size() - 1);
  const std::size_t first = nearest_nodes(x, at, fewer);
  const double cruder = fewer == 1 ? y[first] : spline_value(x.subspan(first, fewer), y.subspan(first, fewer), at);
  if (std::abs(spline_value(x, y, at) - cruder) <= 2 * error + 1e-9 * std::abs(cruder)) return {};
  if (fewer == 1) return {Code::untested_line, nodes};
  return {Code::uneven_nodes, nodes};
}

Remark doubt_about_gap(std::span<const double> betas, std::span<const double> y, double at) {
  constexpr double kLargestFactor = 1.5;
  const std::size_t first = nearest_nodes(betas, at, 2);
  const auto [low, high] = std::minmax(y[first], y[first + 1]);
  const double off_node = std::min(std::abs(at - betas[first]), std::abs(at - betas[first + 1]));
  if (high <= kLargestFactor * low || off_node < (betas[first + 1] - betas[first]) / 10) return {};
  return {Code::distant_rows, betas[first], betas[first + 1]};
}

}  // namespace fugacity
