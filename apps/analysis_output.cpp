#include "apps/analysis_output.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/analysis/reachable_order.hpp"
#include "host/io/measurement_file.hpp"

namespace fugacity::apps {
namespace {

Json number_or_null(std::optional<double> number) { return number ? Json(*number) : Json(); }

std::string what_to_buy(const ErrorBudget& budget) {
  const auto tier = budget.tier_to_improve();
  return tier ? replica_option(*tier) : "configurations";
}

Json budget_json(const std::optional<ErrorBudget>& budget) {
  if (!budget) return nullptr;
  return {{"noise", budget->noise},
          {"gauge", budget->gauge},
          {"noise_by_tier", budget->noise_by_tier},
          {"increase", what_to_buy(*budget)}};
}

Json ensemble_json(const EnsembleResult& result) {
  Json json = {{"lattice", result.parameters.extents.to_string()},
               {"beta", number_or_null(result.parameters.beta)},
               {"kappa", result.parameters.quark.kappa},
               {"csw", result.parameters.quark.csw},
               {"configurations", result.configurations},
               {"chains", result.chains},
               {"order", result.order},
               {"bin_size", result.bin_size},
               {"bins", result.bins},
               {"tau_int", number_or_null(result.tau_int)},
               {"plaquette", estimate_json(result.plaquette)},
               {"rectangle", estimate_json(result.rectangle)},
               {"polyakov", {estimate_json(result.polyakov_real), estimate_json(result.polyakov_imaginary)}}};
  Json budgets = Json::object();
  for (const auto& [coefficient, estimate, budget] : result.coefficients) {
    json[coefficient.name] = estimate_json(estimate);
    budgets[coefficient.name] = budget_json(budget);
  }
  json["error_budget"] = budgets;
  json["notes"] = result.notes;
  return json;
}

std::string table_row(std::string_view name, std::string_view value, std::string_view normalised = "",
                      std::string_view noise = "", std::string_view gauge = "", std::string_view advice = "") {
  std::string row = fmt::format("  {:<12} {:<23} {:<30} {:<8} {:<8} {}", name, value, normalised, noise, gauge, advice);
  row.erase(row.find_last_not_of(' ') + 1);
  return row + '\n';
}

/// n! c_n, which the paper tabulates.
std::string normalised_text(const Coefficient& coefficient, Estimate estimate) {
  if (coefficient.kind == CoefficientKind::flavour) return "";
  const double factor = factorial(coefficient.order);
  estimate.value *= factor;
  if (estimate.error) *estimate.error *= factor;
  const char* const superscript = coefficient.kind == CoefficientKind::isospin ? "^I" : "";
  return fmt::format("{:.0f}c_{}{} = {}", factor, coefficient.order, superscript, estimate_text(estimate));
}

std::string coefficient_row(const CoefficientResult& result) {
  const auto& [coefficient, estimate, budget] = result;
  const std::string normalised = normalised_text(coefficient, estimate);
  if (!budget) return table_row(coefficient.name, estimate_text(estimate), normalised);
  const bool gauge_is_hidden = budget->gauge == 0 && budget->noise > 0;
  return table_row(coefficient.name, estimate_text(estimate), normalised, fmt::format("{:.2g}", budget->noise),
                   gauge_is_hidden ? "hidden" : fmt::format("{:.2g}", budget->gauge), what_to_buy(*budget));
}

std::string counted(int count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string ensemble_text(const EnsembleResult& result) {
  std::string text = fmt::format("Ensemble {}\n{} in {}; {} of size {}", result.parameters.to_string(),
                                 counted(result.configurations, "configuration"), counted(result.chains, "chain"),
                                 counted(result.bins, "bin"), result.bin_size);
  if (result.tau_int) text += fmt::format("; longest tau_int {:.1f}", *result.tau_int);
  text += "\n\n";
  text += table_row("plaquette", estimate_text(result.plaquette));
  text += table_row("rectangle", estimate_text(result.rectangle));
  text += table_row("Re Polyakov", estimate_text(result.polyakov_real));
  text += table_row("Im Polyakov", estimate_text(result.polyakov_imaginary));
  if (!result.coefficients.empty()) {
    text += '\n' + table_row("coefficient", "value", "as in the paper", "noise", "gauge", "increase");
  }
  for (const CoefficientResult& coefficient : result.coefficients) text += coefficient_row(coefficient);
  if (!result.notes.empty()) text += '\n';
  for (const std::string& note : result.notes) text += fmt::format("Note: {}.\n", note);
  return text;
}

}  // namespace

Json estimate_json(const Estimate& estimate) {
  return {{"value", estimate.value}, {"error", number_or_null(estimate.error)}};
}

std::string estimate_text(const Estimate& estimate) {
  if (!estimate.error) return fmt::format("{:.8g}", estimate.value);
  constexpr double kMostDecimals = 10;
  const double decimals = 1 - std::floor(std::log10(*estimate.error));
  if (!(decimals <= kMostDecimals)) return fmt::format("{:.10g} +- {:.2g}", estimate.value, *estimate.error);
  return fmt::format("{0:.{2}f} +- {1:.{2}f}", estimate.value, *estimate.error,
                     std::max(0, static_cast<int>(decimals)));
}

Output analysis_output(std::span<const EnsembleResult> results) {
  Output output;
  output.json["ensembles"] = Json::array();
  for (const EnsembleResult& result : results) {
    output.json["ensembles"].push_back(ensemble_json(result));
    output.text += (output.text.empty() ? "" : "\n") + ensemble_text(result);
  }
  return output;
}

Output analyze_directories(const std::vector<std::filesystem::path>& paths, const AnalysisOptions& options) {
  options.check();
  std::vector<std::filesystem::path> files;
  for (const auto& path : paths) std::ranges::move(find_measurement_files(path), std::back_inserter(files));
  std::vector<Measurement> measurements;
  for (const auto& file : files) measurements.push_back(read_measurement(file));
  return analysis_output(analyze(std::move(measurements), options));
}

}  // namespace fugacity::apps
