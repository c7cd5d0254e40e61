#include "host/io/text/csv_table.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "cuda/api/extents.hpp"
#include "host/io/text/column_names.hpp"
#include "host/io/text/number_text.hpp"
#include "host/io/text/table_cells.hpp"
#include "host/io/text/text_file.hpp"
#include "host/support/limits.hpp"
#include "host/support/usual_kappa.hpp"

namespace fugacity {
namespace {

/// Whether the cell's comma may group thousands, as in "1,232" or "1,232(5)".
bool may_group_thousands(std::string_view cell) {
  constexpr std::string_view kDigits = "0123456789";
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const std::size_t comma = cell.find_first_not_of(kDigits);
  return comma >= 1 && comma <= 3 && cell[0] != '0' && cell[comma] == ',' &&
         std::min(cell.size(), cell.find_first_not_of(kDigits, comma + 1)) == comma + 4;
}

/// Whether commas are decimal signs: some comma cannot be grouping thousands, and no number has a point.
bool has_decimal_commas(const std::vector<TableRow>& rows) {
  bool found = false;
  for (const TableRow& row : rows) {
    for (const std::string& cell : row.cells) {
      if (cell.find('.') != std::string::npos && parse_estimate(cell)) return false;
      found = found || (cell.find(',') != std::string::npos && is_numeric(cell) && !may_group_thousands(cell));
    }
  }
  return found;
}

bool is_bare_error(const std::string& plain) {
  return std::ranges::any_of(readings_as_error(plain), [](const ErrorName& error) { return error.of.empty(); });
}

/// Whether a plain name is one edit from `wanted`. Short names are too like each other to tell, and "kappa_s" is a name
/// of its own.
bool is_misspelling(const std::string& plain, const std::string& wanted) {
  constexpr std::size_t kShortest = 5;
  return wanted.size() >= kShortest && plain.size() <= wanted.size() + 1 && !plain.starts_with(wanted) &&
         !own_name(plain) && edit_distance(plain, wanted) == 1;
}

}  // namespace

std::string CsvTable::column_key(std::string_view name) {
  return replaced(replaced(lower_case(name), " ", "_"), "-", "_");
}

CsvTable::CsvTable(std::filesystem::path file)
    : file_(std::move(file)), layout_(read_table_layout(file_)), has_decimal_commas_(has_decimal_commas(layout_.rows)) {
  std::set<std::string> keys;
  for (const std::string& name : layout_.header.cells) {
    columns_.push_back({plain_name(name)});
    if (!name.empty() && !keys.insert(column_key(name)).second && !is_bare_error(columns_.back().plain_name))
      refuse_header(fmt::format("the column '{}' occurs twice", name));
  }
  for (std::size_t index = 0; index < columns_.size(); ++index) attach_error_column(index);
}

void CsvTable::attach_error_column(std::size_t index) {
  Column& column = columns_[index];
  if (own_name(column.plain_name)) return;
  const auto value_column = [&](const std::string& of) -> std::optional<std::size_t> {
    if (of.empty()) return index == 0 ? std::nullopt : std::optional(columns_[index - 1].error_of.value_or(index - 1));
    auto found = std::ranges::find(columns_, of, &Column::plain_name);
    if (const auto own = own_name(of); own && found == columns_.end())
      found = std::ranges::find(columns_, own, [](const Column& other) { return own_name(other.plain_name); });
    return found == columns_.end() ? std::nullopt : std::optional<std::size_t>(found - columns_.begin());
  };
  for (const auto& [of, is_systematic] : readings_as_error(column.plain_name)) {
    column.error_of = value_column(of);
    if (!column.error_of) continue;
    column.is_systematic = is_systematic;
    columns_[*column.error_of].errors.push_back(index);
    return;
  }
}

std::optional<std::size_t> CsvTable::search(std::string_view column) const {
  const std::vector<std::string>& names = layout_.header.cells;
  const auto literal = std::ranges::find(names, column_key(column), column_key);
  if (literal != names.end()) return literal - names.begin();
  const std::string own = plain_name(column);
  const auto rate = [&](const Column& other) { return likeness(other.plain_name, own); };
  const auto best = std::ranges::max_element(columns_, {}, rate);
  if (rate(*best) == Likeness::none) return std::nullopt;
  const auto rival = std::ranges::find(best + 1, columns_.end(), rate(*best), rate);
  if (rival != columns_.end()) {
    refuse_header(fmt::format("both '{}' and '{}' could be the column {}; give one of them that name",
                              name(best - columns_.begin()), name(rival - columns_.begin()), column));
  }
  return best - columns_.begin();
}

std::optional<std::size_t> CsvTable::position(std::string_view column) const {
  const auto known = positions_.find(column);
  return known != positions_.end() ? known->second : positions_.emplace(column, search(column)).first->second;
}

std::size_t CsvTable::required_position(std::string_view column) const {
  if (const auto index = position(column)) return *index;
  refuse_header(fmt::format("there is no column '{}' among {:.200}", column,
                            fmt::format("{}", fmt::join(layout_.header.cells, ", "))));
}

void CsvTable::require(std::string_view column) const { std::ignore = required_position(column); }

void CsvTable::require_numbers(const std::vector<std::string>& columns) const {
  for (std::size_t row = 0; row < rows(); ++row) {
    for (const std::string& column : columns) {
      if (has(row, column)) std::ignore = estimate(row, column);
    }
  }
}

bool CsvTable::is_filled(std::size_t row, std::size_t index) const {
  constexpr std::array<std::string_view, 9> kNoValue{"", "-", "--", "---", "nan", "-nan", "n/a", "na", "none"};
  return std::ranges::count(kNoValue, lower_case(layout_.rows[row].cells[index])) == 0;
}

bool CsvTable::has(std::size_t row, std::string_view column) const {
  const auto index = position(column);
  return index && is_filled(row, *index);
}

const std::string& CsvTable::text(std::size_t row, std::string_view column) const {
  return layout_.rows[row].cells[required_position(column)];
}

std::optional<Estimate> CsvTable::parsed(std::size_t row, std::size_t index) const {
  const std::string& cell = layout_.rows[row].cells[index];
  return parse_estimate(has_decimal_commas_ ? with_decimal_points(cell) : cell);
}

Estimate CsvTable::cell_value(std::size_t row, std::size_t index) const {
  const auto value = parsed(row, index);
  if (!value) refuse(row, fmt::format("{} must be a number, not '{}'", name(index), layout_.rows[row].cells[index]));
  return *value;
}

double CsvTable::number(std::size_t row, std::string_view column) const {
  return cell_value(row, required_position(column)).value;
}

double CsvTable::positive_number(std::size_t row, std::string_view column) const {
  const double value = number(row, column);
  if (value <= 0) refuse(row, fmt::format("{} must be above 0, not {}", column, value));
  return value;
}

Estimate CsvTable::estimate(std::size_t row, std::string_view column) const {
  const std::size_t index = required_position(column);
  Estimate result = cell_value(row, index);
  double systematic = 0;
  for (const std::size_t partner : columns_[index].errors) {
    if (!is_filled(row, partner)) continue;
    const double error = std::abs(cell_value(row, partner).value);
    if (columns_[partner].is_systematic) {
      systematic = std::hypot(systematic, error);
    } else if (std::abs(result.error.value_or(error) - error) > 1e-9 * error) {
      refuse(row, fmt::format("{} has two different errors, one of them in '{}'", column, name(partner)));
    } else {
      result.error = error;
    }
  }
  if (systematic > 0) result.error = std::hypot(result.error.value_or(0), systematic);
  return result;
}

Estimate CsvTable::positive_estimate(std::size_t row, std::string_view column) const {
  const Estimate result{positive_number(row, column), estimate(row, column).error};
  if (result.error >= result.value) {
    question(row, fmt::format("the error of {} exceeds its value; an error is absolute, and neither percent nor last "
                              "digits",
                              column));
  }
  return result;
}

std::optional<int> CsvTable::time_extent(std::size_t row) const {
  if (has(row, "nt")) {
    const double extent = positive_number(row, "nt");
    if (extent != std::floor(extent) || extent > kLongestTimeExtent) refuse(row, "nt must be the extent of a lattice");
    return static_cast<int>(extent);
  }
  if (!has(row, "lattice")) return std::nullopt;
  try {
    return Extents::parse(text(row, "lattice"))[kTime];
  } catch (const InputError&) {
    question(row, "lattice is not of the form XxYxZxT, so it gives no nt");
    return std::nullopt;
  }
}

void CsvTable::review_used_column(std::size_t index, const std::string& wanted) const {
  const std::string own = plain_name(wanted);
  const auto is_guess = [&](const std::string& plain) { return likeness(plain, own) == Likeness::guess; };
  if (is_guess(columns_[index].plain_name)) warn({Code::guessed_column, name(index), wanted});
  for (const std::size_t partner : columns_[index].errors) {
    const auto names_other = [&](const ErrorName& error) {
      return error.of != columns_[index].plain_name && is_guess(error.of);
    };
    if (std::ranges::any_of(readings_as_error(columns_[partner].plain_name), names_other))
      warn({Code::guessed_column, name(partner), fmt::format("the error of {}", wanted)});
  }
  if (layout_.units.cells.size() != columns_.size()) return;
  const std::string unit = plain_name(layout_.units.cells[index]);
  if ((unit.ends_with("ev") || unit == "fm" || unit == "%") && !own.ends_with(unit))
    warn({Code::ignored_unit, wanted, layout_.units.cells[index]});
}

void CsvTable::review_columns(const std::vector<std::string>& exact, const std::vector<std::string>& measured) const {
  std::vector<std::string> absent;
  std::set<std::size_t> used;
  bool lacks_something = false;
  for (const std::vector<std::string>* const list : {&exact, &measured}) {
    for (const std::string& wanted : *list) {
      const auto index = position(wanted);
      if (index) {
        review_used_column(*index, wanted);
        used.insert(*index);
      } else {
        absent.push_back(wanted);
      }
      const bool lacks_error =
          index && columns_[*index].errors.empty() && !parsed(0, *index).value_or(Estimate{}).error;
      lacks_something = lacks_something || (list == &exact ? !index : lacks_error);
    }
  }
  std::vector<std::string> unknown;
  for (std::size_t index = 0; index < columns_.size(); ++index) {
    const Column& column = columns_[index];
    if (used.contains(index) || column.error_of || own_name(column.plain_name) || (index == 0 && name(index).empty()))
      continue;
    for (const std::string& wanted : absent) {
      if (!is_misspelling(column.plain_name, plain_name(wanted))) continue;
      refuse_header(fmt::format("unknown column '{}'; did you mean '{}'?", name(index), wanted));
    }
    if (suggests_error(column.plain_name)) {
      warn({Code::stray_error_column, name(index)});
    } else {
      unknown.push_back(name(index).empty() ? fmt::format("number {}", index + 1) : name(index));
    }
  }
  if (lacks_something && !unknown.empty() && !is_silent_)
    fugacity::warn(Diagnostic(Code::unused_columns, fmt::format("{}", fmt::join(unknown, ", "))).at(file_));
}

void CsvTable::question_range(std::string_view column, double least, double most, std::string_view hint) const {
  const auto index = position(column);
  for (std::size_t row = 0; index && row < rows(); ++row) {
    const auto cell = parsed(row, *index);
    if (!cell || cell->value <= 0 || (cell->value >= least && cell->value <= most)) continue;
    question(row, fmt::format("is {} = {} meant? {}", column, cell->value, hint));
    return;
  }
}

void CsvTable::question_kappa(std::string_view column, bool may_be_anisotropic) const {
  const bool is_wide = may_be_anisotropic || has_column("anisotropy") || has_column("renormalized_anisotropy");
  question_range(column, kSmallestUsualKappa, is_wide ? 0.5 : kLargestKappa,
                 "It is a hopping parameter K, not 1/K or a quark mass");
}

void CsvTable::question_lattice_mass(std::string_view column) const {
  constexpr double kHeaviest = 8;
  question_range(column, 0, kHeaviest, "Masses are in lattice units, not in MeV");
}

void CsvTable::question(std::size_t row, const std::string& doubt) const {
  if (doubts_.insert(doubt).second)
    warn({Code::questionable_cell, doubt}, fmt::format(", line {}", layout_.rows[row].line));
}

void CsvTable::leave_out(const std::vector<std::size_t>& rows, std::string_view what) const {
  constexpr std::size_t kMostNamed = 20;
  if (rows.empty()) return;
  std::vector<int> lines;
  for (std::size_t i = 0; i < std::min(kMostNamed, rows.size()); ++i) lines.push_back(layout_.rows[rows[i]].line);
  warn({Code::rows_left_out, what},
       fmt::format(", line {}{}", fmt::join(lines, ", "),
                   rows.size() > kMostNamed ? fmt::format(" and {} more", rows.size() - kMostNamed) : ""));
}

void CsvTable::warn(const Remark& remark, const std::string& lines) const {
  const Remark placed = remark.at(file_.string() + lines);
  warnings_.add(placed);
  if (!is_silent_) fugacity::warn(placed);
}

void CsvTable::refuse_header(std::string_view fault) const { refuse_table_line(file_, layout_.header.line, fault); }

void CsvTable::refuse(std::size_t row, std::string_view fault) const {
  refuse_table_line(file_, layout_.rows[row].line, fault);
}

}  // namespace fugacity
