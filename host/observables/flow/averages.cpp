// From the flows of an ensemble to t_0, w_0 and the topological susceptibility.
#include <fmt/format.h>
#include <cmath>

#include "cuda/api/setting_names.hpp"
#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/ensembles/binned_samples.hpp"
#include "host/analysis/scale/gluonic_scales.hpp"
#include "host/observables/flow/flow.hpp"
#include "host/statistics/fit_checks.hpp"
#include "host/statistics/fit_doubts.hpp"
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

  /// Where either last rises through the level. The slope has an earlier maximum, which is an artefact of the lattice.
  [[nodiscard]] double crossing(double (FlowCurve::*curve)(double) const) const {
    const auto excess = [&](double t) { return (this->*curve)(t)-kFlowLevel; };
    std::size_t above = times_.size() - 1;
    if (!(excess(times_[above]) >= 0)) return kUndefined;
    while (excess(times_[above - 1]) >= 0) --above;
    return rising_root(excess, times_[above - 1], times_[above]);
  }

 private:
  std::span<const double> times_;
  std::span<const double> energies_;
};

/// `time` is that of the scale.
FittedValue flow_scale(const Estimate& scale, double time, const FlowData& grid, const Extents& extents) {
  // Below this the flow has hardly averaged over one spacing.
  constexpr double kShortestTime = 0.25;
  if (std::isnan(scale.value)) {
    return {.remark = fmt::format("the flow is too short: it ends at t = {:.4g}, before it reaches {}; raise {}",
                                  grid.last_time(), kFlowLevel, setting_name("flow"))};
  }
  return {
      scale, 0,
      joined_remarks({doubt_about_flow_time(time, extents), doubt_about_coldness(extents),
                      time < kShortestTime ? "the lattice is too coarse for it" : "",
                      grid.step > kLongestStableFlowStep ? "the step of the flow is unstable" : "",
                      scale.error ? "" : "it has no error: the configurations are too few, or the flow ends just there",
                      shortfall_remark(scale.shortfall)})};
}

void add_flow_scales(EnsembleResult& result, const BinnedSamples& data, std::span<const double> times,
                     const FlowData& grid) {
  const std::vector<Estimate> found = data.estimate([&](std::span<const double> means) {
    const FlowCurve curve(times, means);
    return std::vector{curve.crossing(&FlowCurve::height), std::sqrt(curve.crossing(&FlowCurve::slope))};
  });
  auto& scales = result.parts.get<GluonicScales>();
  scales.t0 = flow_scale(found[0], found[0].value, grid, result.parameters.extents);
  scales.w0 = flow_scale(found[1], std::pow(found[1].value, 2), grid, result.parameters.extents);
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

/// Parity makes ⟨Q⟩ vanish, so it tests the chain and is not subtracted.
void add_topology(FlowResult& flow, const BinnedSamples& data, const Extents& extents) {
  std::vector<double> squares;
  for (const std::vector<double>& sample : data.samples) {
    flow.charges.push_back(sample.back());
    squares.push_back(sample.back() * sample.back());
  }
  flow.charge.estimate = data.sampling.mean(flow.charges);
  const auto [lowest, highest] = std::ranges::minmax(flow.charges);
  if (std::round(lowest) == std::round(highest)) {
    flow.charge.remark = fmt::format("the charge is frozen: it never leaves {}", std::lround(lowest));
  } else if (flow.charge.estimate.is_resolved(3)) {
    flow.charge.remark = "the mean charge is three errors from 0: it changes too slowly for these chains";
  }
  const Estimate susceptibility = data.sampling.for_tails().mean(squares).times(1.0 / extents.volume());
  flow.susceptibility = {susceptibility, 0,
                         joined_remarks({flow.charge.remark, doubt_about_flow_time(flow.curve.back().time, extents),
                                         shortfall_remark(susceptibility.shortfall)})};
}

/// The shortest of the flows with the commonest step. It has no points if there is none.
FlowData common_flow(const Ensemble& ensemble) {
  const std::optional<double> step = commonest(ensemble, [](const Measurement& m) {
    const auto& flow = m.parts.get<FlowData>();
    return flow.points.empty() ? std::nullopt : std::optional(flow.step);
  });
  FlowData shortest;
  for (const Measurement& m : ensemble.configurations) {
    const auto& flow = m.parts.get<FlowData>();
    if (flow.step == step && (shortest.points.empty() || flow.points.size() < shortest.points.size())) shortest = flow;
  }
  return shortest;
}

/// E at each time, Q² at each, and the last Q. Nothing if the flow has another step.
std::vector<double> flow_sample(const Measurement& measurement, const FlowData& grid) {
  const auto& flow = measurement.parts.get<FlowData>();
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

void FlowObservable::fill_gap(Measurement& best, Measurement& other) const {
  auto& own = best.parts.get<FlowData>();
  if (auto& its = other.parts.get<FlowData>(); its.last_time() > own.last_time()) own = std::move(its);
}

Observable::Averaging FlowObservable::analyze(const EnsembleAnalysis& analysis) const {
  const FlowData grid = common_flow(analysis.ensemble);
  if (grid.points.empty()) return [](const Sampling& /*sampling*/) {};
  add_flow_histories(analysis, grid);
  return [&analysis, grid](const Sampling& sampling) {
    EnsembleResult& result = analysis.result;
    const BinnedSamples data(analysis.ensemble, sampling.for_fits(),
                             [&](const Measurement& m) { return flow_sample(m, grid); });
    data.note_gaps(analysis.ensemble, fmt::format("a flow with the step {}", grid.step), result.notes);
    const auto longer = std::ranges::count_if(analysis.ensemble.configurations, [&](const Measurement& m) {
      return m.parts.get<FlowData>().step == grid.step && m.parts.get<FlowData>().points.size() > grid.points.size();
    });
    if (longer > 0)
      result.notes.push_back(
          fmt::format("{} longer flows are cut to the shortest, t = {:.4g}", longer, grid.last_time()));
    std::vector<double> times(grid.points.size());
    for (std::size_t i = 0; i < times.size(); ++i) times[i] = grid.step * static_cast<double>(i);
    auto& flow = result.parts.get<FlowResult>();
    flow.curve = flow_means(data, times);
    add_flow_scales(result, data, times, grid);
    add_topology(flow, data, result.parameters.extents);
    if (!flow.charge.remark.empty() && data.bins.size() >= kFewestBins) result.notes.push_back(flow.charge.remark);
  };
}

}  // namespace fugacity
