#include "host/analysis/thermodynamics/state_table.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace fugacity {

namespace {

constexpr std::size_t kMostGridPoints = 2000;

/// The multiples from `first` to `last` of a round step, which is 1, 2 or 5 times a power of ten and gives at least
/// `steps` steps.
NumberRange round_axis(double first, double last, int steps) {
  const double widest = (last - first) / steps;
  const double power = std::pow(10, std::floor(std::log10(widest)));
  const double step = power * (widest >= 5 * power ? 5 : widest >= 2 * power ? 2 : 1);
  return {step * std::ceil(first / step), last, step};
}

std::vector<double> axis_values(const NumberRange& range, std::string_view name) {
  std::vector<double> values = range.values(kMostGridPoints + 1);
  if (range.first < 0 || values.size() > kMostGridPoints)
    throw InputError(fmt::format("{} takes at most {} values, from 0 up", setting_name(name), kMostGridPoints));
  return values;
}

/// The index in LineInputs::series of the series that the grid asks for. Empty if there is none, and none is needed.
std::optional<std::size_t> series_for(const GridOptions& grid, const LineInputs& inputs) {
  if (grid.is_neutral && inputs.series.size() < 2)
    throw InputError(setting_name("table-neutral") + " needs a strange sea quark, and c_2 on every hot ensemble");
  if (inputs.series.empty() && grid.mus && grid.mus->last > 0)
    throw InputError(setting_name("table-mu") + " needs sea quarks, and c_2 on every hot ensemble");
  return inputs.series.empty() ? std::nullopt : std::optional<std::size_t>(grid.is_neutral ? 1 : 0);
}

GridRow grid_row(const Isotherm& isotherm, double temperature, double mu) {
  const ThermodynamicState<double> state = isotherm.at(mu / temperature);
  const bool is_stable =
      state.pressure >= 0 && state.entropy > 0 && state.sound_speed_squared > 0 && state.sound_speed_squared < 1;
  return {temperature,
          mu,
          temperature * isotherm.mu_charge_at(mu / temperature),
          state,
          isotherm.is_truncated(mu / temperature),
          !is_stable};
}

}  // namespace

StateTable state_table(const PairedLine& line, ThermodynamicOptions options, const GridOptions& grid) {
  options.samples = 0;
  Diagnostics notes;
  const LineInputs inputs(line, options, notes);
  if (!inputs.scale) throw InputError(fmt::format("a table needs temperatures: {}", fmt::join(notes, "; ")));
  const PressureSurface surface(inputs);
  const std::optional<std::size_t> series = series_for(grid, inputs);
  const bool is_in_mev = std::isfinite(inputs.scale->mev_per_unit());
  const double unit = is_in_mev ? inputs.scale->mev_per_unit() : 1;
  StateTable table{line.name, is_in_mev ? "MeV" : "T_pc", series ? inputs.series[*series].charge_ratio : std::nullopt};

  const double lowest = unit * std::exp(surface.log_temperature(inputs.betas.front()).value);
  const double highest = unit * std::exp(surface.log_temperature(inputs.betas.back()).value);
  const auto temperatures =
      axis_values(grid.temperatures.value_or(round_axis(lowest, highest, 60)), "table-temperatures");
  const NumberRange usual_mus = series ? round_axis(0, 2 * lowest, 20) : NumberRange{};
  const std::vector<double> mus = axis_values(grid.mus.value_or(usual_mus), "table-mu");
  for (const double temperature : temperatures) {
    const double beta = surface.beta_at(temperature / unit);
    if (std::isnan(beta)) {
      throw InputError(fmt::format("{} asks for T = {:.6g} {}, but the line goes only from {:.6g} to {:.6g}",
                                   setting_name("table-temperatures"), temperature, table.unit, lowest, highest));
    }
    const Isotherm isotherm = surface.isotherm(beta, series);
    for (const double mu : mus) table.rows.push_back(grid_row(isotherm, temperature, mu));
  }
  const auto truncated = std::ranges::count_if(table.rows, &GridRow::is_truncated);
  const auto unstable = std::ranges::count_if(table.rows, &GridRow::is_unstable);
  table.notes.add(remark_if(truncated + unstable > 0, Code::flagged_rows, table.rows.size(), truncated, unstable));
  return table;
}

}  // namespace fugacity
