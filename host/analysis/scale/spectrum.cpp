#include "host/analysis/scale/spectrum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/hmc/gauge_actions.hpp"
#include "host/statistics/fits.hpp"
#include "host/statistics/propagation.hpp"

namespace fugacity {
namespace {

/// A, B and C, which the paper takes from the CP-PACS collaboration.
constexpr std::array<Estimate, 3> kPseudocritical{{{0.2253, 0.0071}, {-0.933, 0.017}, {-0.820, 0.039}}};

double pseudocritical_form(double ratio, double a, double b, double c) {
  return a * (1 + b * ratio * ratio) / (1 + c * ratio * ratio);
}

Estimate quotient(const Estimate& above, const Estimate& below) {
  return propagate(std::array{above, below}, [](std::span<const double> x) { return std::vector{x[0] / x[1]}; })[0];
}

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
  return {slope, {point.vector.value - slope * point.ratio.value, error * std::sqrt(1 - correlation * correlation)}};
}

/// For points that enclose the ratio.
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
  const std::vector<Estimate> found = propagate(inputs, [&](std::span<const double> x) {
    std::vector<double> squares;
    std::vector<double> masses;
    for (std::size_t i = 0; i < x.size(); i += 2) {
      squares.push_back(x[i] * x[i]);
      masses.push_back(x[i + 1] + slopes[i / 2] * x[i]);
    }
    return std::vector{1 / spline_value(squares, inverse_kappas, ratio * ratio),
                       spline_value(squares, masses, ratio * ratio)};
  });
  return {found[0], found[1]};
}

/// Returns false if that K is there already.
bool insert_in_order(std::vector<SpectrumPoint>& points, const SpectrumPoint& point) {
  const auto place = std::ranges::lower_bound(points, point.kappa, {}, &SpectrumPoint::kappa);
  if (place != points.end() && place->kappa == point.kappa) return false;
  points.insert(place, point);
  return true;
}

}  // namespace

void Spectrum::add(const CsvTable& table) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    SpectrumPoint point{table.positive_number(row, "kappa"), table.positive_estimate(row, "mps_a"), {}, {}};
    const bool has_ratio = table.has(row, "mps_over_mv");
    point.ratio = has_ratio ? table.positive_estimate(row, "mps_over_mv")
                            : quotient(point.pseudoscalar, table.positive_estimate(row, "mv_a"));
    point.vector =
        table.has(row, "mv_a") ? table.positive_estimate(row, "mv_a") : quotient(point.pseudoscalar, point.ratio);
    if (point.ratio.value >= 1) table.refuse(row, "m_PS must be below m_V");
    if (!insert_in_order(points[table.positive_number(row, "beta")], point))
      table.refuse(row, "this beta and kappa occur twice");
  }
}

void Spectrum::add(std::span<const EnsembleResult> results) {
  std::vector<const EnsembleResult*> ensembles;
  for (const EnsembleResult& result : results) ensembles.push_back(&result);
  std::ranges::stable_sort(ensembles, std::greater{},
                           [](const EnsembleResult* e) { return e->parameters.extents.volume(); });
  for (const EnsembleResult* const e : ensembles) {
    const auto& [extents, beta, quark, own_c1, sea] = e->parameters;
    if (!beta || sea || !e->mesons || e->mesons->axis != kTime || !(e->mesons->ratio.estimate.value < 1)) continue;
    const auto is_own = [own = quark.csw](double other) { return std::abs(own - other) < kRoundedClover; };
    const double known_csw = csw.contains(*beta) ? csw.at(*beta) : mean_field_csw(*beta);
    if (c1.value_or(own_c1) != own_c1 || (points.contains(*beta) && !is_own(known_csw))) {
      throw InputError(
          fmt::format("{} differs from another ensemble in the gauge action or in c_SW; one scale needs one action",
                      e->parameters.to_string()));
    }
    c1 = own_c1;
    if (!is_own(known_csw)) csw[*beta] = quark.csw;
    insert_in_order(points[*beta], {quark.kappa, e->mesons->pseudoscalar.estimate, e->mesons->vector.estimate,
                                    e->mesons->ratio.estimate});
  }
}

CriticalHopping critical_hopping(std::span<const SpectrumPoint> points, int degree) {
  if (std::ssize(points) <= degree) return {.remark = fmt::format("it needs {} values of K", degree + 1)};
  const bool weighted = std::ranges::all_of(points, [](const SpectrumPoint& p) { return p.pseudoscalar.error > 0.0; });
  const double origin = 1 / points.back().kappa;
  std::vector<double> x;
  std::vector<double> errors;
  std::vector<Estimate> squares;
  for (const SpectrumPoint& point : points) {
    x.push_back(1 / point.kappa - origin);
    squares.push_back(point.pseudoscalar.to_the(2));
    errors.push_back(weighted ? squares.back().error.value_or(1) : 1);
  }
  const std::vector<Estimate> fitted = propagate(squares, [&](std::span<const double> y) {
    const Fit fit = fit_powers(x, y, errors, degree == 1 ? std::vector{0, 1} : std::vector{0, 1, 2});
    const std::vector<double>& a = fit.parameters;
    // The root on the rising branch.
    const double root = -2 * a[0] / (a[1] + std::sqrt(a[1] * a[1] - (degree == 1 ? 0 : 4 * a[0] * a[2])));
    return std::vector{1 / (origin + root), fit.chi2_per_dof};
  });
  if (!(fitted[0].value > points.back().kappa)) return {.remark = "m_PS does not fall to 0 beyond the largest K"};
  return {fitted[0], weighted ? fitted[1].value : kUndefined};
}

LinePoint constant_physics(std::span<const SpectrumPoint> points, double ratio) {
  const auto ratio_of = [](const SpectrumPoint& point) { return point.ratio.value; };
  if (std::ranges::adjacent_find(points, std::less_equal{}, ratio_of) != points.end())
    return {.remark = "m_PS/m_V does not fall with K"};
  if (points.size() < 2 || ratio > ratio_of(points.front()) || ratio < ratio_of(points.back())) {
    return {.remark = fmt::format("m_PS/m_V is known only from {:.4f} to {:.4f}", ratio_of(points.back()),
                                  ratio_of(points.front()))};
  }
  std::size_t above = 0;
  while (ratio_of(points[above + 1]) > ratio) ++above;
  const std::span<const SpectrumPoint> nearest = points.subspan(above, 2);
  LinePoint curved = interpolate(points, ratio);
  LinePoint straight = interpolate(nearest, ratio);
  if (std::abs(curved.kappa.value - straight.kappa.value) < (nearest[1].kappa - nearest[0].kappa) / 4) return curved;
  straight.remark = "a straight line between two K, since the spline through all of them swings";
  return straight;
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

}  // namespace fugacity
