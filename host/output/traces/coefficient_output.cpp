// The table of the Taylor coefficients, with their error budget and the time that smaller errors would take.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/error_targets.hpp"
#include "host/output/traces/trace_parts.hpp"
#include "host/parallel/progress.hpp"

namespace fugacity {

namespace {

Json budget_json(const std::optional<ErrorBudget>& budget) {
  if (!budget) return nullptr;
  return {{"noise", budget->noise},
          {"gauge", budget->gauge},
          {"noise_by_tier", budget->noise_by_tier},
          {"increase", budget->what_to_increase()}};
}

Json target_json(const EnsembleResult& result, const ErrorTarget& target) {
  const std::optional<double> factor = length_factor(result, target);
  return {{"name", target.name},
          {"error", target.error},
          {"reached", factor && *factor <= 1},
          {"configurations", factor ? Json(std::ceil(*factor * result.configurations)) : Json()},
          {"more_seconds", factor ? Json(std::max(0.0, *factor - 1) * seconds_spent(result)) : Json()}};
}

std::string table_row(std::string_view name, std::string_view value, std::string_view normalised,
                      std::string_view noise, std::string_view gauge, std::string_view advice) {
  std::string row = fmt::format("  {:<12} {:<23} {:<30} {:<8} {:<8} {}", name, value, normalised, noise, gauge, advice);
  row.erase(row.find_last_not_of(' ') + 1);
  return row + '\n';
}

/// The text of n! c_n, which the paper tabulates. Empty for the kinds of coefficient that have no such form.
std::string normalised_text(const Coefficient& coefficient, const Estimate& estimate) {
  if (coefficient.kind == CoefficientKind::flavour || coefficient.kind == CoefficientKind::density) return "";
  Estimate normalised = estimate.times(factorial(coefficient.order));
  normalised.shortfall = 0;  // The row marks a short chain once, at its end.
  return coefficient.derivative_name() + " = " + estimate_text(normalised);
}

std::string coefficient_row(const CoefficientResult& result) {
  const auto& [coefficient, estimate, budget] = result;
  const std::string normalised = normalised_text(coefficient, estimate);
  const std::string value = estimate_text({estimate.value, estimate.error});
  const std::string mark = shortfall_mark(estimate.shortfall);
  if (!budget) return table_row(coefficient.name, value, normalised, "", "", mark);
  const bool gauge_is_hidden = budget->gauge == 0 && budget->noise > 0;
  return table_row(coefficient.name, value, normalised, fmt::format("{:.2g}", budget->noise),
                   gauge_is_hidden ? "hidden" : fmt::format("{:.2g}", budget->gauge),
                   budget->what_to_increase() + " " + mark);
}

Record coefficient_record(const CoefficientResult& result) {
  const auto& [coefficient, estimate, budget] = result;
  return {{"coefficient", coefficient.name},
          {"value", estimate},
          {"noise", budget ? budget->noise : kUndefined},
          {"gauge", budget ? budget->gauge : kUndefined},
          {"increase", budget ? budget->what_to_increase() : ""}};
}

}  // namespace

std::string waiting_text(const EnsembleResult& result) {
  if (result.coefficients.empty() || seconds_spent(result) == 0) return "";
  const char* const caveat = result.generating_seconds ? "" : " of measuring alone";
  double to_halve = 4;
  for (const auto& [name, windows] : result.windows.coefficients)
    to_halve = std::max(to_halve, windows.lengthening_for(0.5));
  std::string text =
      fmt::format("\n  These errors took {}{}; half of them would take {} more.\n",
                  duration_text(seconds_spent(result)), caveat, duration_text((to_halve - 1) * seconds_spent(result)));
  for (const ErrorTarget& target : result.targets) {
    const std::optional<double> factor = length_factor(result, target);
    text += fmt::format("  {} to {}: {}\n", target.name, target.error,
                        !factor        ? "it has no error yet"
                        : *factor <= 1 ? "reached"
                                       : fmt::format("{:.0f} configurations in all, about {} more{}",
                                                     std::ceil(*factor * result.configurations),
                                                     duration_text((*factor - 1) * seconds_spent(result)), caveat));
  }
  return text;
}

void present_coefficients(const EnsembleResult& result, Presentation& presentation) {
  std::string text;
  if (!result.coefficients.empty())
    text = '\n' + table_row("coefficient", "value", "as in the paper", "noise", "gauge", "increase");
  for (const CoefficientResult& coefficient : result.coefficients) text += coefficient_row(coefficient);
  const JsonPlace budgets_and_targets = [&result](Json& json, const Json& /*rows*/) {
    // Charge conjugation makes the density vanish at μ = 0.
    if (result.order > 0 && result.parameters.quark.imaginary_mu == 0) json["density"] = estimate_json({0, 0.0});
    json["error_budget"] = Json::object();
    for (const auto& [coefficient, estimate, budget] : result.coefficients)
      json["error_budget"][coefficient.name] = budget_json(budget);
    if (result.targets.empty()) return;
    json["seconds"] = {{"generating", result.generating_seconds ? Json(*result.generating_seconds) : Json()},
                       {"measuring", result.measuring_seconds}};
    for (const ErrorTarget& target : result.targets) json["targets"].push_back(target_json(result, target));
  };
  presentation.add_table("coefficients", "Taylor coefficients", records_of(result.coefficients, coefficient_record),
                         {as_named_values(""), budgets_and_targets}, PagePart::health);
  presentation.tables.back().text = text + waiting_text(result);
}

}  // namespace fugacity
