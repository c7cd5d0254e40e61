// From the flows of an ensemble to t_0, w_0 and the topological susceptibility.
#include <fmt/format.h>

#include <cmath>

#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/ensembles/binned_samples.hpp"
#include "host/analysis/ensembles/spacings.hpp"
#include "host/observables/flow/flow.hpp"
#include "host/statistics/checks/fit_checks.hpp"
#include "host/statistics/fits.hpp"

namespace fugacity {

namespace {

constexpr double kFlowLevel = 0.3;

/// t² E at any time, and what follows from it. A spline goes through E, which is smoother.
class FlowCurve {
 public:
  FlowCurve(std::span<const double> times, std::span<const double> means)
      : times_(times), energies_(means.first(times.size())) {}

  [[nodiscard]] double height(double t) const {
    const std::size_t count = std::min<std::size_t>(6, times_.size());
    const std::size_t first = nearest_nodes(times_, t, count);
    return t * t * spline_value(times_.subspan(first, count), energies_.subspan(first, count), t);
  }
  [[nodiscard]] double slope(double t) const {
    const double h = 1e-3 * times_[1];
    return t * (height(t + h) - height(t - h)) / (2 * h);
  }

  /// The time at which `curve`, the height or the slope, first rises through the level, and then stays above it while
  /// the flow fits into the lattice. The slope has an earlier maximum, which is an artefact of the spacing, and both
  /// fall again once the flow fills the box.
  [[nodiscard]] double crossing(double (FlowCurve::*curve)(double) const, const Extents& extents) const {
    const auto excess = [&](double t) { return (this->*curve)(t)-kFlowLevel; };
    std::size_t above = 0;
    for (std::size_t i = 1; i < times_.size() && (above == 0 || times_[i] <= longest_fitting_flow(extents)); ++i)
      above = !(excess(times_[i]) >= 0) ? 0 : above == 0 ? i : above;
    return above == 0 ? kUndefined : rising_root(excess, times_[above - 1], times_[above]);
  }

 private:
  std::span<const double> times_;
  std::span<const double> energies_;
};

/// t_0 or w_0 with the doubts about it. `time` is the flow time of the scale: t_0 or w_0².
FittedValue flow_scale(const Estimate& scale, double time, const FlowData& grid, const Couplings& couplings) {
  // Below this the flow has hardly averaged over one spacing.
  constexpr double kShortestTime = 0.25;
  if (std::isnan(scale.value)) return {.remark = {Code::short_flow, grid.last_time(), kFlowLevel}};
  return {scale, 0,
          joined_remarks({doubt_about_flow_time(time, couplings.extents), doubt_about_coldness(couplings),
                          remark_if(time < kShortestTime, Code::coarse_lattice), grid.doubt_about_step(),
                          remark_if(!scale.error, Code::no_error), shortfall_remark(scale.shortfall)})};
}

void add_flow_scales(EnsembleResult& result, const BinnedSamples& data, std::span<const double> times,
                     const FlowData& grid) {
  const Extents& extents = result.parameters.extents;
  const std::vector<Estimate> found = data.estimate([&](std::span<const double> means) {
    const FlowCurve curve(times, means);
    return std::vector{curve.crossing(&FlowCurve::height, extents),
                       std::sqrt(curve.crossing(&FlowCurve::slope, extents))};
  });
  auto& scales = result.scales;
  scales.t0 = flow_scale(found[0], found[0].value, grid, result.parameters);
  scales.w0 = flow_scale(found[1], std::pow(found[1].value, 2), grid, result.parameters);
}

std::vector<FlowMeans> flow_means(const BinnedSamples& data, std::span<const double> times) {
  const std::vector<Estimate> found = data.estimate([&](std::span<const double> means) {
    std::vector<double> values(means.begin(), means.end());
    for (const double t : times) values.push_back(FlowCurve(times, means).slope(t));
    return values;
  });
  std::vector<FlowMeans> curve;
  const std::size_t count = times.size();
  for (std::size_t i = 0; i < count; ++i)
    curve.push_back({times[i], found[i], found[2 * count + 1 + i], found[count + i]});
  return curve;
}

/// Why the topological charge counts as frozen, or nothing. Chains that are stuck in different sectors are frozen all
/// the same.
Remark doubt_about_freezing(std::span<const double> charges, std::span<const int> chain_lengths) {
  constexpr int kTellingLength = 20;
  const auto is_frozen = [](std::span<const double> own) {
    const auto [lowest, highest] = std::ranges::minmax(own);
    return std::round(lowest) == std::round(highest);
  };
  if (is_frozen(charges)) return {Code::frozen_charge, std::lround(charges.front())};
  int frozen = 0;
  bool any_moves = false;
  bool any_is_long = false;
  for (const int length : chain_lengths) {
    const bool stays = is_frozen(charges.first(length));
    frozen += stays && length > 1 ? 1 : 0;
    any_moves = any_moves || !stays;
    any_is_long = any_is_long || (stays && length >= kTellingLength);
    charges = charges.subspan(length);
  }
  return remark_if(frozen > 0 && (!any_moves || any_is_long), Code::frozen_chains, frozen, chain_lengths.size());
}

/// Q is near a whole number once the flow has smeared over three spacings, or over two if it has also passed t_0.
Remark doubt_about_short_flow(const FlowMeans& end) {
  const bool has_passed_t0 = end.time * end.time * end.energy.value >= kFlowLevel;
  const double needed = has_passed_t0 ? 0.5 : 1;
  return remark_if(end.time < needed * (1 - 1e-9), Code::short_flow_for_charge, end.time, needed);
}

/// Parity makes ⟨Q⟩ vanish, so it tests the chain and is not subtracted.
void add_topology(FlowResult& flow, const BinnedSamples& data, const FlowData& grid, EnsembleResult& result) {
  const Extents& extents = result.parameters.extents;
  std::vector<double> squares;
  for (const std::vector<double>& sample : data.samples) {
    flow.charges.push_back(sample.back());
    squares.push_back(sample.back() * sample.back());
  }
  flow.charge.estimate = data.sampling.mean(flow.charges);
  Remark of_chains = doubt_about_freezing(flow.charges, data.sampling.chain_lengths());
  if (of_chains.empty() && flow.charge.estimate.is_resolved(3)) of_chains = Code::biased_charge;
  if (data.bins.size() >= kFewestBins) result.notes.add(of_chains);
  flow.charge.remark = joined_remarks({of_chains, doubt_about_short_flow(flow.curve.back()), grid.doubt_about_step()});
  const Estimate susceptibility =
      data.sampling.for_tails().mean(squares).times(spacing_ratio(result.parameters) / extents.volume());
  flow.susceptibility = {susceptibility, 0,
                         joined_remarks({flow.charge.remark, doubt_about_flow_time(flow.curve.back().time, extents),
                                         shortfall_remark(susceptibility.shortfall)})};
}

/// The shortest of the flows with the commonest step, among the stable ones if there are any. It has no points if there
/// is no flow.
FlowData common_flow(const Ensemble& ensemble) {
  const FlowObservable flow;
  const bool any_is_sound =
      std::ranges::any_of(ensemble.configurations, [&](const Measurement& m) { return flow.is_sound(m); });
  const std::optional<double> step = commonest(ensemble, [&](const Measurement& m) {
    return (any_is_sound ? flow.is_sound(m) : flow.is_in(m)) ? std::optional(m.flow.step) : std::nullopt;
  });
  FlowData shortest;
  for (const Measurement& m : ensemble.configurations) {
    const auto& own = m.flow;
    if (own.step == step && (shortest.points.empty() || own.points.size() < shortest.points.size())) shortest = own;
  }
  return shortest;
}

/// E at each time, Q² at each, and the last Q. Nothing if the flow has another step.
std::vector<double> flow_sample(const Measurement& measurement, const FlowData& grid) {
  const auto& flow = measurement.flow;
  if (flow.step != grid.step) return {};
  const std::span<const FlowPoint> points = std::span(flow.points).first(grid.points.size());
  std::vector<double> sample;
  for (const FlowPoint& point : points) sample.push_back(point.energy);
  for (const FlowPoint& point : points) sample.push_back(point.charge * point.charge);
  sample.push_back(points.back().charge);
  return sample;
}

/// The flow shows the slowest modes of a chain, so they bear on all errors if every configuration has it.
void add_flow_histories(const EnsembleAnalysis& analysis, const FlowData& grid) {
  std::vector<double> energies;
  std::vector<double> charges;
  for (const Measurement& measurement : analysis.ensemble.configurations) {
    const std::vector<double> sample = flow_sample(measurement, grid);
    if (sample.empty()) return;
    energies.push_back(sample[grid.points.size() - 1]);
    charges.push_back(sample.back());
  }
  analysis.result.histories.push_back(make_history("flowed_energy", energies, analysis.ensemble));
  analysis.result.histories.push_back(make_history("topological_charge", charges, analysis.ensemble));
}

}  // namespace

Averaging analyze_flow(const EnsembleAnalysis& analysis) {
  const FlowData grid = common_flow(analysis.ensemble);
  if (grid.points.empty()) return {};
  add_flow_histories(analysis, grid);
  return [&analysis, grid](const Sampling& sampling) {
    EnsembleResult& result = analysis.result;
    const BinnedSamples data(analysis.ensemble, sampling.for_fits(),
                             [&](const Measurement& m) { return flow_sample(m, grid); });
    result.warn_of_gaps(std::ssize(data.samples), fmt::format("a flow with the step {}", grid.step));
    const auto longer = std::ranges::count_if(analysis.ensemble.configurations, [&](const Measurement& m) {
      return m.flow.step == grid.step && m.flow.points.size() > grid.points.size();
    });
    result.notes.add(remark_if(longer > 0, Code::cut_flows, longer, grid.last_time()));
    std::vector<double> times(grid.points.size());
    for (std::size_t i = 0; i < times.size(); ++i) times[i] = grid.step * static_cast<double>(i);
    FlowResult& flow = result.flow.emplace();
    flow.curve = flow_means(data, times);
    if (result.parameters.is_anisotropic()) {
      // The charge needs only a smooth field, but E and the flow time have a meaning only where a_s = a_t.
      for (FlowMeans& point : flow.curve) point.energy = point.slope = {kUndefined, std::nullopt};
      result.scales.t0 = result.scales.w0 = {.remark = Code::anisotropic_flow};
    } else {
      add_flow_scales(result, data, times, grid);
    }
    add_topology(flow, data, grid, result);
  };
}

}  // namespace fugacity
