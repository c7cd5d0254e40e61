#include "host/analysis/thermodynamics/line_scale.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/scale/chiral_fit.hpp"
#include "host/analysis/scale/cold_lattices.hpp"
#include "host/analysis/scale/temperatures.hpp"
#include "host/statistics/checks/fit_checks.hpp"
#include "host/statistics/interpolation/piecewise_cubic.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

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

/// The pairs that have this scale, by rising β. A cold ensemble without a partner is paired with the line's first hot
/// one, of which only the N_t is used.
std::vector<EnsemblePair> scale_nodes(const PairedLine& line, LineScale kind) {
  std::vector<EnsemblePair> nodes = line.pairs;
  if (kind != LineScale::table && kind != LineScale::tpc) {
    for (const EnsembleResult* const cold : line.further_cold) nodes.push_back({line.pairs[0].hot, cold});
  }
  std::erase_if(nodes, [&](const EnsemblePair& pair) { return !has_temperature(pair, kind); });
  std::ranges::sort(nodes, {}, &EnsemblePair::beta);
  return nodes;
}

SmoothLogarithms::Node logarithm_node(double beta, const Estimate& temperature) {
  return {beta, std::log(temperature.value), temperature.error.value_or(0) / temperature.value};
}

/// T_pc/m_V is one number on a line of constant physics, so T/T_pc is T/m_V times a common factor. Each pair estimates
/// that factor from its own m_PS/m_V. Their mean counts, which keeps the noise of that ratio out of the beta function.
std::vector<SmoothLogarithms::Node> nodes_by_own_tpc(std::span<const EnsemblePair> pairs) {
  std::vector<SmoothLogarithms::Node> nodes;
  const auto count = static_cast<double>(pairs.size());
  double shift = 0;
  double shared_error = 0;
  for (const EnsemblePair& pair : pairs) {
    const auto over_tpc = logarithm_node(pair.beta(), pair.hot->temperatures.over_tpc.total());
    const auto& by_vector = nodes.emplace_back(logarithm_node(pair.beta(), pair.hot->temperatures.by_vector.total()));
    shift += (over_tpc.value - by_vector.value) / count;
    shared_error += std::sqrt(std::fdim(std::pow(over_tpc.own_error, 2), std::pow(by_vector.own_error, 2))) / count;
  }
  for (SmoothLogarithms::Node& node : nodes) {
    node.value += shift;
    node.shared_error = shared_error;
  }
  return nodes;
}

SmoothLogarithms smooth_temperatures(std::span<const EnsemblePair> pairs, LineScale kind) {
  if (kind == LineScale::tpc) return SmoothLogarithms::of_measurements(nodes_by_own_tpc(pairs));
  auto nodes = transformed(pairs, [&](const EnsemblePair& pair) {
    return logarithm_node(pair.beta(), temperature_of(pair, kind).estimate);
  });
  if (kind != LineScale::table) return SmoothLogarithms::of_measurements(std::move(nodes));
  // The errors in the paper's table are nearly one common factor, that of its T_pc/m_V.
  const std::optional<TabulatedPoint>& row = pairs[0].hot->tabulated;
  return SmoothLogarithms::of_table(std::move(nodes), row && !row->published.empty());
}

/// Why the first pair that lacks this scale does so, in brackets, or nothing if its result does not say.
std::string why_scale_is_missing(const PairedLine& line, LineScale kind) {
  for (const EnsemblePair& pair : line.pairs) {
    const Remark remark = temperature_of(pair, kind).remark;
    if (!has_temperature(pair, kind) && !remark.empty())
      return fmt::format(" (at beta = {}: {})", pair.beta(), remark.c_str());
  }
  return "";
}

/// The scale that the most pairs have, or the first of several such scales.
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
  if (std::ssize(scale_nodes(line, kind)) < kFewestNodes) {
    const std::string missing = is_automatic ? "a scale" : fmt::format("the scale {}", name_of(kind));
    notes.add({Code::no_temperatures,
               fmt::format("fewer than {} pairs have {}{}", kFewestNodes, missing, why_scale_is_missing(line, kind))});
    return std::nullopt;
  }
  const TemperatureScale scale(line, kind, options, notes);
  const PiecewiseCubic curve(scale.betas_, scale.log_temperatures(0, 0), Interpolation::spline);
  constexpr int kProbesPerStep = 8;
  for (std::size_t i = 0; i + 1 < line.pairs.size(); ++i) {
    for (int probe = 0; probe <= kProbesPerStep; ++probe) {
      const double beta = std::lerp(scale.betas_[i], scale.betas_[i + 1], 1.0 * probe / kProbesPerStep);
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
      betas_(line.betas()),
      curve_(smooth_temperatures(scale_nodes(line, kind), kind)),
      logarithms_(1 + options.samples) {
  const std::vector<EnsemblePair> pairs = scale_nodes(line, kind);
  const auto shared = draw_samples({{0}, {{1}}}, *pairs[0].hot, "shared scale", options.samples);
  int shortfall = 0;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const SmoothLogarithms::Node& node = curve_.nodes()[i];
    const EnsembleResult& source = kind == LineScale::table ? *pairs[i].hot : *pairs[i].cold;
    const auto own = draw_samples({{node.value}, {{node.own_error}}}, source, "scale", options.samples);
    for (std::size_t k = 0; k < own.size(); ++k) logarithms_[k].push_back(own[k][0] + shared[k][0] * node.shared_error);
    notes.add(doubts_of_scale(pairs[i], kind));
    shortfall = std::max(shortfall, temperature_of(pairs[i], kind).estimate.shortfall);
  }
  notes.add(shortfall_remark(shortfall).at(fmt::format("the scale {}", name_of(kind))));
  const double first = pairs.front().beta();
  const double last = pairs.back().beta();
  notes.add(remark_if(first > betas_.front() || last < betas_.back(), Code::beyond_data,
                      fmt::format("the scale {} is known only from beta = {} to {}, and is extrapolated beyond",
                                  name_of(kind), first, last)));
}

std::vector<double> TemperatureScale::log_temperatures(int sample, int form) const {
  return curve_.at(betas_, logarithms_[sample], form);
}

}  // namespace fugacity
