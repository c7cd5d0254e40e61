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

bool is_undefined(const Cell& cell) {
  return std::holds_alternative<double>(cell.content) && std::isnan(std::get<double>(cell.content));
}

Records without_unused_couplings(std::span<const Record> records) {
  Records kept(records.begin(), records.end());
  for (const Cell& coupling : record_of(FurtherCouplings{}, 0)) {
    const auto is_unused = [&](const Cell& cell) { return cell.key == coupling.key && is_undefined(cell); };
    if (!std::ranges::all_of(kept, [&](const Record& row) { return std::ranges::any_of(row, is_unused); })) continue;
    for (Record& row : kept) row.erase(std::ranges::find_if(row, is_unused));
  }
  return kept;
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

std::string csv_of(std::span<const Record> all) {
  const Records records = without_unused_couplings(all);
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

Record record_of(const FurtherCouplings& further, double csw) {
  const auto& [tadpole, stout, anisotropy, renormalized] = further;
  const QuarkAnisotropy quarks = anisotropy.value_or(QuarkAnisotropy{});
  const auto cell = [](const char* key, bool is_used, const auto& value) {
    return is_used ? Cell{key, value} : Cell{key, kUndefined};
  };
  return {cell("tadpole", tadpole != 1, tadpole),
          cell("quark_stout_steps", stout.steps > 0, stout.steps),
          cell("quark_stout_rho", stout.steps > 0, stout.rho),
          cell("quark_stout_directions", stout.steps > 0, std::string(name_of(directions_of(stout)))),
          cell("anisotropy", anisotropy.has_value(), quarks.bare),
          cell("quark_speed", anisotropy.has_value(), quarks.speed),
          cell("csw_space", anisotropy.has_value(), csw),
          cell("csw_time", anisotropy.has_value(), quarks.csw_time),
          cell("renormalized_anisotropy", renormalized.has_value(), renormalized.value_or(0))};
}

Record used_couplings(const FurtherCouplings& further, double csw) {
  Record cells = record_of(further, csw);
  std::erase_if(cells, is_undefined);
  return cells;
}

Record record_of(const Couplings& parameters) {
  return Record{{"lattice", parameters.extents.to_string()},
                {"beta", parameters.beta.value_or(kUndefined)},
                {"kappa", parameters.quark.kappa},
                {"csw", parameters.quark.csw},
                {"c1", parameters.c1},
                {"imaginary_mu", parameters.quark.imaginary_mu},
                {"kappa_strange", parameters.quark.kappa_strange},
                {"quenched_strange", parameters.quark.is_strange_quenched ? 1 : 0}} +
         record_of(parameters.further(), parameters.quark.csw);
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
