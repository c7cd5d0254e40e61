#include "host/output/formats/records.hpp"

#include <fmt/ranges.h>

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

const Cell* cell_named(const Record& record, const std::string& key) {
  const auto found = std::ranges::find(record, key, &Cell::key);
  return found == record.end() ? nullptr : &*found;
}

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

Cell cell_of(const Remark& remark, const std::string& key) {
  std::vector<std::string> codes;
  for (const Diagnostic& diagnostic : remark.all()) codes.emplace_back(name_of(diagnostic.code));
  return {key, std::string(remark), codes};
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

Record record_of(const Couplings& parameters) {
  return {{"lattice", parameters.extents.to_string()},
          {"beta", parameters.beta.value_or(kUndefined)},
          {"kappa", parameters.quark.kappa},
          {"csw", parameters.quark.csw},
          {"c1", parameters.c1},
          {"imaginary_mu", parameters.quark.imaginary_mu},
          {"kappa_strange", parameters.quark.kappa_strange},
          {"quenched_strange", parameters.quark.is_strange_quenched ? 1 : 0}};
}

Record record_of(const std::optional<TabulatedPoint>& tabulated) {
  return {{"line", tabulated ? tabulated->line : ""},
          {"t_over_tpc", tabulated ? tabulated->t_over_tpc : Estimate{kUndefined, std::nullopt}}};
}

Record record_of(const char* quantity, const FittedValue& value) {
  return {{"quantity", quantity},
          {"value", value.estimate},
          {"systematic", value.exists() ? value.systematic : kUndefined},
          cell_of(value.remark)};
}

Record record_of(const Autocorrelation& autocorrelation) {
  return {{"tau_int", autocorrelation.tau_int},
          {"window", static_cast<int>(autocorrelation.rho.size()) - 1},
          {"gamma_error", autocorrelation.mean.error.value_or(kUndefined)}};
}

}  // namespace fugacity
