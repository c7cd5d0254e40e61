#include "host/analysis/thermodynamics/line_scale.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/scale/chiral_fit.hpp"
#include "host/analysis/scale/cold_lattices.hpp"
#include "host/analysis/scale/temperatures.hpp"
#include "host/statistics/checks/fit_checks.hpp"
#include "host/statistics/distributions.hpp"
#include "host/statistics/interpolation/piecewise_cubic.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

constexpr int kFewestScaleNodes = 3;

/// The temperature of a pair in the unit of this scale, with its total error.
FittedValue temperature_of(const EnsemblePair& pair, LineScale kind) {
  const auto by_length = [&](const FittedValue& scale, double power) {
    return FittedValue{scale.total().to_the(power).times(1.0 / pair.hot->parameters.extents[kTime]), 0, scale.remark};
  };
  const EnsembleResult& cold = *pair.cold;
  switch (kind) {
    case LineScale::table:
      return pair.hot->tabulated ? FittedValue{pair.hot->tabulated->t_over_tpc} : FittedValue{};
    case LineScale::t0:
      return by_length(cold.scales.t0, 0.5);
    case LineScale::w0:
      return by_length(cold.scales.w0, 1);
    case LineScale::r0:
      return by_length(cold.scales.r0, 1);
    case LineScale::mv:
      return cold.mesons && cold.mesons->axis == kTime ? by_length(fitted_value_of(cold.mesons->vector), -1)
                                                       : FittedValue{};
    default:
      return product_of(1, {{pair.hot->temperatures.over_tpc, 1}});
  }
}

/// A table may lack errors, but a measured value without one is of no use.
bool has_temperature(const EnsemblePair& pair, LineScale kind) {
  const Estimate found = temperature_of(pair, kind).estimate;
  return found.value > 0 && (kind == LineScale::table || found.error > 0.0);
}

/// The pairs that have this scale, by rising β. A further cold ensemble takes only the N_t from its hot partner.
std::vector<EnsemblePair> scale_nodes(const PairedLine& line, LineScale kind) {
  std::vector<EnsemblePair> nodes = line.pairs;
  if (kind != LineScale::table && kind != LineScale::tpc) {
    for (const EnsembleResult* const cold : line.further_cold) nodes.push_back({line.pairs[0].hot, cold});
  }
  std::erase_if(nodes, [&](const EnsemblePair& pair) { return !has_temperature(pair, kind); });
  std::ranges::sort(nodes, {}, &EnsemblePair::beta);
  return nodes;
}

/// The scale that most pairs have; the first, if several do.
LineScale best_scale(const PairedLine& line) {
  constexpr std::array kScales{LineScale::table, LineScale::t0, LineScale::w0, LineScale::r0, LineScale::mv};
  return *std::ranges::max_element(kScales, {}, [&](LineScale kind) {
    return std::ranges::count_if(line.pairs, [&](const EnsemblePair& own) { return has_temperature(own, kind); });
  });
}

double mev_per_unit_of(LineScale kind, const Couplings& couplings, const ThermodynamicOptions& options) {
  switch (kind) {
    case LineScale::t0:
      return kMevTimesFm / root_t0_in_fm(couplings, options.lengths);
    case LineScale::w0:
      return kMevTimesFm / options.w0_fm;
    case LineScale::r0:
      return kMevTimesFm / options.lengths.r0_fm;
    case LineScale::mv:
      return kRhoMassInMev;
    default:
      return options.tpc_mev.value_or(kUndefined);
  }
}

/// The doubts of the measurements behind a scale, but for short chains.
Diagnostics doubts_of_scale(const EnsemblePair& pair, LineScale kind) {
  if (kind == LineScale::table) return {};
  const bool is_flow = kind == LineScale::t0 || kind == LineScale::w0;
  Diagnostics doubts = doubts_in(*pair.cold, {is_flow                 ? Topic::flow
                                              : kind == LineScale::r0 ? Topic::potential
                                                                      : Topic::mesons});
  const Remark remark = temperature_of(pair, kind).remark;
  for (const Diagnostic& own : remark.all()) {
    if (own.code != Code::short_chain) doubts.add(own.at(fmt::format("{} at beta = {}", name_of(kind), pair.beta())));
  }
  return doubts;
}

}  // namespace

std::optional<TemperatureScale> TemperatureScale::of(const PairedLine& line, const ThermodynamicOptions& options,
                                                     Diagnostics& notes) {
  const bool is_automatic = options.scale == LineScale::automatic;
  const LineScale kind = is_automatic ? best_scale(line) : options.scale;
  if (std::ssize(scale_nodes(line, kind)) < kFewestScaleNodes) {
    notes.add(
        {Code::no_temperatures, fmt::format("fewer than {} pairs have {}", kFewestScaleNodes,
                                            is_automatic ? "a scale" : fmt::format("the scale {}", name_of(kind)))});
    return std::nullopt;
  }
  const TemperatureScale scale(line, kind, options, notes);
  const PiecewiseCubic curve(scale.all_betas_, scale.log_temperatures(0, 0), Interpolation::spline);
  constexpr int kProbesPerStep = 8;
  for (std::size_t i = 0; i + 1 < line.pairs.size(); ++i) {
    for (int probe = 0; probe <= kProbesPerStep; ++probe) {
      const double beta = std::lerp(scale.all_betas_[i], scale.all_betas_[i + 1], 1.0 * probe / kProbesPerStep);
      if (curve.at(beta).slope > 0) continue;
      notes.add({Code::no_temperatures,
                 fmt::format("by the scale {}, T does not rise at beta = {:.4g}", name_of(kind), beta)});
      return std::nullopt;
    }
  }
  return scale;
}

TemperatureScale::TemperatureScale(const PairedLine& line, LineScale kind, const ThermodynamicOptions& options,
                                   Diagnostics& notes)
    : kind_(kind),
      mev_per_unit_(mev_per_unit_of(kind, line.pairs[0].hot->parameters, options)),
      all_betas_(line.betas()),
      logarithms_(1 + options.samples) {
  int shortfall = 0;
  for (const EnsemblePair& pair : scale_nodes(line, kind)) {
    const Estimate temperature = temperature_of(pair, kind).estimate;
    betas_.push_back(pair.beta());
    errors_.push_back(temperature.error.value_or(0) / temperature.value);
    const auto drawn = draw_samples({{std::log(temperature.value)}, {{errors_.back()}}},
                                    is_in_tpc() ? *pair.hot : *pair.cold, "scale", options.samples);
    for (std::size_t k = 0; k < drawn.size(); ++k) logarithms_[k].push_back(drawn[k][0]);
    notes.add(doubts_of_scale(pair, kind));
    shortfall = std::max(shortfall, temperature.shortfall);
  }
  notes.add(shortfall_remark(shortfall).at(fmt::format("the scale {}", name_of(kind))));
  notes.add(remark_if(betas_.front() > all_betas_.front() || betas_.back() < all_betas_.back(), Code::beyond_data,
                      fmt::format("the scale {} is known only from beta = {} to {}, and is extrapolated beyond",
                                  name_of(kind), betas_.front(), betas_.back())));
  choose_degree();
}

std::vector<double> TemperatureScale::terms(double beta, int degree, bool is_inverse) const {
  const auto variable = [&](double b) { return is_inverse ? 1 / b : b; };
  const double first = variable(all_betas_.front());
  const double x = 2 * (variable(beta) - first) / (variable(all_betas_.back()) - first) - 1;
  std::vector<double> powers{1};
  while (std::ssize(powers) <= degree) powers.push_back(x * powers.back());
  return powers;
}

Fit TemperatureScale::fit(int sample, int degree, bool is_inverse) const {
  return fit_linear(transformed(betas_, [&](double beta) { return terms(beta, degree, is_inverse); }),
                    logarithms_[sample], degree_ == 0 ? std::vector(betas_.size(), 1.0) : errors_);
}

void TemperatureScale::choose_degree() {
  constexpr int kHighestDegree = 5;
  constexpr double kImprobable = 0.01;
  if (!(std::ranges::min(errors_) > 0)) return;
  const auto nodes = static_cast<int>(betas_.size());
  for (degree_ = 2; degree_ <= std::min(kHighestDegree, nodes - 2); ++degree_) {
    const int dof = nodes - degree_ - 1;
    if (chi2_probability(fit(0, degree_, false).chi2_per_dof * dof, dof) > kImprobable) return;
  }
  degree_ = 0;
}

// A fit is held against one of the next degree, and one in 1/β. Interpolation is held against that in 1/β, and against
// the fit with equal weights of the highest degree up to 4 that leaves a degree of freedom.
std::vector<double> TemperatureScale::log_temperatures(int sample, int form) const {
  const bool is_inverse = form == 2;
  if (degree_ == 0 && form != 1) {
    const auto place = [&](double beta) { return is_inverse ? -1 / beta : beta; };
    const PiecewiseCubic curve(transformed(betas_, place), logarithms_[sample], Interpolation::spline);
    return transformed(all_betas_, [&](double beta) { return curve.at(place(beta)).value; });
  }
  const int degree = degree_ == 0 ? std::min(4, static_cast<int>(betas_.size()) - 2) : degree_ + (form == 1 ? 1 : 0);
  const std::vector<double> parameters = fit(sample, degree, is_inverse).parameters;
  return transformed(all_betas_, [&](double beta) { return inner(parameters, terms(beta, degree, is_inverse)); });
}

}  // namespace fugacity
