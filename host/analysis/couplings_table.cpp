#include "host/analysis/couplings_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/csv_table.hpp"
#include "host/hmc/gauge_actions.hpp"
#include "host/installation.hpp"
#include "host/statistics/fits.hpp"

namespace fugacity {
namespace {

/// Half a unit in the sixth decimal, which is the last that the paper gives of K.
constexpr double kCouplingTolerance = 5e-7;
constexpr int kPaperTimeExtent = 4;

bool on_same_line(const TabulatedPoint& a, const TabulatedPoint& b) {
  return a.line == b.line && a.time_extent == b.time_extent;
}

TabulatedPoint read_point(const CsvTable& table, std::size_t row) {
  TabulatedPoint point;
  point.beta = table.positive_number(row, "beta");
  point.t_over_tpc = table.positive_estimate(row, "t_over_tpc");
  if (table.has(row, "kappa")) point.kappa = table.positive_number(row, "kappa");
  if (table.has(row, "line")) point.line = table.text(row, "line");
  if (table.has(row, "nt")) {
    const double extent = table.positive_number(row, "nt");
    if (extent != std::floor(extent) || extent > 1e6) table.refuse(row, "nt must be the extent of a lattice");
    point.time_extent = static_cast<int>(extent);
  }
  return point;
}

void add_screening(TabulatedPoint& point, double mass_ratio, const CsvTable& table) {
  const std::map<std::string, std::pair<const char*, double>> quantities{
      {"10alpha1", {"alpha1", 0.1}},
      {"10alpha2", {"alpha2", 0.1}},
      {"mD2_over_T", {"mD2", 1}},
      {"mD2_over_T_alpha2_zero", {"mD2_alpha2_zero", 1}}};
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.number(row, "t_over_tpc") != point.t_over_tpc.value || table.number(row, "mps_over_mv") != mass_ratio)
      continue;
    const auto& [quantity, factor] = quantities.at(table.text(row, "quantity"));
    point.published[published_name(quantity, table.text(row, "channel"))] =
        Estimate{table.number(row, "value"), table.number(row, "err")}.times(factor);
  }
}

bool has_paper_action(const EnsembleParameters& parameters, double beta) {
  return parameters.c1 == GaugeAction{}.c1 &&
         parameters.sea.value_or(parameters.quark).kappa == parameters.quark.kappa &&
         std::abs(parameters.quark.csw - mean_field_csw(beta)) < kRoundedClover;
}

}  // namespace

CouplingsTable CouplingsTable::of_paper() {
  const CsvTable table(data_directory() / "paper" / "paper_taylor.csv");
  const CsvTable screening(data_directory() / "paper" / "paper_screening.csv");
  CouplingsTable paper;
  paper.needs_paper_action_ = true;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    TabulatedPoint& point = paper.points_.emplace_back(read_point(table, row));
    point.line = "m_PS/m_V = " + table.text(row, "mps_over_mv");
    point.time_extent = kPaperTimeExtent;
    const auto published = [&](const std::string& column, double factorial) {
      return table.estimate(row, column).times(1 / factorial);
    };
    point.published = {{"c2", published("2c2", 2)},
                       {"c4", published("24c4", 24)},
                       {"c2_isospin", published("2c2I", 2)},
                       {"c4_isospin", published("24c4I", 24)}};
    add_screening(point, table.number(row, "mps_over_mv"), screening);
  }
  std::ranges::sort(paper.points_, {}, &TabulatedPoint::beta);
  return paper;
}

CouplingsTable CouplingsTable::read(const std::filesystem::path& file) {
  const CsvTable table(file);
  table.allow_only({"beta", "t_over_tpc", "t_over_tpc_err", "t_over_tpc_error", "kappa", "nt", "line"});
  CouplingsTable result;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const TabulatedPoint point = read_point(table, row);
    for (const TabulatedPoint& other : result.points_) {
      if (on_same_line(point, other) && std::abs(point.beta - other.beta) < kCouplingTolerance) {
        table.refuse(row,
                     fmt::format("beta {} occurs twice on one line; name the lines in a column `line`", point.beta));
      }
    }
    result.points_.push_back(point);
  }
  std::ranges::sort(result.points_, {}, &TabulatedPoint::beta);
  return result;
}

std::optional<TabulatedPoint> CouplingsTable::find(const EnsembleParameters& parameters) const {
  const double kappa = parameters.quark.kappa;
  const int time_extent = parameters.extents[kTime];
  std::optional<TabulatedPoint> found;
  for (const TabulatedPoint& point : points_) {
    if (!parameters.beta || std::abs(point.beta - *parameters.beta) > kCouplingTolerance ||
        std::abs(point.kappa.value_or(kappa) - kappa) > kCouplingTolerance ||
        point.time_extent.value_or(time_extent) != time_extent ||
        (needs_paper_action_ && !has_paper_action(parameters, point.beta))) {
      continue;
    }
    if (found) {
      throw InputError(fmt::format("{} matches several rows of the temperature table; tell them apart by kappa or nt",
                                   parameters.to_string()));
    }
    found = point;
  }
  return found;
}

Estimate CouplingsTable::shifted_temperature(const TabulatedPoint& point, const Estimate& beta_shift) const {
  std::vector<double> betas;
  std::vector<double> temperatures;
  for (const TabulatedPoint& other : points_) {
    if (!on_same_line(point, other)) continue;
    betas.push_back(other.beta);
    temperatures.push_back(other.t_over_tpc.value);
  }
  if (betas.size() < 2 || std::isnan(beta_shift.value)) return {kUndefined, std::nullopt};
  const auto at = [&](double offset) {
    return spline_value(betas, temperatures, point.beta + beta_shift.value + offset);
  };
  if (!beta_shift.error) return {at(0), std::nullopt};
  const double from_shift = (at(*beta_shift.error) - at(-*beta_shift.error)) / 2;
  return {at(0), std::hypot(from_shift, point.t_over_tpc.error.value_or(0))};
}

}  // namespace fugacity
