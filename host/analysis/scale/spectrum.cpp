#include "host/analysis/scale/spectrum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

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
  std::optional<double> c1;
  for (const EnsembleResult* const e : ensembles) {
    const auto& [extents, beta, quark, own_c1, sea] = e->parameters;
    if (!beta || sea || !e->mesons || e->mesons->axis != kTime || std::isnan(e->mesons->ratio.estimate.value)) continue;
    if (c1.value_or(own_c1) != own_c1) continue;
    c1 = own_c1;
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
  std::vector<double> inverse_kappas;
  std::vector<Estimate> inputs;
  for (const SpectrumPoint& point : points) {
    inverse_kappas.insert(inverse_kappas.begin(), 1 / point.kappa);
    inputs.insert(inputs.begin(), {point.ratio, point.vector});
  }
  const std::vector<Estimate> found = propagate(inputs, [&](std::span<const double> x) {
    std::vector<double> squares;
    std::vector<double> masses;
    for (std::size_t i = 0; i < x.size(); i += 2) {
      squares.push_back(x[i] * x[i]);
      masses.push_back(x[i + 1]);
    }
    return std::vector{1 / spline_value(squares, inverse_kappas, ratio * ratio),
                       spline_value(squares, masses, ratio * ratio)};
  });
  return {found[0], found[1]};
}

double pseudocritical_over_vector(double ratio) {
  return pseudocritical_form(ratio, kPseudocritical[0].value, kPseudocritical[1].value, kPseudocritical[2].value);
}

Estimate t_over_tpc(const Estimate& vector, const Estimate& ratio, int time_extent) {
  const std::array inputs{vector, ratio, kPseudocritical[0], kPseudocritical[1], kPseudocritical[2]};
  return propagate(inputs, [&](std::span<const double> x) {
    return std::vector{1 / (time_extent * x[0] * pseudocritical_form(x[1], x[2], x[3], x[4]))};
  })[0];
}

}  // namespace fugacity
