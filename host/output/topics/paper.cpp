// The tables and figures that compare results with arXiv:0909.2121.
#include <fmt/format.h>

#include "host/io/text/text_file.hpp"
#include "host/output/baseline_labels.hpp"
#include "host/output/presenters.hpp"

namespace fugacity {

namespace {

double beta_of(const EnsembleResult& result) { return result.parameters.beta.value_or(kUndefined); }

Figure both_values(const PaperAgreement& agreement, const Coefficient& column, const CouplingsTable& paper) {
  Figure figure{fmt::format("paper-{}", column.name),
                fmt::format("{} at the couplings of the paper.", column.derivative_name()), "β",
                column.derivative_name()};
  std::map<std::string, std::array<std::vector<FigurePoint>, 2>> lines;
  for (const EnsembleResult* const result : agreement.ensembles) {
    // A user's table may have renamed the line.
    const std::string line = paper.find(result->parameters).value_or(TabulatedPoint{}).line;
    auto& [ours, theirs] = lines[replaced(line, "m_PS", "m_{PS}")];
    ours.push_back({beta_of(*result), coefficient_of(*result, column.name).times(factorial(column.order))});
    theirs.push_back({beta_of(*result), result->published.at(column.name).times(factorial(column.order))});
  }
  for (const auto& [line, points] : lines) {
    const char* const colour = figure.curves.empty() ? kBlue : kRed;
    figure.add({line, Style::circles, colour, points[0]});
    figure.add({kPaperLabel, Style::diamonds, colour, points[1]});
  }
  return figure;
}

Figure pull_figure(const PaperAgreement& agreement) {
  constexpr std::array kColours{kBlue, kRed, kGreen, kGrey};
  Figure figure{"paper-pulls",
                "The pulls of the Taylor coefficients. A pull is our value less the paper's, over both errors in "
                "quadrature. With honest errors on both sides, two of three lie between the "
                "dashed lines.",
                "β", "pull"};
  for (std::size_t i = 0; i < agreement.columns.size(); ++i) {
    const Coefficient& column = agreement.columns[i];
    Curve curve{column.derivative_name(), Style::circles, kColours.at(i)};
    for (const EnsembleResult* const result : agreement.ensembles) {
      const Estimate ours = coefficient_of(*result, column.name);
      curve.points.push_back(
          {beta_of(*result), {pull_of(ours, result->published.at(column.name)), {}}, ours.shortfall > 0});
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

Records paper_rows(const EnsembleResult& ensemble) {
  Records rows;
  for (const auto& [quantity, channel, ours, paper, remark] : compare_with_paper(ensemble)) {
    rows.push_back({{"quantity", channel.empty() ? quantity : published_name(quantity, channel)},
                    {"value", ours},
                    {"paper", paper},
                    {"pull", pull_of(ours, paper)},
                    cell_of(remark)});
  }
  return rows;
}

Presentation present_agreement(const Analysis& analysis) {
  const PaperAgreement& agreement = analysis.paper;
  if (agreement.ensembles.empty()) return {};
  Records pulls;
  for (const auto& [quantity, count, mean, rms, largest, beyond] : agreement.pulls)
    pulls.push_back({{"quantity", quantity},
                     {"count", count},
                     {"mean", mean},
                     {"rms", rms},
                     {"largest", largest},
                     {"beyond_3", beyond}});
  Records costs;
  for (const auto& [quantity, hours, needed] : agreement.costs)
    costs.push_back({{"quantity", quantity}, {"hours", hours}, {"hours_for_paper_errors", needed}});
  Presentation presentation{"Agreement with arXiv:0909.2121"};
  presentation.legends = {"A pull is our value less the paper's, over both statistical errors in quadrature."};
  presentation.add_table("paper_pulls", "Pulls against arXiv:0909.2121", pulls, {as_list("/paper/pulls", true)});
  presentation.add_table("paper_cost", "The time for its errors", costs, {as_list("/paper/cost", true)});
  presentation.figures = {pull_figure(agreement)};
  const CouplingsTable paper = CouplingsTable::of_paper();
  for (const Coefficient& column : agreement.columns)
    presentation.figures.push_back(both_values(agreement, column, paper));
  return presentation;
}

}  // namespace fugacity
