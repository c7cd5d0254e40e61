#include "host/output/formats/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/output/formats/plain_text.hpp"

namespace fugacity {
namespace {

std::string csv_number(double number) { return std::isfinite(number) ? fmt::format("{}", number) : "NaN"; }

std::string csv_cell(const Cell& cell) {
  if (const auto* const estimate = std::get_if<Estimate>(&cell.content)) {
    return csv_number(estimate->value) + ',' + csv_number(estimate->error.value_or(kUndefined));
  }
  if (const auto* const number = std::get_if<double>(&cell.content)) return csv_number(*number);
  return std::holds_alternative<int>(cell.content) ? cell.text() : csv_text(cell.text());
}

}  // namespace

int largest_shortfall(const Record& record) {
  int largest = 0;
  for (const Cell& cell : record) {
    if (const auto* const estimate = std::get_if<Estimate>(&cell.content))
      largest = std::max(largest, estimate->shortfall);
  }
  return largest;
}

std::string Cell::text() const {
  if (const auto* const count = std::get_if<int>(&content)) return std::to_string(*count);
  if (const auto* const number = std::get_if<double>(&content)) {
    return std::isnan(*number) ? "-" : fmt::format("{:.6g}", *number);
  }
  if (const auto* const estimate = std::get_if<Estimate>(&content)) {
    return std::isnan(estimate->value) ? "-" : estimate_text(*estimate);
  }
  if (const auto* const words = std::get_if<std::string>(&content)) return *words;
  return fmt::format("{}", fmt::join(std::get<std::vector<std::string>>(content), " "));
}

Record operator+(Record left, const Record& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

std::string csv_of(std::span<const Record> records) {
  if (records.empty()) return "";
  std::string csv;
  for (const Cell& cell : records.front()) {
    csv += cell.key + (std::holds_alternative<Estimate>(cell.content) ? ',' + cell.key + "_error," : ",");
  }
  const bool has_short_chains = std::ranges::any_of(records, largest_shortfall);
  if (has_short_chains) csv += "shortfall,";
  csv.back() = '\n';
  for (const Record& record : records) {
    for (const Cell& cell : record) csv += csv_cell(cell) + ',';
    if (has_short_chains) csv += fmt::format("{},", largest_shortfall(record));
    csv.back() = '\n';
  }
  return csv;
}

Record record_of(const EnsembleParameters& parameters) {
  return {{"lattice", parameters.extents.to_string()},
          {"beta", parameters.beta.value_or(kUndefined)},
          {"kappa", parameters.quark.kappa},
          {"csw", parameters.quark.csw},
          {"c1", parameters.c1}};
}

Record record_of(const std::optional<TabulatedPoint>& tabulated) {
  return {{"line", tabulated ? tabulated->line : ""},
          {"t_over_tpc", tabulated ? tabulated->t_over_tpc : Estimate{kUndefined, std::nullopt}}};
}

Record record_of(const TaylorPoint& point) {
  return {{"mu_over_t", point.mu},       {"delta_p", point.delta_p},         {"n_q", point.n_q},
          {"chi_q", point.chi_q},        {"chi_isospin", point.chi_isospin}, {"flags", point.flags},
          {"chi_flags", point.chi_flags}};
}

Record record_of(const RadiusEstimate& radius) {
  return {{"order", radius.order},
          {"ratio", radius.ratio},
          {"from_pressure", radius.from_pressure},
          {"from_susceptibility", radius.from_susceptibility},
          {"flags", radius.flags}};
}

Record record_of(const GaussianPoint& point) {
  Record record{{"mu_over_t", point.mu}};
  for (const auto& [suffix, phase] :
       {std::pair<std::string, PhaseStatistics>{"", point.subtracted}, {"_naive", point.naive}}) {
    record = record + Record{{"theta2" + suffix, phase.theta2},
                             {"theta4" + suffix, phase.theta4},
                             {"R" + suffix, phase.r},
                             {"slope" + suffix, phase.slope}};
  }
  return record + Record{{"x1", point.x1},
                         {"x2", point.x2},
                         {"beta_shift", point.beta_shift},
                         {"shifted_t_over_tpc", point.t_over_tpc},
                         {"temperature_remark", point.temperature_remark}};
}

Record record_of(const Reweighted& result) {
  return {{"ln_z", result.ln_z[kWindowCentre]},
          {"delta_p", result.delta_p},
          {"n_q", result.n_q},
          {"chi_q", result.chi_q},
          {"effective_samples", result.effective_samples},
          {"flags", result.flags}};
}

Record record_of(const Autocorrelation& autocorrelation) {
  return {{"tau_int", autocorrelation.tau_int},
          {"window", static_cast<int>(autocorrelation.rho.size()) - 1},
          {"gamma_error", autocorrelation.mean.error.value_or(kUndefined)}};
}

std::vector<std::pair<std::string, const Reweighted*>> reweightings(const GaussianPoint& point) {
  return {{"shifted", &point.shifted}, {"unshifted", &point.unshifted}, {"direct", &point.direct}};
}

}  // namespace fugacity
