#include "host/analysis/ensembles/tabulated_action.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

#include "cuda/api/errors.hpp"
#include "host/support/named.hpp"

namespace fugacity {

FurtherCouplings further_couplings_in(const CsvTable& table, std::size_t row) {
  const auto cell = [&](const std::string& name) -> std::optional<double> {
    if (name == "quark_stout_dimensions" && table.has(row, "quark_stout_directions"))
      return Named<StoutDirections>(table.text(row, "quark_stout_directions")) == StoutDirections::space ? 3 : 4;
    return table.has(row, name) ? std::optional(table.number(row, name)) : std::nullopt;
  };
  try {
    return FurtherCouplings::read(cell);
  } catch (const InputError& error) {
    table.refuse(row, error.what());
  }
}

bool same_further_couplings(const FurtherCouplings& a, const FurtherCouplings& b) {
  constexpr double kRounding = 1e-6;
  return std::ranges::equal(a.entries(), b.entries(), [](const auto& one, const auto& other) {
    return one.first == other.first && std::abs(one.second - other.second) <= kRounding * std::abs(one.second);
  });
}

}  // namespace fugacity
