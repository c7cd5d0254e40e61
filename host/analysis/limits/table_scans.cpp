// The scans in a user's table.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cuda/api/errors.hpp"
#include "host/analysis/limits/quantities.hpp"
#include "host/analysis/limits/scan_sources.hpp"
#include "host/statistics/checks/fit_checks.hpp"
#include "host/support/limits.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

ScanAction tabulated_scan_action(const CsvTable& table, std::size_t row) {
  constexpr double kMostFlavours = 16;
  constexpr double kLargestC1 = 1.0 / 8;  // Beyond it the action has no minimum at unit links.
  ScanAction action;
  if (table.has(row, "c1")) action.c1 = table.number(row, "c1");
  if (!(action.c1 < kLargestC1 && action.c1 > -10)) table.refuse(row, "c1 must lie between -10 and 1/8");
  const double flavours = table.has(row, "flavours") ? table.number(row, "flavours") : kLightFlavours;
  if (!(flavours >= 0 && flavours <= kMostFlavours) || flavours != std::round(flavours))
    table.refuse(row, fmt::format("flavours must be a whole number from 0 to {}", kMostFlavours));
  action.flavours = static_cast<int>(flavours);
  if (table.has(row, "renormalized_anisotropy")) {
    const double xi = table.number(row, "renormalized_anisotropy");
    if (!(xi >= 0.01 && xi <= 100)) table.refuse(row, "renormalized_anisotropy must be from 0.01 to 100");
    if (xi != 1) action.anisotropy = xi;  // The anisotropic gauge action is another one, even at a_s = a_t.
  }
  action.name = fmt::format("tabulated: {}, N_f = {}", gauge_action_phrase(action.c1), action.flavours);
  return action;
}

Extents tabulated_extents(const CsvTable& table, std::size_t row) {
  const std::string& text = table.text(row, "lattice");
  try {
    return Extents::parse(text);
  } catch (const InputError& error) {
    table.refuse(row, error.what());
  }
}

/// What the columns remark, doubts and shortfall of the program's own tables say against a row.
Remark tabulated_remark(const CsvTable& table, std::size_t row) {
  constexpr double kLargestShortfall = 1e6;
  const auto words = [&](const char* column) {
    return table.has(row, column) ? Remark(table.text(row, column)) : Remark();
  };
  const double shortfall = table.has(row, "shortfall") ? table.number(row, "shortfall") : 0;
  return joined_remarks({words("remark"), words("doubts"),
                         shortfall_remark(static_cast<int>(std::clamp(shortfall, 0.0, kLargestShortfall)))});
}

}  // namespace

void add_scans(const CsvTable& table, LatticeScans& scans) {
  constexpr int kMostScans = 200;
  std::vector<std::string> quantities = transformed(limit_quantities(), &LimitQuantity::name);
  std::erase_if(quantities, [&](const std::string& name) { return !table.has_column(name); });
  const bool is_in_mev = table.has_column("t_mev");
  const char* const temperature_column = is_in_mev ? "t_mev" : "t_over_tpc";
  std::vector<std::string> measured = quantities;
  measured.emplace_back(temperature_column);
  table.review_columns(
      {"lattice", "line", "c1", "flavours", "renormalized_anisotropy", "remark", "doubts", "shortfall"}, measured);
  table.require("lattice");
  table.require(temperature_column);
  if (quantities.empty()) table.refuse(0, "no column names a quantity, such as pressure, c2 or chi2B");
  require_at_most(table.rows(), kMostListItems, "rows in a table of scans");
  if (is_in_mev) {
    table.question_range("t_mev", 10, 10'000, "It is T in MeV, not in GeV, and not T/T_pc");
  } else {
    table.question_range("t_over_tpc", 0.2, 30, "It is the ratio T/T_pc; T in MeV has the column t_mev");
  }
  std::vector<std::size_t> without_temperature;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!table.has(row, temperature_column)) {
      without_temperature.push_back(row);
      continue;
    }
    const Estimate temperature = table.positive_estimate(row, temperature_column);
    scans.notes.add(remark_if(!temperature.error, Code::exact_temperatures));
    LatticeScan& scan = scans.like({tabulated_extents(table, row), tabulated_scan_action(table, row),
                                    table.has(row, "line") ? table.text(row, "line") : "",
                                    is_in_mev ? TemperatureUnit::mev : TemperatureUnit::tpc});
    require_at_most(scans.all.size(), kMostScans, "scans");
    const Remark remark = tabulated_remark(table, row);
    for (const std::string& name : quantities) {
      if (!table.has(row, name)) continue;
      ScanSeries& series = scan.series[name];
      series.is_correlated = true;  // A table does not say, and this gives the larger errors.
      series.points.push_back({temperature, {table.estimate(row, name), 0, remark}});
    }
  }
  table.leave_out(without_temperature, temperature_column);
}

}  // namespace fugacity
