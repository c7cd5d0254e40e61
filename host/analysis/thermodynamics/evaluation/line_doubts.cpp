#include "host/analysis/thermodynamics/evaluation/line_doubts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/scale/cold_lattices.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

/// An effect below this share of the line's highest pressure raises no doubt.
constexpr double kHarmlessShare = 0.02;

double distance_in_errors(const Estimate& a, const Estimate& b) {
  return std::abs(a.value - b.value) / std::hypot(a.error.value_or(0), b.error.value_or(0));
}

/// A step is too wide if T grows by more than half in it. It is also too wide if it holds most of the integrand's rise
/// or fall, since the place of that change is then unknown.
Remark doubt_about_step(const ThermodynamicLine& results, std::span<const Estimate> integrands, std::size_t step,
                        double harmless) {
  constexpr double kWidestRatio = 1.5;
  constexpr double kMostOfPeak = 0.6;
  const ThermodynamicPoint& from = results.points[step];
  const ThermodynamicPoint& to = results.points[step + 1];
  const double first = from.couplings.beta.value_or(0);
  const double second = to.couplings.beta.value_or(0);
  const double ratio = to.temperature.estimate.value / from.temperature.estimate.value;
  if (ratio > kWidestRatio) return {Code::wide_step, first, second, fmt::format("T grows {:.2f} times", ratio)};
  const double peak =
      std::ranges::max(transformed(integrands, [](const Estimate& own) { return std::abs(own.value); }));
  const double jump = std::abs(integrands[step + 1].value - integrands[step].value);
  return remark_if(jump > kMostOfPeak * peak && distance_in_errors(integrands[step], integrands[step + 1]) > 3 &&
                       jump * (second - first) / 2 > harmless,
                   Code::wide_step, first, second,
                   fmt::format("the integrand changes by {:.0f} % of its peak", 100 * jump / peak));
}

/// The shortest side L of a cold lattice acts as an inverse temperature. Where the line reaches 1/L, it shows how large
/// the trace anomaly is that the subtraction takes away.
Remark doubt_about_cold_lattice(const ThermodynamicPoint& point, const PressureSurface& surface) {
  const int hot = point.couplings.extents[kTime];
  const Extents& cold = point.cold_extents;
  const auto doubt = [&](const std::string& reason) {
    return Remark(Code::warm_partner, cold.to_string(), point.couplings.beta.value_or(0), reason);
  };
  if (cold[kTime] < 2 * hot) return doubt("its N_t is less than twice the hot one");
  const double ratio = 1.0 * hot / cold.smallest_spatial();
  const double beta = surface.beta_at(ratio * point.temperature.estimate.value);
  if (ratio > 1) return doubt("its space is shorter than the hot N_t");
  if (std::isnan(beta)) return {};
  const double own = std::pow(ratio, 4) * surface.isotherm(beta).at(0).trace_anomaly;
  if (!(own > point.trace_anomaly.total().error.value_or(0))) return {};
  return doubt(fmt::format("it has about {:.2g} of (e - 3p)/T^4 itself, which is more than the error", own));
}

Remark doubt_about_masses(const PairedLine& line) {
  constexpr double kHarmlessChange = 0.05;
  std::vector<Estimate> ratios;
  for (const auto& [hot, cold] : line.pairs) {
    if (cold->mesons && cold->mesons->axis == kTime && cold->mesons->ratio.estimate.error)
      ratios.push_back(fitted_value_of(cold->mesons->ratio).total());
  }
  for (const Estimate& low : ratios) {
    for (const Estimate& high : ratios) {
      if (high.value - low.value > kHarmlessChange && distance_in_errors(low, high) > 4)
        return {Code::changing_physics, low.value, high.value};
    }
  }
  return {};
}

/// K(β) of a line of constant physics may have a maximum, but if it turns more often, two lines have been mixed.
Remark doubt_about_kappas(const PairedLine& line) {
  const auto step = [&](std::size_t i) {
    return line.pairs[i].hot->parameters.quark.kappa - line.pairs[i - 1].hot->parameters.quark.kappa;
  };
  int turns = 0;
  for (std::size_t i = 2; i < line.pairs.size(); ++i) turns += step(i - 1) * step(i) < 0 ? 1 : 0;
  return remark_if(turns > 1, Code::unphysical,
                   fmt::format("K goes up and down with beta, as if several lines of constant physics were mixed; give "
                               "one at a time, or name them in the table of {}",
                               setting_name("temperatures")));
}

}  // namespace

double error_of_start(const LineInputs& inputs, const ThermodynamicOptions& options) {
  constexpr double kUsualBetaFunction = 0.5;  // T dβ/dT, for a line without a scale.
  if (options.start) return options.start->second;
  const PressureSurface surface(inputs);
  const double beta = inputs.betas.front();
  const double trace_anomaly =
      surface.pressure(beta).slope * (inputs.scale ? 1 / surface.log_temperature(beta).slope : kUsualBetaFunction);
  if (inputs.gas && options.starts_from_hadron_gas) return inputs.gas->error(trace_anomaly);
  return std::max(std::abs(trace_anomaly) / 4, inputs.gas ? inputs.gas->pressure() : 0);
}

Diagnostics doubts_about_line(const PairedLine& line, const LineInputs& inputs, const ThermodynamicLine& results,
                              std::span<const Estimate> integrands, const ThermodynamicOptions& options) {
  Diagnostics doubts;
  const PressureSurface surface(inputs);
  const auto pressure_of = [](const ThermodynamicPoint& point) { return point.pressure.estimate.value; };
  const double harmless = kHarmlessShare * std::ranges::max(transformed(results.points, pressure_of));
  if (!options.start && !(options.starts_from_hadron_gas && inputs.gas)) {
    const double neglected = error_of_start(inputs, options);
    const bool is_evident = integrands[0].is_resolved(3) || (inputs.gas && inputs.gas->pressure() > harmless);
    doubts.add(remark_if(is_evident && neglected > harmless, Code::late_start, inputs.betas.front(), neglected));
  }
  for (std::size_t step = 0; step + 1 < integrands.size(); ++step)
    doubts.add(doubt_about_step(results, integrands, step, harmless));
  for (const ThermodynamicPoint& point : results.points) doubts.add(doubt_about_cold_lattice(point, surface));
  doubts.add(doubt_about_masses(line));
  doubts.add(doubt_about_kappas(line));
  return doubts;
}

}  // namespace fugacity
