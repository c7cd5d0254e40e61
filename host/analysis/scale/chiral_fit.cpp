#include "host/analysis/scale/chiral_fit.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/scale/meson_spectrum.hpp"
#include "host/statistics/checks/fit_doubts.hpp"
#include "host/statistics/fits.hpp"
#include "host/statistics/propagation.hpp"
#include "host/support/limits.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

int time_extent_of(const CsvTable& table, std::size_t row) {
  if (const auto extent = table.time_extent(row)) return *extent;
  table.require("nt");
  table.refuse(row, "this row has no nt");
}

std::optional<Estimate> quark_mass(const CsvTable& table, std::size_t row, const Named<QuarkMass>& mass) {
  std::vector<Estimate> inputs;
  for (const std::string& column : mass_columns(mass)) {
    if (!table.has(row, column)) return std::nullopt;
    inputs.push_back(table.positive_estimate(row, column));
    if (!inputs.back().error)
      table.refuse(row, fmt::format("{0} needs an error, in brackets or in a column {0}_err", column));
  }
  const Estimate h = mass == QuarkMass::kappa ? bare_quark_mass(inputs[0], inputs[1])
                                              : inputs[0].to_the(mass == QuarkMass::mps2 ? 2 : 1);
  if (!(h.value > 0 && h.error > 0.0))
    table.refuse(row, fmt::format("the quark mass, {}, and its error must be above 0", estimate_text(h)));
  return h;
}

/// 1 / (N_t a_t), where a_s is `factor` times a cell of the column to this power.
FittedValue temperature_from(const CsvTable& table, const char* column, double factor, double exponent,
                             const Estimate& beta_ct, int time_extent) {
  std::map<double, Estimate> spacings;
  std::vector<std::size_t> empty_rows;
  Remark remark;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!table.has(row, column)) {
      empty_rows.push_back(row);
      continue;
    }
    const double beta = table.positive_number(row, "beta");
    const bool is_anisotropic = table.has(row, "anisotropy") || table.has(row, "renormalized_anisotropy");
    const double ratio = is_anisotropic ? table.positive_number(row, "renormalized_anisotropy") : 1;
    if (!spacings.emplace(beta, table.positive_estimate(row, column).to_the(exponent).times(factor / ratio)).second)
      table.refuse(row, "this beta occurs twice");
    if (const std::string own = column + std::string("_remark"); remark.empty() && table.has(row, own))
      remark = Remark(table.text(row, own));
  }
  if (table.has_column(column)) table.leave_out(empty_rows, column);
  if (spacings.empty()) return {};
  FittedValue found = temperature_at(spacings, beta_ct, time_extent, column);
  found.remark = joined_remarks({found.remark, remark});
  return found;
}

/// The report's transitions.csv also has scans that are no point of the line K_t(β), and remarks.
bool is_our_transitions(const CsvTable& table) { return table.has_column("scan") && table.has_column("position"); }

/// The first remark that the report's transitions.csv has on these points.
Remark doubt_about_points(const CsvTable& table, const std::vector<TransitionPoint>& points, int time_extent) {
  for (std::size_t row = 0; is_our_transitions(table) && row < table.rows(); ++row) {
    if (!table.has(row, "kt") || table.time_extent(row) != time_extent) continue;
    const double beta = table.number(row, "beta");
    const auto cell = [&](const char* column) { return table.has(row, column) ? table.text(row, column) : ""; };
    const Remark remark = joined_remarks({Remark(cell("remark")), Remark(cell("mass_remark"))});
    if (!remark.empty() && std::ranges::count(points, beta, &TransitionPoint::beta) > 0)
      return remark.at(fmt::format("at beta = {}", beta));
  }
  return {};
}

}  // namespace

FittedValue temperature_at(const std::map<double, Estimate>& spacings, const Estimate& beta_ct, int time_extent,
                           std::string_view source) {
  std::vector<double> betas = transformed(spacings, [](const auto& entry) { return entry.first; });
  if (betas.size() < 2 || beta_ct.value < betas.front() || beta_ct.value > betas.back()) {
    throw InputError(fmt::format("beta_ct = {:.4f} lies outside the scale table, whose {} runs from beta {} to {}",
                                 beta_ct.value, source, betas.front(), betas.back()));
  }
  betas.erase(betas.begin(),
              betas.begin() + static_cast<std::ptrdiff_t>(nearest_nodes(betas, beta_ct.value, kSplineNodes)));
  betas.resize(std::min(betas.size(), kSplineNodes));
  std::vector<Estimate> inputs{beta_ct};
  std::vector<double> central;
  bool has_errors = true;
  for (const double beta : betas) {
    const Estimate& spacing = spacings.at(beta);
    has_errors = has_errors && spacing.error;
    inputs.push_back({spacing.value, spacing.error.value_or(0), spacing.shortfall});
    central.push_back(spacing.value);
  }
  const Estimate a = propagate(
      inputs, [&](std::span<const double> x) { return std::vector{spline_value(betas, x.subspan(1), x[0])}; })[0];
  return {a.times(time_extent).to_the(-1), 0,
          joined_remarks({remark_if(!has_errors, Code::inputs_without_errors,
                                    fmt::format("the error leaves out that of {}, which the table lacks", source)),
                          doubt_about_spline(betas, central, beta_ct.value, a.error.value_or(0), "beta"),
                          doubt_about_gap(betas, central, beta_ct.value)})};
}

std::vector<std::string> mass_columns(std::string_view name) {
  const QuarkMass mass = Named<QuarkMass>(std::string(name)).value();
  if (mass == QuarkMass::kappa) return {"kt", "kc"};
  return {mass == QuarkMass::mps2 ? "mps_a" : "mq_awi_a"};
}

std::set<int> time_extents_of(const CsvTable& table) {
  std::set<int> extents;
  for (std::size_t row = 0; row < table.rows(); ++row) extents.insert(time_extent_of(table, row));
  require_at_most(extents.size(), kMostTimeExtents, "different nt in a table of transitions");
  return extents;
}

std::vector<TransitionPoint> transition_points(const CsvTable& table, const TransitionSelection& selection) {
  constexpr double kRounding = 1e-9;
  const std::vector<std::string> columns = mass_columns(selection.mass);
  table.review_columns({"beta"}, columns);
  for (const std::string& column : columns) {
    table.require(column);
    if (selection.mass == QuarkMass::kappa) {
      table.question_kappa(column);
    } else {
      table.question_lattice_mass(column);
    }
  }
  std::map<double, Estimate> by_beta;
  std::vector<std::size_t> without_mass;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (is_our_transitions(table) && !table.has(row, "kt")) continue;
    const double beta = table.positive_number(row, "beta");
    if (time_extent_of(table, row) != selection.time_extent || beta < selection.beta_range.first - kRounding ||
        beta > selection.beta_range.second + kRounding) {
      continue;
    }
    if (by_beta.contains(beta)) table.refuse(row, "this nt and beta occur twice");
    if (const auto h = quark_mass(table, row, selection.mass)) {
      by_beta.emplace(beta, *h);
    } else {
      without_mass.push_back(row);
    }
  }
  table.leave_out(without_mass, fmt::format("{}", fmt::join(columns, " or no ")));
  return transformed(by_beta, [](const auto& entry) { return TransitionPoint{entry.first, entry.second}; });
}

ChiralFit chiral_fit(const std::vector<TransitionPoint>& points, double exponent) {
  if (points.size() < 2) {
    throw InputError(
        fmt::format("the fit needs two rows with this nt and this quark mass in the range of beta, but there are {}",
                    points.size()));
  }
  const std::vector<double> betas = transformed(points, &TransitionPoint::beta);
  const auto powers =
      transformed(points, [exponent](const TransitionPoint& point) { return point.h.to_the(exponent); });
  const auto [fitted, chi2_per_dof] = propagate_fit(betas, powers, {0, 1}, [](std::span<const double> a) {
    return std::vector{-a[0] / a[1], 1 / a[1], a[1]};
  });
  if (!(fitted[1].value > 0)) throw InputError("the quark mass at the transition does not rise with beta");
  const auto [first, last] = std::ranges::minmax(betas);
  return {fitted[0], fitted[1], chi2_per_dof,
          joined_remarks({remark_if(!fitted[0].error, Code::inputs_without_errors, "the quark masses have no errors"),
                          doubt_about_form(points.size(), 2, chi2_per_dof),
                          doubt_about_reach(first, last, fitted[0].value), doubt_about_slope(fitted[2])})};
}

CriticalTemperature critical_temperature(const CsvTable& scale, const Estimate& beta_ct, int time_extent) {
  constexpr double kCoarsest = 0.5;
  constexpr double kFinest = 100;
  scale.review_columns({"beta"}, {"mv_a", "r0_over_a"});
  scale.question_lattice_mass("mv_a");
  scale.question_range("r0_over_a", kCoarsest, kFinest, "It is r_0 in lattice units, not in fm, and not a / r_0");
  const FittedValue mev = temperature_from(scale, "mv_a", 1 / kRhoMassInMev, 1, beta_ct, time_extent);
  const FittedValue times_r0 = temperature_from(scale, "r0_over_a", 1, -1, beta_ct, time_extent);
  if (std::isnan(mev.estimate.value) && std::isnan(times_r0.estimate.value))
    scale.refuse(0, "a scale table needs mv_a or r0_over_a");
  const bool is_massive = scale.has(0, "mps_over_mv") && scale.number(0, "mps_over_mv") > 0;
  return {mev.estimate, times_r0.estimate,
          joined_remarks({remark_if(is_massive, Code::unphysical,
                                    "the scale is not that of the chiral limit, since it has an m_PS/m_V"),
                          mev.remark, times_r0.remark})};
}

CriticalTemperature temperature_of_fit(const CsvTable& scale, const ChiralFit& fit, int time_extent) {
  CriticalTemperature tc = critical_temperature(scale, fit.beta_ct, time_extent);
  tc.remark = joined_remarks({fit.remark, tc.remark});
  return tc;
}

ChiralLimit fits_through(const std::vector<TransitionPoint>& points, const Remark& remark) {
  ChiralLimit limit{points, chiral_fit(points, kO4Exponent), chiral_fit(points, 1), {}};
  for (ChiralFit* const fit : {&limit.o4, &limit.linear}) fit->remark = joined_remarks({fit->remark, remark});
  return limit;
}

ChiralLimit chiral_limit(const CsvTable& table, const TransitionSelection& selection,
                         const std::optional<std::filesystem::path>& scale) {
  const std::vector<TransitionPoint> points = transition_points(table, selection);
  ChiralLimit limit = fits_through(points, doubt_about_points(table, points, selection.time_extent));
  if (scale) limit.tc = temperature_of_fit(CsvTable(*scale), limit.o4, selection.time_extent);
  return limit;
}

}  // namespace fugacity
