#include "host/output/paper_agreement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "host/analysis/error_targets.hpp"
#include "host/io/text/text_file.hpp"
#include "host/output/paper_comparison.hpp"

namespace fugacity {
namespace {

Extents paper_lattice() { return {16, 16, 16, 4}; }

/// A column of the paper's Table IV, which has n! c_n.
struct PaperColumn {
  Coefficient coefficient;

  [[nodiscard]] std::string quantity() const { return coefficient.derivative_name(); }
  [[nodiscard]] Estimate ours(const EnsembleResult& result) const {
    return coefficient_of(result, coefficient.name).times(factorial(coefficient.order));
  }
  [[nodiscard]] Estimate theirs(const EnsembleResult& result) const {
    return result.published.at(coefficient.name).times(factorial(coefficient.order));
  }
};

/// c_2, c_4, c_2^I and c_4^I.
std::vector<PaperColumn> paper_columns() {
  std::vector<PaperColumn> columns;
  for (const Coefficient& coefficient : taylor_coefficients(paper_lattice(), 4)) {
    if (coefficient.kind != CoefficientKind::flavour) columns.push_back({coefficient});
  }
  return columns;
}

constexpr const char* kWholeTable = "Table IV";

using Recomputed = std::vector<const EnsembleResult*>;

Recomputed recomputed_ensembles(std::span<const EnsembleResult> results) {
  Recomputed all;
  for (const EnsembleResult& result : results) {
    if (!result.published.empty() && result.order >= 2 && !result.is_supplement &&
        result.parameters.extents == paper_lattice())
      all.push_back(&result);
  }
  return all;
}

Record spread_of(const std::string& quantity, const std::vector<double>& pulls) {
  const auto count = static_cast<double>(pulls.size());
  double sum = 0;
  double squares = 0;
  double largest = 0;
  int beyond_three = 0;
  for (const double pull : pulls) {
    sum += pull;
    squares += pull * pull;
    if (std::abs(pull) > std::abs(largest)) largest = pull;
    if (std::abs(pull) > 3) ++beyond_three;
  }
  return {{"quantity", quantity}, {"count", static_cast<int>(pulls.size())},
          {"mean", sum / count},  {"rms", std::sqrt(squares / count)},
          {"largest", largest},   {"beyond_3", beyond_three}};
}

/// The colour channels of a screening fit count as one quantity. Fits with a remark are left out.
Records spread_rows(const Recomputed& ensembles, std::span<const PaperColumn> table) {
  std::vector<std::string> order{kWholeTable};
  std::map<std::string, std::vector<double>> pulls;
  for (const EnsembleResult* const result : ensembles) {
    for (const Record& row : present(*result).beside_paper) {
      const double pull = std::get<double>(cell_named(row, "pull")->content);
      if (!std::isfinite(pull) || !cell_named(row, "remark")->text().empty()) continue;
      std::string quantity = cell_named(row, "quantity")->text();
      quantity = quantity.substr(0, quantity.find(' '));
      if (!pulls.contains(quantity)) order.push_back(quantity);
      pulls[quantity].push_back(pull);
      if (std::ranges::count(table, quantity, &PaperColumn::quantity) > 0) pulls[kWholeTable].push_back(pull);
    }
  }
  Records rows;
  for (const std::string& quantity : order) {
    if (pulls.contains(quantity)) rows.push_back(spread_of(quantity, pulls.at(quantity)));
  }
  return rows;
}

/// Error² falls as 1/time. For the whole table, each ensemble runs until its last coefficient has the paper's error.
Records cost_rows(const Recomputed& ensembles, std::span<const PaperColumn> table) {
  constexpr double kHour = 3600;
  const auto row = [&](const std::string& quantity, std::span<const PaperColumn> columns) {
    double spent = 0;
    double needed = 0;
    for (const EnsembleResult* const result : ensembles) {
      const double hours = result->generating_seconds ? seconds_spent(*result) / kHour : kUndefined;
      spent += hours;
      double longest = 0;
      for (const PaperColumn& column : columns) {
        const std::string& name = column.coefficient.name;
        const double error = result->published.at(name).error.value_or(kUndefined);
        const double factor = length_factor(*result, {name, error}).value_or(kUndefined);
        if (std::isnan(factor) || factor > longest) longest = factor;
      }
      needed += longest * hours;
    }
    return Record{{"quantity", quantity}, {"hours", spent}, {"hours_for_paper_errors", needed}};
  };
  Records rows{row(kWholeTable, table)};
  for (const PaperColumn& column : table) rows.push_back(row(column.quantity(), std::span(&column, 1)));
  return rows;
}

double beta_of(const EnsembleResult& result) { return result.parameters.beta.value_or(kUndefined); }

Figure both_values(const Recomputed& ensembles, const PaperColumn& column, const CouplingsTable& paper) {
  Figure figure{fmt::format("paper-{}", column.coefficient.name),
                fmt::format("{} beside the paper's, which are the diamonds.", column.quantity()), "β",
                column.quantity()};
  std::map<std::string, std::array<std::vector<FigurePoint>, 2>> lines;
  for (const EnsembleResult* const result : ensembles) {
    // A user's table may have renamed the line.
    const std::string line = paper.find(result->parameters).value_or(TabulatedPoint{}).line;
    auto& [ours, theirs] = lines[replaced(line, "m_PS", "m_{PS}")];
    ours.push_back({beta_of(*result), column.ours(*result)});
    theirs.push_back({beta_of(*result), column.theirs(*result)});
  }
  for (const auto& [line, points] : lines) {
    const char* const colour = figure.curves.empty() ? kBlue : kRed;
    figure.add({line, Style::circles, colour, points[0]});
    figure.add({line == lines.rbegin()->first ? "paper" : "", Style::diamonds, colour, points[1]});
  }
  return figure;
}

Figure pull_figure(const Recomputed& ensembles, std::span<const PaperColumn> table) {
  constexpr std::array kColours{kBlue, kRed, kGreen, kGrey};
  Figure figure{"paper-pulls",
                "The pulls of the Taylor coefficients. With honest errors on both sides, two of three lie between the "
                "dashed lines.",
                "β", "pull"};
  for (std::size_t i = 0; i < table.size(); ++i) {
    const PaperColumn& column = table[i];
    Curve curve{column.quantity(), Style::circles, kColours.at(i)};
    for (const EnsembleResult* const result : ensembles) {
      const Estimate ours = column.ours(*result);
      curve.points.push_back({beta_of(*result), {pull_of(ours, column.theirs(*result)), {}}, ours.shortfall > 0});
    }
    figure.add(curve);
  }
  for (const double sign : {-1, 1}) {
    figure.add_level("", Style::dashed, sign);
    figure.add_level("", Style::dotted, 3 * sign);
  }
  return figure;
}

}  // namespace

Presentation present_agreement(std::span<const EnsembleResult> results) {
  Presentation presentation;
  const Recomputed ensembles = recomputed_ensembles(results);
  if (ensembles.empty()) return presentation;
  const std::vector<PaperColumn> table = paper_columns();
  presentation.title = "Agreement with arXiv:0909.2121";
  presentation.legends = {"A pull is our value less the paper's, over both statistical errors in quadrature."};
  presentation.tables = {
      {"paper_pulls", "Pulls against arXiv:0909.2121", spread_rows(ensembles, table), {as_list("/paper/pulls", true)}},
      {"paper_cost", "The time for its errors", cost_rows(ensembles, table), {as_list("/paper/cost", true)}}};
  presentation.figures = {pull_figure(ensembles, table)};
  const CouplingsTable paper = CouplingsTable::of_paper();
  for (const PaperColumn& column : table) presentation.figures.push_back(both_values(ensembles, column, paper));
  return presentation;
}

}  // namespace fugacity
