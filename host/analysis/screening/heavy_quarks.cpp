#include "host/analysis/screening/heavy_quarks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/screening/line_windows.hpp"
#include "host/analysis/screening/screening_fits.hpp"
#include "host/products/reachable_order.hpp"

namespace fugacity {
namespace {

/// Why the free energies cannot be normalised by the Polyakov loop, or nothing.
Remark why_not_normalised(const Estimate& loop, std::optional<double> t_over_tpc) {
  constexpr double kClearSignal = 4;
  if (t_over_tpc && *t_over_tpc <= 1) return {Code::confined, *t_over_tpc};
  return remark_if(!(loop.value > 0 && (!loop.error || loop.is_resolved(kClearSignal))), Code::small_loop,
                   estimate_text(loop));
}

/// Beyond order 0 the coefficients are covariances with the traces, which need longer chains than means do.
void mark_short_chains(std::array<Estimate, 3>& orders, const Sampling& sampling) {
  for (const int order : {1, 2}) {
    if (orders[order].error > 0.0) orders[order].shortfall = sampling.for_tails().shortfall();
  }
}

std::vector<FreeEnergyPoint> channel_points(const BinnedSamples& data, const LineWindow& window,
                                            const Couplings& couplings, int channel, std::span<const int> r2,
                                            bool is_normalised) {
  const std::vector<Estimate> all = window.estimate(data, [&](const LineWindow& own, std::span<const double> means) {
    std::vector<double> values;
    for (std::size_t i = 0; i < r2.size(); ++i) {
      values.push_back(FreeEnergies{means, couplings.extents[kTime]}.bare(channel, i)[0]);
      for (const double v : own.normalised(means, channel, i)) values.push_back(is_normalised ? v : kUndefined);
    }
    return values;
  });
  std::vector<FreeEnergyPoint> points;
  for (std::size_t i = 0; i < r2.size(); ++i) {
    points.push_back({r2[i],
                      std::sqrt(r2[i]) / inverse_temperature(couplings),
                      all[4 * i],
                      {all[4 * i + 1], all[4 * i + 2], all[4 * i + 3]}});
    mark_short_chains(points.back().v, data.sampling);
  }
  return points;
}

std::array<Estimate, 3> polyakov_expansion(const BinnedSamples& data, const LineWindow& window) {
  const std::vector<Estimate> found = window.estimate(data, [](const LineWindow& own, std::span<const double> means) {
    const Quadratic loop = own.polyakov_loop(means);
    return std::vector(loop.begin(), loop.end());
  });
  std::array orders{found[0], found[1], found[2]};
  mark_short_chains(orders, data.sampling);
  return orders;
}

/// Chooses the window by the most precise result of second order: the singlet's v_2 at the shortest distance, or else
/// ℓ_2.
LineWindow adopt_window(HeavyQuarks& result, const BinnedSamples& data, const Extents& extents,
                        std::span<const TermWindow> candidates) {
  const LineWindow::Results probe = [&](const LineWindow& own, std::span<const double> means) {
    return std::vector{(result.is_normalised ? own.normalised(means, 0, 0) : own.polyakov_loop(means))[2]};
  };
  const bool is_fixed = candidates.size() == 1 && candidates.front().step_to == 0;
  LineWindow window =
      is_fixed ? LineWindow(extents, candidates.front()) : choose_line_window(data, extents, candidates, probe);
  result.window = window.side();
  if (result.window == 0) return window;
  const LineWindow whole(extents);
  const LineWindow::Results difference = [&](const LineWindow& own, std::span<const double> means) {
    return std::vector{probe(own, means).front() - probe(whole, means).front()};
  };
  result.disagrees_with_whole_volume = window.estimate(data, difference).front().is_resolved(kDisagreement);
  return window;
}

}  // namespace

ScreeningFit HeavyQuarks::fit(int channel, std::string_view quantity) const {
  const auto found =
      std::ranges::find_if(fits, [&](const ScreeningFit& f) { return f.channel == channel && f.quantity == quantity; });
  return found == fits.end() ? ScreeningFit{} : *found;
}

PerturbativeScreening perturbative_screening(double t_over_tpc, int scale, int flavours) {
  using std::numbers::pi;
  constexpr double kTpcOverLambda = 171.0 / 261;
  const double nf = flavours;
  const double beta0 = (11 - 2 * nf / 3) / (16 * pi * pi);
  const double beta1 = (102 - 38 * nf / 3) / (16 * pi * pi) / (16 * pi * pi);
  const double logarithm = 2 * std::log(scale * pi * t_over_tpc * kTpcOverLambda);
  const double coupling = 1 / (beta0 * logarithm + beta1 / beta0 * std::log(logarithm));
  const double md0 = std::sqrt(coupling * (1 + nf / 6));
  return {scale, coupling, md0, md0 * nf / (4 * pi * pi * (1 + nf / 6))};
}

std::optional<HeavyQuarks> heavy_quarks(const Ensemble& ensemble, const Sampling& sampling,
                                        std::optional<double> t_over_tpc, const ScreeningRanges& ranges,
                                        const std::vector<TermWindow>& windows) {
  std::vector<int> r2;
  int with_lines = 0;
  int with_local_lines = 0;
  bool with_traces = true;
  for (const Measurement& measurement : ensemble.configurations) {
    if (!measurement.lines) continue;
    if (r2.empty()) r2 = measurement.lines->r2;
    if (r2 != measurement.lines->r2) {
      throw InputError(
          fmt::format("the correlators of '{}' are at other distances than the rest", measurement.field_file));
    }
    ++with_lines;
    with_local_lines += measurement.local_lines.products.empty() ? 0 : 1;
    with_traces = with_traces && reachable_order(measurement) >= 2;
  }
  if (r2.empty()) return std::nullopt;
  const bool may_cut = !windows.empty() && with_traces && 2 * with_local_lines >= with_lines;
  const BinnedSamples data(ensemble, sampling, [&](const Measurement& m) {
    std::vector<double> sample = m.lines ? free_energy_sample(m, *m.lines, with_traces) : std::vector<double>{};
    if (m.lines && may_cut) std::ranges::copy(local_line_sample(m), std::back_inserter(sample));
    return sample;
  });
  const Extents& extents = ensemble.parameters.extents;

  HeavyQuarks result;
  result.configurations = static_cast<int>(data.samples.size());
  if (!with_traces) result.notes.add(Code::heavy_quarks_at_zero);
  if (!windows.empty() && with_local_lines < with_lines) {
    result.notes.add(
        {Code::partial_local_lines, with_local_lines,
         may_cut ? "any window of the heavy quarks comes from those" : "the heavy quarks take the whole volume"});
  }

  const Remark obstacle = why_not_normalised(polyakov_expansion(data, LineWindow(extents))[0], t_over_tpc);
  result.is_normalised = obstacle.empty();
  const LineWindow window = may_cut ? adopt_window(result, data, extents, windows) : LineWindow(extents);
  result.polyakov = polyakov_expansion(data, window);
  for (int channel = 0; channel < kChannels; ++channel) {
    result.channels[channel] = channel_points(data, window, ensemble.parameters, channel, r2, result.is_normalised);
    if (!result.is_normalised) continue;
    std::ranges::move(screening_fits(data, window, extents, channel, result.channels[channel], ranges,
                                     spacing_ratio(ensemble.parameters)),
                      std::back_inserter(result.fits));
  }
  if (!result.is_normalised) {
    result.notes.add(obstacle);
  } else if (ensemble.parameters.quark.dynamical_strange() > 0) {
    result.notes.add(Code::no_perturbation_theory);
  } else if (t_over_tpc) {
    for (const int scale : {1, 2, 3})
      result.perturbative.push_back(perturbative_screening(*t_over_tpc, scale, ensemble.parameters.quark.flavours));
  } else {
    result.notes.add(Code::unknown_temperature);
  }
  return result;
}

}  // namespace fugacity
