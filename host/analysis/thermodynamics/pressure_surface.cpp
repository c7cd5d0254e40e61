#include "host/analysis/thermodynamics/pressure_surface.hpp"

#include <cmath>

namespace fugacity {

LineInputs::LineInputs(const PairedLine& line, const ThermodynamicOptions& options, Diagnostics& notes)
    : betas(line.betas()),
      slopes(1 + options.samples),
      gas(MesonGas::of(line.pairs[0])),
      start(options.start ? options.start->first : 0),
      scale(TemperatureScale::of(line, options, notes)) {
  const double factor = std::pow(line.time_extent(), 4);
  for (const auto& [hot, cold] : line.pairs) {
    couplings.push_back(path_couplings(hot->parameters));
    const auto of_hot = draw_samples(hot->slopes.of_ln_z, *hot, "slopes", options.samples);
    const auto of_cold = draw_samples(cold->slopes.of_ln_z, *cold, "slopes", options.samples);
    for (std::size_t k = 0; k < slopes.size(); ++k) {
      std::vector<double>& difference = slopes[k].emplace_back();
      for (std::size_t b = 0; b < kPathCouplings; ++b) difference.push_back(factor * (of_hot[k][b] - of_cold[k][b]));
    }
    for (const EnsembleResult* const own : {hot, cold}) notes.add(doubts_in(*own, {Topic::gauge, Topic::pressure}));
  }
  if (options.starts_from_hadron_gas && gas) {
    start = gas->pressure();
    notes.add(gas->remark().at("the masses of the hadron gas"));
    notes.add(doubts_in(*line.pairs[0].cold, {Topic::mesons}));
  }
  notes.add(remark_if(options.starts_from_hadron_gas && !gas, Code::idle_option, setting_name("start-hadron-gas"),
                      why_no_meson_gas(line.pairs[0])));
  if (scale) series = density_series(line, options.samples, notes);
}

PressureSurface::PressureSurface(const LineInputs& inputs, const SurfaceVariant& variant)
    : inputs_(inputs),
      start_(inputs.start + variant.added_pressure),
      integral_(inputs.betas, inputs.couplings, inputs.slopes[variant.sample], variant.of_couplings, variant.of_data) {
  if (inputs.scale) {
    log_temperature_.emplace(inputs.betas, inputs.scale->log_temperatures(variant.sample, variant.scale_form),
                             variant.of_couplings);
  }
  const auto curves = [&](const std::vector<std::vector<std::vector<double>>>& samples) {
    std::vector<PiecewiseCubic> all;
    if (samples.empty()) return all;
    for (const std::vector<double>& values : samples[variant.sample])
      all.emplace_back(inputs.betas, values, variant.of_data);
    return all;
  };
  for (const DensitySeries& own : inputs.series) series_.push_back({curves(own.coefficients), curves(own.mu_charge)});
}

Jet PressureSurface::pressure(double beta) const {
  Jet found = integral_.at(beta);
  found.value += start_;
  return found;
}

Jet PressureSurface::log_temperature(double beta) const {
  return log_temperature_ ? log_temperature_->at(beta) : Jet{kUndefined, kUndefined, kUndefined};
}

double PressureSurface::beta_at(double temperature) const {
  constexpr double kRounding = 1e-12;
  const auto excess = [&](double beta) { return log_temperature(beta).value - std::log(temperature); };
  const double first = inputs_.betas.front();
  const double last = inputs_.betas.back();
  if (!(excess(first) < kRounding && excess(last) > -kRounding)) return kUndefined;
  return excess(first) >= 0 ? first : excess(last) <= 0 ? last : rising_root(excess, first, last);
}

Isotherm PressureSurface::isotherm(double beta, std::optional<std::size_t> series) const {
  const Jet scale = log_temperature(beta);
  Isotherm found{{pressure(beta).by(scale)}};
  if (!series) return found;
  for (const PiecewiseCubic& curve : series_[*series].coefficients)
    found.coefficients.push_back(curve.at(beta).by(scale));
  for (const PiecewiseCubic& curve : series_[*series].mu_charge) found.mu_charge.push_back(curve.at(beta).value);
  found.charge_ratio = inputs_.series[*series].charge_ratio.value_or(0);
  return found;
}

}  // namespace fugacity
