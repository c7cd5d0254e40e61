#include "host/analysis/ensembles/couplings_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "host/analysis/ensembles/tabulated_action.hpp"
#include "host/io/text/csv_table.hpp"
#include "host/model/gauge_actions.hpp"
#include "host/statistics/checks/fit_doubts.hpp"
#include "host/statistics/fits.hpp"
#include "host/support/installation.hpp"

namespace fugacity {
namespace {

/// Half a unit in the sixth decimal, which is the last that the paper gives of K.
constexpr double kCouplingTolerance = 5e-7;
constexpr int kPaperTimeExtent = 4;

TabulatedPoint read_point(const CsvTable& table, std::size_t row) {
  TabulatedPoint point;
  point.beta = table.positive_number(row, "beta");
  point.t_over_tpc = table.positive_estimate(row, "t_over_tpc");
  if (table.has(row, "kappa")) point.kappa = table.positive_number(row, "kappa");
  const bool is_quenched = table.has(row, "quenched_strange") && table.number(row, "quenched_strange") != 0;
  if (table.has(row, "kappa_strange")) point.kappa_strange = is_quenched ? 0 : table.number(row, "kappa_strange");
  if (table.has(row, "line")) point.line = table.text(row, "line");
  point.time_extent = table.time_extent(row);
  // A table with a column of c1 or of a further coupling, such as the report's, states its whole action.
  const auto is_column = [&](const std::string& name) { return table.has_column(name); };
  if (is_column("c1") || std::ranges::any_of(FurtherCouplings::names(), is_column))
    point.further = further_couplings_in(table, row);
  return point;
}

struct ReadPoint {
  TabulatedPoint point;
  std::size_t row;
};

bool at_same_beta(const TabulatedPoint& a, const TabulatedPoint& b) {
  return a.line == b.line && a.time_extent == b.time_extent && std::abs(a.beta - b.beta) < kCouplingTolerance;
}

bool at_same_couplings(const TabulatedPoint& a, const TabulatedPoint& b) {
  const auto agree = [](std::optional<double> one, std::optional<double> other) {
    return !one || !other || std::abs(*one - *other) < kCouplingTolerance;
  };
  return at_same_beta(a, b) && agree(a.kappa, b.kappa) && agree(a.kappa_strange, b.kappa_strange) &&
         (!a.further || !b.further || same_further_couplings(*a.further, *b.further));
}

auto find_neighbours(const std::vector<ReadPoint>& points,
                     bool (*related)(const TabulatedPoint&, const TabulatedPoint&)) {
  return std::ranges::adjacent_find(points, related, &ReadPoint::point);
}

/// Sorts by line and couplings. The report's tables repeat an ensemble's temperature in each of its rows.
void drop_repeats(std::vector<ReadPoint>& points) {
  const auto content = [](const ReadPoint& read) {
    const TabulatedPoint& p = read.point;
    return std::tuple(p.line, p.time_extent, p.beta, p.kappa, p.kappa_strange,
                      p.further.value_or(FurtherCouplings{}).entries(), p.t_over_tpc.value, p.t_over_tpc.error);
  };
  std::ranges::stable_sort(points, {}, content);
  const auto is_repeat = [&](const ReadPoint& a, const ReadPoint& b) { return content(a) == content(b); };
  points.erase(std::unique(points.begin(), points.end(), is_repeat), points.end());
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

bool has_paper_action(const Couplings& parameters, double beta) {
  const auto has_paper_csw = [&](const QuarkAction& quark) {
    return std::abs(quark.csw - mean_field_csw(beta)) < kRoundedClover;
  };
  return has_paper_csw(parameters.quark) && has_paper_csw(parameters.sea.value_or(parameters.quark)) &&
         same_ensemble(parameters.dynamical(), {parameters.extents, parameters.beta, {.kappa = parameters.quark.kappa}},
                       {Coupling::csw, Coupling::sea_csw, Coupling::imaginary_mu, Coupling::sea_imaginary_mu});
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
  paper.index_points();
  return paper;
}

CouplingsTable CouplingsTable::read(const std::filesystem::path& file) {
  constexpr double kColdest = 0.2;
  constexpr double kHottest = 30;
  const CsvTable table(file);
  table.review_columns({"beta", "kappa", "kappa_strange", "quenched_strange", "nt", "line"}, {"t_over_tpc"});
  table.require("t_over_tpc");
  table.question_range("t_over_tpc", kColdest, kHottest,
                       "It is the ratio T/T_pc, not percent, and not T in MeV or GeV");
  table.question_kappa("kappa", true);
  std::vector<ReadPoint> points;
  std::vector<std::size_t> without_temperature;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.has(row, "t_over_tpc")) {
      points.push_back({read_point(table, row), row});
      // In a table that names the run, a remark concerns another quantity.
      if (table.has(row, "remark") && !table.has_column("run"))
        table.question(row, "see the column `remark` before you rely on T/T_pc");
    } else {
      without_temperature.push_back(row);
    }
  }
  if (points.empty()) table.refuse(0, "no row has a number for t_over_tpc");
  table.leave_out(without_temperature, "t_over_tpc");
  drop_repeats(points);
  if (!table.has_column("line") && table.has_column("mps_over_mv") &&
      find_neighbours(points, at_same_beta) != points.end()) {
    for (auto& [point, row] : points) point.line = "m_PS/m_V = " + table.text(row, "mps_over_mv");
    drop_repeats(points);
  }
  if (const auto twice = find_neighbours(points, at_same_couplings); twice != points.end()) {
    table.refuse(std::max(twice[0].row, twice[1].row),
                 fmt::format("beta {} occurs twice on one line; name the lines in a column `line`", twice->point.beta));
  }
  CouplingsTable result;
  for (ReadPoint& read : points) result.points_.push_back(std::move(read.point));
  result.index_points();
  return result;
}

void CouplingsTable::index_points() {
  std::ranges::stable_sort(points_, {}, &TabulatedPoint::beta);
  for (const TabulatedPoint& point : points_) {
    Line& line = lines_[{point.line, point.time_extent}];
    line.branches = line.branches || (!line.betas.empty() && point.beta - line.betas.back() < kCouplingTolerance);
    line.betas.push_back(point.beta);
    line.temperatures.push_back(point.t_over_tpc.value);
  }
}

std::optional<TabulatedPoint> CouplingsTable::find(const Couplings& parameters) const {
  const double kappa = parameters.quark.kappa;
  const double strange = parameters.quark.dynamical_strange();
  const int time_extent = parameters.extents[kTime];
  std::optional<TabulatedPoint> found;
  for (const TabulatedPoint& point : points_) {
    if (!parameters.beta || std::abs(point.beta - *parameters.beta) > kCouplingTolerance ||
        std::abs(point.kappa.value_or(kappa) - kappa) > kCouplingTolerance ||
        std::abs(point.kappa_strange.value_or(strange) - strange) > kCouplingTolerance ||
        point.time_extent.value_or(time_extent) != time_extent ||
        !same_further_couplings(point.further.value_or(parameters.further()), parameters.further()) ||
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

const CouplingsTable::Line* CouplingsTable::line_through(const TabulatedPoint& point) const {
  const auto found = lines_.find({point.line, point.time_extent});
  return found == lines_.end() || found->second.betas.size() < 2 || found->second.branches ? nullptr : &found->second;
}

Estimate CouplingsTable::shifted_temperature(const TabulatedPoint& point, const Estimate& beta_shift) const {
  const Line* const line = line_through(point);
  if (line == nullptr || std::isnan(beta_shift.value)) return {kUndefined, std::nullopt};
  const auto at = [&](double offset) {
    return spline_value(line->betas, line->temperatures, point.beta + beta_shift.value + offset);
  };
  if (!beta_shift.error) return {at(0), std::nullopt};
  const double from_shift = (at(*beta_shift.error) - at(-*beta_shift.error)) / 2;
  return {at(0), std::hypot(from_shift, point.t_over_tpc.error.value_or(0)), beta_shift.shortfall};
}

Remark CouplingsTable::doubt_about_shift(const TabulatedPoint& point, const Estimate& beta_shift) const {
  const Estimate shifted = shifted_temperature(point, beta_shift);
  if (std::isnan(shifted.value)) return {};
  const auto& [betas, temperatures, branches] = *line_through(point);
  const double beta = point.beta + beta_shift.value;
  const std::size_t first = nearest_nodes(betas, beta, 2);
  const double step = betas[first + 1] - betas[first];
  const bool is_far_out = beta < betas.front() - step || beta > betas.back() + step;
  return joined_remarks(
      {remark_if(!point.t_over_tpc.error, Code::inputs_without_errors, "the table gives no error of T/T_pc"),
       remark_if(is_far_out, Code::beyond_data, "the shifted beta lies more than one step beyond the table"),
       doubt_about_spline(betas, temperatures, beta, shifted.error.value_or(0), "beta"),
       doubt_about_gap(betas, temperatures, beta)});
}

}  // namespace fugacity
