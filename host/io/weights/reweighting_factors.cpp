#include "host/io/weights/reweighting_factors.hpp"

#include <fmt/format.h>

#include <cmath>
#include <string_view>
#include <system_error>
#include <utility>

#include "cuda/api/errors.hpp"
#include "cuda/api/setting_names.hpp"
#include "host/io/text/csv_table.hpp"
#include "host/io/weights/ms1_file.hpp"

namespace fugacity {
namespace {

/// The one of two columns that the table has, or nothing. They would contradict each other.
std::string one_column_of(const CsvTable& table, const char* one, const char* other) {
  if (table.has_column(one) && table.has_column(other))
    table.refuse(0, fmt::format("it has both columns {} and {}; keep one of them", one, other));
  return table.has_column(one) ? one : table.has_column(other) ? other : "";
}

/// `column` is "weight", "ln_weight", or empty for a table of signs.
ReweightingFactor factor_in_row(const CsvTable& table, std::size_t row, const std::string& column) {
  ReweightingFactor factor;
  if (column == "ln_weight") factor.ln_modulus = table.number(row, column);
  if (column == "weight") {
    const double weight = table.number(row, column);
    factor = weight == 0 ? ReweightingFactor{0, 0} : ReweightingFactor{std::log(std::abs(weight)), weight > 0 ? 1 : -1};
  }
  if (!table.has_column("sign")) return factor;
  const double sign = table.number(row, "sign");
  if (std::abs(sign) != 1) table.refuse(row, fmt::format("sign must be 1 or -1, not {}", sign));
  if (factor.sign < 0) table.refuse(row, "a negative weight beside a column `sign` would count its sign twice");
  factor.sign *= static_cast<int>(sign);
  return factor;
}

std::vector<ChainFactors> read_factor_table(const std::filesystem::path& file) {
  constexpr double kLargestNumber = 1e15;
  const CsvTable table(file);
  table.review_columns({"trajectory", "configuration", "weight", "ln_weight", "sign", "chain"}, {});
  const bool counts_configurations = one_column_of(table, "trajectory", "configuration") == "configuration";
  const char* const key = counts_configurations ? "configuration" : "trajectory";
  const std::string column = one_column_of(table, "weight", "ln_weight");
  table.require(key);
  if (column.empty() && !table.has_column("sign")) table.require("weight");

  std::map<std::string, ChainFactors> by_chain;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double number = table.number(row, key);
    if (number != std::floor(number) || number < 0 || number > kLargestNumber)
      table.refuse(row, fmt::format("{} must be a whole number from 0 on, not {}", key, number));
    const bool names_chains = table.has_column("chain");
    if (names_chains && !table.has(row, "chain")) table.refuse(row, "the chain is missing");
    ChainFactors& own = by_chain[names_chains ? table.text(row, "chain") : ""];
    if (!own.by_number.emplace(static_cast<std::int64_t>(number), factor_in_row(table, row, column)).second) {
      table.refuse(row, fmt::format("{} {} occurs twice{}", key, number,
                                    names_chains ? " in its chain" : "; several chains need a column `chain`"));
    }
  }
  std::vector<ChainFactors> all;
  for (auto& [chain, own] : by_chain) {
    all.push_back({std::move(own.by_number), chain, file,
                   column.empty() ? ChainFactors::Kind::signs : ChainFactors::Kind::table, counts_configurations});
  }
  return all;
}

}  // namespace

std::vector<ChainFactors> read_reweighting_factors(const std::filesystem::path& file) {
  return begins_like_ms1(file) ? std::vector{read_ms1(file)} : read_factor_table(file);
}

std::vector<ChainFactors> read_named_factors(const std::vector<std::string>& items) {
  std::vector<ChainFactors> all;
  for (const std::string& item : items) {
    std::error_code absent;
    const std::size_t sign = std::filesystem::exists(item, absent) ? std::string::npos : item.find('=');
    const bool is_named = sign != std::string::npos;
    const std::string chain = is_named ? item.substr(0, sign) : "";
    const std::string file = is_named ? item.substr(sign + 1) : item;
    if (file.empty() || (is_named && chain.empty()))
      throw InputError(fmt::format("{} takes FILE or CHAIN=FILE, but not '{}'", setting_name("weights"), item));
    if (is_named && file == "none") {
      all.push_back({.chain = chain, .kind = ChainFactors::Kind::none});
      continue;
    }
    for (ChainFactors& own : read_reweighting_factors(file)) {
      if (is_named && !own.chain.empty())
        throw InputError(fmt::format("{} names its chains in a column, so give it without '{}='", file, chain));
      if (is_named) own.chain = chain;
      all.push_back(std::move(own));
    }
  }
  return all;
}

}  // namespace fugacity
