#include "apps/analysis_output.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/output/correlator_records.hpp"
#include "host/output/paper_comparison.hpp"
#include "host/output/scale_records.hpp"
#include "host/parallel/progress.hpp"

namespace fugacity::apps {
namespace {

Json number_or_null(std::optional<double> number) { return number ? Json(*number) : Json(); }

void add_equation_of_state(Json& json, const EnsembleResult& result) {
  json["radius"] = json["taylor"] = json["gaussian"] = Json::array();
  for (const RadiusEstimate& radius : result.taylor.radii) json["radius"].push_back(record_json(record_of(radius)));
  for (const TaylorPoint& point : result.taylor.points) json["taylor"].push_back(record_json(record_of(point)));
  for (const GaussianPoint& point : result.gaussian) {
    Json entry = record_json(record_of(point));
    for (const auto& [method, outcome] : reweightings(point)) entry[method] = record_json(record_of(*outcome));
    json["gaussian"].push_back(entry);
  }
  json["gaussian_bins"] = result.gaussian_bins;
}

void add_correlator_results(Json& json, const EnsembleResult& result) {
  json["polyakov_susceptibility"] = record_json({{"", result.polyakov_susceptibility}}).front();
  if (result.heavy_quarks) {
    Json& quarks = json["heavy_quarks"] = record_json(polyakov_expansion_rows(result).front());
    quarks["normalised"] = result.heavy_quarks->is_normalised;
    quarks["free_energies"] = records_json(free_energy_rows(result));
    quarks["fits"] = records_json(screening_rows(result));
    quarks["perturbative"] = records_json(perturbative_rows(result));
  }
  if (!result.mesons) return;
  const Json fits = records_json(meson_rows(result));
  for (const Json& fit : fits) json["mesons"][fit.at("quantity").get<std::string>()] = fit.at("value");
  json["mesons"]["fits"] = fits;
  json["mesons"]["effective"] = records_json(effective_mass_rows(result));
}

Json budget_json(const std::optional<ErrorBudget>& budget) {
  if (!budget) return nullptr;
  return {{"noise", budget->noise},
          {"gauge", budget->gauge},
          {"noise_by_tier", budget->noise_by_tier},
          {"increase", budget->what_to_increase()}};
}

double seconds_spent(const EnsembleResult& result) {
  return result.measuring_seconds + result.generating_seconds.value_or(0);
}

Json target_json(const EnsembleResult& result, const ErrorTarget& target) {
  const std::optional<double> factor = length_factor(result, target);
  return {{"name", target.name},
          {"error", target.error},
          {"reached", factor && *factor <= 1},
          {"configurations", factor ? Json(std::ceil(*factor * result.configurations)) : Json()},
          {"more_seconds", factor ? Json(std::max(0.0, *factor - 1) * seconds_spent(result)) : Json()}};
}

std::string waiting_text(const EnsembleResult& result, std::span<const ErrorTarget> targets) {
  if (result.coefficients.empty() || seconds_spent(result) == 0) return "";
  const char* const caveat = result.generating_seconds ? "" : " of measuring alone";
  std::string text =
      fmt::format("\n  These errors took {}{}; half of them would take {} more.\n",
                  duration_text(seconds_spent(result)), caveat, duration_text(3 * seconds_spent(result)));
  for (const ErrorTarget& target : targets) {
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

Json ensemble_json(const EnsembleResult& result, std::span<const ErrorTarget> targets) {
  Json json = record_json(record_of(result.parameters) + record_of(result.tabulated));
  json.update({{"configurations", result.configurations},
               {"chains", result.chain_lengths.size()},
               {"order", result.order},
               {"bin_size", result.bin_size},
               {"bins", result.bins},
               {"tau_int", number_or_null(result.tau_int)},
               {"shortfall", result.shortfall},
               {"trajectories", result.trajectories},
               {"control_variates", result.has_control_variates},
               {"plaquette", estimate_json(result.plaquette)},
               {"rectangle", estimate_json(result.rectangle)},
               {"polyakov", {estimate_json(result.polyakov_real), estimate_json(result.polyakov_imaginary)}}});
  Json budgets = Json::object();
  for (const auto& [coefficient, estimate, budget] : result.coefficients) {
    json[coefficient.name] = estimate_json(estimate);
    budgets[coefficient.name] = budget_json(budget);
  }
  json["error_budget"] = budgets;
  if (!targets.empty()) {
    json["seconds"] = {{"generating", number_or_null(result.generating_seconds)},
                       {"measuring", result.measuring_seconds}};
  }
  for (const ErrorTarget& target : targets) json["targets"].push_back(target_json(result, target));
  add_equation_of_state(json, result);
  add_correlator_results(json, result);
  for (const History& history : result.histories) {
    json["autocorrelation"][history.name] = record_json(record_of(history.autocorrelation));
  }
  json["paper"] = records_json(paper_rows(result));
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
std::string normalised_text(const Coefficient& coefficient, const Estimate& estimate) {
  if (coefficient.kind == CoefficientKind::flavour) return "";
  Estimate normalised = estimate.times(factorial(coefficient.order));
  normalised.shortfall = 0;  // The row says it once, at its end.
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

std::string equation_of_state_text(const EnsembleResult& result) {
  std::vector<Record> taylor;
  std::vector<Record> radii;
  std::vector<Record> gaussian;
  for (const TaylorPoint& point : result.taylor.points) taylor.push_back(record_of(point));
  for (const RadiusEstimate& radius : result.taylor.radii) radii.push_back(record_of(radius));
  for (const GaussianPoint& point : result.gaussian) {
    Record outcome = record_of(point.shifted);
    std::erase_if(outcome, [](const Cell& cell) { return cell.key == "ln_z"; });
    gaussian.push_back(Record{{"mu_over_t", point.mu}, {"beta_shift", point.beta_shift}} + outcome);
  }
  return records_text(fmt::format("Taylor series to order {}, in units of T", result.order), taylor) +
         records_text("Radius of convergence in mu_q/T", radii) +
         records_text("Gaussian method at the shifted beta, in units of T", gaussian);
}

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string ensemble_text(const EnsembleResult& result, std::span<const ErrorTarget> targets) {
  std::string text =
      fmt::format("Ensemble {}\n{} in {}; {} of size {}", result.parameters.to_string(),
                  counted(result.configurations, "configuration"), counted(std::ssize(result.chain_lengths), "chain"),
                  counted(result.bins, "bin"), result.bin_size);
  if (result.tau_int) text += fmt::format("; longest tau_int {:.1f}", *result.tau_int);
  if (result.trajectories > 0) text += fmt::format(", with the history of {} trajectories", result.trajectories);
  if (result.has_control_variates) text += " as control variates";
  if (result.tabulated) text += "; T/T_pc " + estimate_text(result.tabulated->t_over_tpc);
  text += "\n\n";
  text += table_row("plaquette", estimate_text(result.plaquette));
  text += table_row("rectangle", estimate_text(result.rectangle));
  text += table_row("Re Polyakov", estimate_text(result.polyakov_real));
  text += table_row("Im Polyakov", estimate_text(result.polyakov_imaginary));
  text += table_row("chi_L", estimate_text(result.polyakov_susceptibility));
  if (!result.coefficients.empty()) {
    text += '\n' + table_row("coefficient", "value", "as in the paper", "noise", "gauge", "increase");
  }
  for (const CoefficientResult& coefficient : result.coefficients) text += coefficient_row(coefficient);
  text += waiting_text(result, targets) + equation_of_state_text(result) +
          records_text("Polyakov loop in powers of mu_q/T", polyakov_expansion_rows(result)) +
          records_text("Screened Coulomb fits, in units of T", screening_rows(result)) +
          records_text("Leading-order perturbation theory", perturbative_rows(result)) +
          records_text("Mesons", meson_rows(result)) + records_text("Effective masses", effective_mass_rows(result)) +
          records_text("Beside arXiv:0909.2121, which has 16x16x16x4", paper_rows(result));
  if (!result.notes.empty()) text += '\n';
  for (const std::string& note : result.notes) text += fmt::format("Note: {}.\n", note);
  return text;
}

}  // namespace

Output analysis_output(std::span<const EnsembleResult> results, std::span<const ErrorTarget> targets) {
  Output output;
  output.json["ensembles"] = Json::array();
  for (const EnsembleResult& result : results) {
    output.json["ensembles"].push_back(ensemble_json(result, targets));
    output.text += (output.text.empty() ? "" : "\n") + ensemble_text(result, targets);
  }
  const Records transitions = transition_rows(find_transitions(results));
  output.json["transitions"] = records_json(transitions);
  output.text += records_text("Peaks of the Polyakov loop's susceptibility", transitions);
  return output;
}

}  // namespace fugacity::apps
