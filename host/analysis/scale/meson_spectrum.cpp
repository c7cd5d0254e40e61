#include "host/analysis/scale/meson_spectrum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/statistics/checks/fit_doubts.hpp"
#include "host/statistics/fits.hpp"
#include "host/statistics/propagation.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

Remark doubt_about_errors(bool has_errors) {
  return remark_if(!has_errors, Code::inputs_without_errors, "masses without errors cannot support a result");
}

/// A, B and C of pseudocritical_form, which the paper takes from the CP-PACS collaboration.
constexpr std::array<Estimate, 3> kPseudocritical{{{0.2253, 0.0071}, {-0.933, 0.017}, {-0.820, 0.039}}};

/// m_V a = rest + slope × ratio, where `rest` is independent of the ratio.
struct VectorMass {
  double slope = 0;
  Estimate rest;
};

/// ln m_PS = ln ratio + ln m_V, so the three variances give the covariance.
VectorMass split_vector_mass(const SpectrumPoint& point) {
  const auto relative = [](const Estimate& x) { return x.error.value_or(kUndefined) / x.value; };
  const double of_ratio = relative(point.ratio);
  const double of_vector = relative(point.vector);
  const double covariance =
      (std::pow(relative(point.pseudoscalar), 2) - of_ratio * of_ratio - of_vector * of_vector) / 2;
  if (!(of_ratio * of_vector > 0) || std::isnan(covariance)) return {0, point.vector};
  const double correlation = std::clamp(covariance / (of_ratio * of_vector), -1.0, 1.0);
  const double error = of_vector * point.vector.value;
  const double slope = correlation * error / (of_ratio * point.ratio.value);
  return {slope,
          {point.vector.value - slope * point.ratio.value, error * std::sqrt(1 - correlation * correlation),
           point.vector.shortfall}};
}

/// The first remark on the masses of these points, with its K.
Remark doubt_about_masses(std::span<const SpectrumPoint> points) {
  const auto found = std::ranges::find_if(points, [](const SpectrumPoint& point) { return !point.remark.empty(); });
  return found == points.end() ? Remark() : found->remark.at(fmt::format("at K = {}", found->kappa));
}

/// K and m_V a at this m_PS/m_V, from points that enclose it.
LinePoint interpolate(std::span<const SpectrumPoint> points, double ratio) {
  std::vector<double> inverse_kappas;
  std::vector<double> slopes;
  std::vector<Estimate> inputs;
  for (const SpectrumPoint& point : points) {
    const VectorMass mass = split_vector_mass(point);
    inverse_kappas.insert(inverse_kappas.begin(), 1 / point.kappa);
    slopes.insert(slopes.begin(), mass.slope);
    inputs.insert(inputs.begin(), {point.ratio, mass.rest});
  }
  const auto nodes_for = [&](std::span<const double> x) {
    std::array<std::vector<double>, 2> squares_and_masses;
    for (std::size_t i = 0; i < x.size(); i += 2) {
      squares_and_masses[0].push_back(x[i] * x[i]);
      squares_and_masses[1].push_back(x[i + 1] + slopes[i / 2] * x[i]);
    }
    return squares_and_masses;
  };
  const double at = ratio * ratio;
  const std::vector<Estimate> found = propagate(inputs, [&](std::span<const double> x) {
    const auto [squares, masses] = nodes_for(x);
    return std::vector{1 / spline_value(squares, inverse_kappas, at), spline_value(squares, masses, at)};
  });
  LinePoint result{found[0], found[1], doubt_about_masses(points)};
  const std::optional<double> error_of_inverse = result.kappa.to_the(-1).error;
  if (!error_of_inverse || !result.vector.error) {
    result.remark = joined_remarks({doubt_about_errors(false), result.remark});
    return result;
  }
  const auto [squares, masses] = nodes_for(transformed(inputs, &Estimate::value));
  result.remark = joined_remarks({doubt_about_spline(squares, inverse_kappas, at, *error_of_inverse, "K"),
                                  doubt_about_spline(squares, masses, at, *result.vector.error, "K"), result.remark});
  return result;
}

}  // namespace

Estimate bare_quark_mass(const Estimate& kappa, const Estimate& critical) {
  return propagate(std::array{kappa, critical},
                   [](std::span<const double> x) { return std::vector{1 / x[0] - 1 / x[1]}; })[0];
}

CriticalHopping critical_hopping(std::span<const SpectrumPoint> points, int degree, const FurtherCouplings& further) {
  if (std::ssize(points) <= degree)
    return {.remark = {Code::no_fit, fmt::format("it needs {} values of K", degree + 1)}};
  const double origin = 1 / points.back().kappa;
  std::vector<double> x;
  std::vector<Estimate> squares;
  for (const SpectrumPoint& point : points) {
    x.push_back(1 / point.kappa - origin);
    squares.push_back(point.pseudoscalar.to_the(2));
  }
  const std::vector<int> powers = degree == 1 ? std::vector{0, 1} : std::vector{0, 1, 2};
  const auto [fitted, chi2_per_dof] = propagate_fit(x, squares, powers, [&](std::span<const double> a) {
    // The root on the rising branch.
    const double slope = std::sqrt(a[1] * a[1] - (degree == 1 ? 0 : 4 * a[0] * a[2]));
    return std::vector{1 / (origin - 2 * a[0] / (a[1] + slope)), slope};
  });
  const Estimate& kappa = fitted[0];
  if (!(kappa.value > points.back().kappa))
    return {.remark = {Code::no_fit, "m_PS does not fall to 0 beyond the largest K"}};
  const double largest = largest_kappa(further.applied_to({}));
  const bool has_errors = std::ranges::all_of(squares, [](const Estimate& square) { return square.error > 0.0; });
  return {kappa, chi2_per_dof,
          joined_remarks({doubt_about_errors(has_errors), doubt_about_form(points.size(), powers.size(), chi2_per_dof),
                          doubt_about_reach(0, x.front(), 1 / kappa.value - origin), doubt_about_slope(fitted[1]),
                          remark_if(kappa.value > largest, Code::unphysical,
                                    further.anisotropy ? fmt::format("K_c cannot exceed {:.4g}", largest)
                                                       : "K_c cannot exceed 1/4"),
                          doubt_about_masses(points)})};
}

LinePoint constant_physics(std::span<const SpectrumPoint> points, double ratio) {
  constexpr double kWidestGap = 0.2;
  const auto ratio_of = [](const SpectrumPoint& point) { return point.ratio.value; };
  if (std::ranges::adjacent_find(points, std::less_equal{}, ratio_of) != points.end())
    return {.remark = {Code::no_fit, "m_PS/m_V does not fall with K"}};
  if (points.size() < 2 || ratio > ratio_of(points.front()) || ratio < ratio_of(points.back())) {
    return {.remark = {Code::beyond_data, fmt::format("m_PS/m_V is known only from {:.4f} to {:.4f}",
                                                      ratio_of(points.back()), ratio_of(points.front()))}};
  }
  std::size_t above = 0;
  while (ratio_of(points[above + 1]) > ratio) ++above;
  const std::span<const SpectrumPoint> nearest = points.subspan(above, 2);
  const std::size_t count = std::min(points.size(), kSplineNodes);
  const std::size_t first = std::min(above + 1 - std::min(above + 1, count / 2), points.size() - count);
  LinePoint result = interpolate(points.subspan(first, count), ratio);
  const LinePoint straight = interpolate(nearest, ratio);
  if (!(std::abs(result.kappa.value - straight.kappa.value) < (nearest[1].kappa - nearest[0].kappa) / 4)) {
    result = straight;
    result.remark = joined_remarks({Code::swinging_spline, doubt_about_masses(nearest)});
  }
  if (ratio_of(nearest[0]) - ratio_of(nearest[1]) > kWidestGap) {
    result.remark = joined_remarks({result.remark,
                                    {Code::beyond_data, fmt::format("m_PS/m_V is not known between {:.2f} and {:.2f}",
                                                                    ratio_of(nearest[1]), ratio_of(nearest[0]))}});
  }
  return result;
}

double pseudocritical_form(double ratio, double a, double b, double c) {
  return a * (1 + b * ratio * ratio) / (1 + c * ratio * ratio);
}

double pseudocritical_over_vector(double ratio) {
  return pseudocritical_form(ratio, kPseudocritical[0].value, kPseudocritical[1].value, kPseudocritical[2].value);
}

Estimate t_over_tpc(const SpectrumPoint& point, int time_extent) {
  const VectorMass mass = split_vector_mass(point);
  const std::array inputs{mass.rest, point.ratio, kPseudocritical[0], kPseudocritical[1], kPseudocritical[2]};
  return propagate(inputs, [&](std::span<const double> x) {
    return std::vector{1 / (time_extent * (x[0] + mass.slope * x[1]) * pseudocritical_form(x[1], x[2], x[3], x[4]))};
  })[0];
}

Estimate t_over_tpc(const Estimate& vector, double ratio, int time_extent) {
  return t_over_tpc({0, vector.times(ratio), vector, {ratio, 0.0}}, time_extent);
}

Remark doubt_about_temperature(const Estimate& temperature, double ratio) {
  // The range of the paper's transition points.
  constexpr double kLightest = 0.5;
  constexpr double kHeaviest = 0.98;
  if (std::isnan(temperature.value)) return {};
  return joined_remarks(
      {doubt_about_errors(temperature.error.has_value()),
       remark_if(!(ratio >= kLightest && ratio <= kHeaviest), Code::unknown_ratio, kLightest, kHeaviest)});
}

}  // namespace fugacity
