// The tables and figures of an ensemble's windows.
#include <fmt/format.h>

#include "host/output/traces/trace_parts.hpp"

namespace fugacity {
namespace {

Records window_rows(const EnsembleResult& result) {
  Records rows;
  const auto& windows = result.windows.coefficients;
  for (const auto& [coefficient, estimate, budget] : result.coefficients) {
    if (!windows.contains(coefficient.name)) continue;
    const CoefficientWindows& own = windows.at(coefficient.name);
    rows.push_back({{"coefficient", coefficient.name},
                    {"window", own.window},
                    {"tail", own.tail},
                    {"truncation", own.truncation},
                    {"whole_volume", own.whole_volume},
                    {"flags", own.flags}});
  }
  return rows;
}

/// An ensemble without windows has the table only in JSON.
ResultTable window_table(const EnsembleResult& result) {
  const auto& results = result.windows;
  const JsonPlace place = [&result, &results](Json& json, const Json& /*rows*/) {
    json["windows"] = Json::object();
    for (const Record& row : window_rows(result)) {
      const std::string name = row.front().text();
      Json& own = json["windows"][name] = record_json({row.begin() + 1, row.end()});
      own["by_window"] = Json::array();
      for (const Estimate& estimate : results.coefficients.at(name).by_window) {
        Json entry = estimate_json(estimate);
        entry["window"] = own["by_window"].size() + 1;
        own["by_window"].push_back(entry);
      }
    }
    json.update(record_json(
        {{"window_configurations", results.configurations}, {"correlation_length", results.correlation_length}}));
  };
  const std::string title =
      std::isnan(results.correlation_length)
          ? "Windows"
          : fmt::format("Windows, for a correlation length of {:.2f} sites", results.correlation_length);
  return {"windows", title, results.configurations > 0 ? window_rows(result) : Records{}, {place}};
}

Record window_term_record(const TermResult& term) {
  return {{"coefficient", term.coefficient},
          {"term", term.name},
          {"window", term.window},
          {"value", term.value},
          {"tail", term.tail},
          {"truncation", term.truncation}};
}

Figure window_figure(const CoefficientResult& entry, const CoefficientWindows& windows) {
  const auto& [coefficient, estimate, budget] = entry;
  const bool is_density = coefficient.kind == CoefficientKind::density;
  const double factor = is_density ? 1 : factorial(coefficient.order);
  const std::string name = is_density ? coefficient.name : coefficient.derivative_name();
  Figure figure{"window-" + coefficient.name,
                fmt::format("{} against the window. The points have one window for all terms. The band is the result, "
                            "{}, in which each term has its own. The whole volume gives {}.",
                            is_density ? fmt::format("Derivative {} of the density", coefficient.order - 1) : name,
                            bracket_text(estimate.times(factor)), bracket_text(windows.whole_volume.times(factor))),
                "side of the window, in sites",
                is_density
                    ? fmt::format("∂^{} Im n_q/T^3 / ∂(Im μ_q/T)^{}", coefficient.order - 1, coefficient.order - 1)
                    : name};
  Curve curve{"one window", Style::circles, kBlue};
  for (const Estimate& own : windows.by_window)
    curve.points.push_back({static_cast<double>(curve.points.size() + 1), own.times(factor)});
  figure.add(curve);
  const Estimate result = estimate.times(factor);
  if (!curve.points.empty()) figure.add({"result", Style::band, kRed, {{1, result}, {curve.points.back().x, result}}});
  return figure;
}

}  // namespace

void present_windows(const EnsembleResult& result, Presentation& presentation) {
  const auto& results = result.windows;
  presentation.tables.push_back(window_table(result));
  presentation.add_table("window_terms", "Windows of the joint cumulants",
                         records_of(results.terms, window_term_record), {as_list("/window_terms", true)},
                         PagePart::health);
  if (results.configurations == 0) return;
  for (const CoefficientResult& entry : result.coefficients) {
    const Coefficient& coefficient = entry.coefficient;
    // c_2^I and the density are plain means of one trace. The flavour derivatives are sums of other coefficients.
    if (coefficient.name == "c2_isospin" || coefficient.order == 1 || coefficient.kind == CoefficientKind::flavour)
      continue;
    presentation.figures.push_back(window_figure(entry, results.coefficients.at(coefficient.name)));
  }
  presentation.legends.emplace_back(
      "A window keeps only the products of densities at points that fit into a cube of that side. Each joint cumulant "
      "has its own, and a coefficient shows the largest; the lattice's extent stands for the whole volume. The "
      "truncation is the uncertainty of what lies beyond, and is part of the error. long_range: correlations are too "
      "long for windows. disagreement: the whole volume differs by more than three errors. fixed: the error leaves out "
      "the tail.");
}

}  // namespace fugacity
