#include "host/analysis/scale/chiral_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "cuda/errors.hpp"
#include "host/statistics/fits.hpp"
#include "host/statistics/propagation.hpp"

namespace fugacity {
namespace {

std::optional<Estimate> quark_mass(const CsvTable& table, std::size_t row, const std::string& mass) {
  using Columns = std::vector<const char*>;
  std::vector<Estimate> inputs;
  for (const char* const column :
       mass == "kappa" ? Columns{"kt", "kc"} : Columns{mass == "mps2" ? "mps_a" : "mq_awi_a"}) {
    table.require(column);
    if (!table.has(row, column)) return std::nullopt;
    inputs.push_back(table.positive_estimate(row, column));
    if (!inputs.back().error)
      table.refuse(row, fmt::format("{0} needs an error, in brackets or in a column {0}_err", column));
  }
  const Estimate h = propagate(inputs, [&](std::span<const double> x) {
    return std::vector{mass == "kappa" ? 1 / x[0] - 1 / x[1] : mass == "mps2" ? x[0] * x[0] : x[0]};
  })[0];
  if (!(h.value > 0 && h.error > 0.0))
    table.refuse(row, fmt::format("the quark mass, {}, and its error must be above 0", estimate_text(h)));
  return h;
}

/// 1 / (N_t a), where `spacing` gives a from a cell of the column.
Estimate temperature_from(const CsvTable& table, const char* column, double (*spacing)(double), const Estimate& beta_ct,
                          int time_extent) {
  std::map<double, Estimate> by_beta;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!table.has(row, column)) continue;
    const Estimate cell = table.positive_estimate(row, column);
    if (!by_beta.emplace(table.positive_number(row, "beta"), Estimate{cell.value, cell.error.value_or(0)}).second) {
      table.refuse(row, "this beta occurs twice");
    }
  }
  if (by_beta.empty()) return {kUndefined, std::nullopt};
  std::vector<double> betas;
  std::vector<Estimate> inputs{beta_ct};
  for (const auto& [beta, cell] : by_beta) {
    betas.push_back(beta);
    inputs.push_back(cell);
  }
  if (betas.size() < 2 || beta_ct.value < betas.front() || beta_ct.value > betas.back()) {
    throw InputError(fmt::format("beta_ct = {:.4f} lies outside the scale table, whose {} runs from beta {} to {}",
                                 beta_ct.value, column, betas.front(), betas.back()));
  }
  return propagate(inputs, [&](std::span<const double> x) {
    std::vector<double> spacings(betas.size());
    std::ranges::transform(x.subspan(1), spacings.begin(), spacing);
    return std::vector{1 / (time_extent * spline_value(betas, spacings, x[0]))};
  })[0];
}

}  // namespace

std::vector<TransitionPoint> transition_points(const CsvTable& table, const TransitionSelection& selection) {
  constexpr double kRounding = 1e-9;
  std::vector<TransitionPoint> points;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double beta = table.positive_number(row, "beta");
    if (table.positive_number(row, "nt") != selection.time_extent || beta < selection.beta_range.first - kRounding ||
        beta > selection.beta_range.second + kRounding) {
      continue;
    }
    if (std::ranges::find(points, beta, &TransitionPoint::beta) != points.end())
      table.refuse(row, "this nt and beta occur twice");
    if (const auto h = quark_mass(table, row, selection.mass)) points.push_back({beta, *h});
  }
  std::ranges::sort(points, {}, &TransitionPoint::beta);
  return points;
}

ChiralFit chiral_fit(const std::vector<TransitionPoint>& points, double exponent) {
  if (points.size() < 2) {
    throw InputError(
        fmt::format("the fit needs two rows with this nt and this quark mass in the range of beta, but there are {}",
                    points.size()));
  }
  std::vector<double> betas;
  std::vector<double> errors;
  std::vector<Estimate> powers;
  for (const TransitionPoint& point : points) {
    betas.push_back(point.beta);
    powers.push_back(point.h.to_the(exponent));
    errors.push_back(powers.back().error.value_or(kUndefined));
  }
  const std::vector<Estimate> fitted = propagate(powers, [&](std::span<const double> y) {
    const Fit line = fit_powers(betas, y, errors, {0, 1});
    return std::vector{-line.parameters[0] / line.parameters[1], 1 / line.parameters[1], line.chi2_per_dof};
  });
  if (!(fitted[1].value > 0)) throw InputError("the quark mass at the transition does not rise with beta");
  return {fitted[0], fitted[1], fitted[2].value};
}

CriticalTemperature critical_temperature(const CsvTable& scale, const Estimate& beta_ct, int time_extent) {
  constexpr double kRhoMass = 770;
  scale.allow_only({"beta", "mv_a", "mv_a_err", "mv_a_error", "r0_over_a", "r0_over_a_err", "r0_over_a_error"});
  const CriticalTemperature result{
      temperature_from(
          scale, "mv_a", [](double mass) { return mass / kRhoMass; }, beta_ct, time_extent),
      temperature_from(
          scale, "r0_over_a", [](double r0) { return 1 / r0; }, beta_ct, time_extent)};
  if (std::isnan(result.mev.value) && std::isnan(result.times_r0.value))
    scale.refuse(0, "a scale table needs mv_a or r0_over_a");
  return result;
}

ChiralLimit chiral_limit(const CsvTable& table, const TransitionSelection& selection,
                         const std::optional<std::filesystem::path>& scale) {
  const std::vector<TransitionPoint> points = transition_points(table, selection);
  const ChiralFit o4 = chiral_fit(points, kO4Exponent);
  return {points, o4, chiral_fit(points, 1),
          scale ? critical_temperature(CsvTable(*scale), o4.beta_ct, selection.time_extent) : CriticalTemperature{}};
}

}  // namespace fugacity
