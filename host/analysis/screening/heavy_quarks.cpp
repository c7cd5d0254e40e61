#include "host/analysis/screening/heavy_quarks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "cuda/api/setting_names.hpp"
#include "host/analysis/screening/free_energies.hpp"
#include "host/analysis/screening/screening_fits.hpp"
#include "host/analysis/taylor/reachable_order.hpp"

namespace fugacity {
namespace {

/// Empty if the free energies can be normalised.
std::string why_not_normalised(const Estimate& loop, std::optional<double> t_over_tpc) {
  constexpr double kClearSignal = 4;
  const std::string reason =
      "the normalised free energies are not given, only F/T: they divide by the Polyakov loop squared, ";
  if (t_over_tpc && *t_over_tpc <= 1) {
    return reason + fmt::format(
                        "but T/T_pc = {:.2f} is confined. There the loop only reflects string breaking, and the "
                        "potential is not of screened Coulomb form",
                        *t_over_tpc);
  }
  if (loop.value > 0 && (!loop.error || loop.is_resolved(kClearSignal))) return "";
  return reason +
         fmt::format("but the loop, {}, is not clearly above 0, as in the confined phase", estimate_text(loop));
}

/// Beyond order 0 these are covariances with the traces.
void mark_short_chains(std::array<Estimate, 3>& orders, const Sampling& sampling) {
  for (const int order : {1, 2}) {
    if (orders[order].error > 0.0) orders[order].shortfall = sampling.for_tails().shortfall();
  }
}

std::vector<FreeEnergyPoint> channel_points(const BinnedSamples& data, int time_extent, int channel,
                                            std::span<const int> r2, bool is_normalised) {
  const std::vector<Estimate> all = data.estimate([&](std::span<const double> means) {
    const FreeEnergies energies{means, time_extent};
    std::vector<double> values;
    for (std::size_t i = 0; i < r2.size(); ++i) {
      values.push_back(energies.bare(channel, i)[0]);
      for (const double v : energies.normalised(channel, i)) values.push_back(is_normalised ? v : kUndefined);
    }
    return values;
  });
  std::vector<FreeEnergyPoint> points;
  for (std::size_t i = 0; i < r2.size(); ++i) {
    points.push_back(
        {r2[i], std::sqrt(r2[i]) / time_extent, all[4 * i], {all[4 * i + 1], all[4 * i + 2], all[4 * i + 3]}});
    mark_short_chains(points.back().v, data.sampling);
  }
  return points;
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
                                        std::optional<double> t_over_tpc, const ScreeningRanges& ranges) {
  std::vector<int> r2;
  bool with_traces = true;
  for (const Measurement& measurement : ensemble.configurations) {
    if (!measurement.lines) continue;
    if (r2.empty()) r2 = measurement.lines->r2;
    if (r2 != measurement.lines->r2) {
      throw InputError(
          fmt::format("the correlators of '{}' are at other distances than the rest", measurement.field_file));
    }
    with_traces = with_traces && reachable_order(measurement) >= 2;
  }
  if (r2.empty()) return std::nullopt;
  const BinnedSamples data(ensemble, sampling, [&](const Measurement& m) {
    return m.lines ? free_energy_sample(m, *m.lines, with_traces) : std::vector<double>{};
  });
  const Extents& extents = ensemble.parameters.extents;

  HeavyQuarks result;
  result.configurations = static_cast<int>(data.samples.size());
  if (data.samples.size() < ensemble.configurations.size()) {
    result.notes.push_back(fmt::format("only {} configurations have Polyakov-line correlators", result.configurations));
  }
  if (!with_traces)
    result.notes.emplace_back(
        "the heavy quarks are given at mu_q = 0 only: not every configuration with correlators has traces of order 2");
  std::ranges::copy(data.estimate([&](std::span<const double> means) {
    const Quadratic loop = FreeEnergies{means, extents[kTime]}.polyakov_loop();
    return std::vector(loop.begin(), loop.end());
  }),
                    result.polyakov.begin());
  mark_short_chains(result.polyakov, data.sampling);

  const std::string obstacle = why_not_normalised(result.polyakov[0], t_over_tpc);
  result.is_normalised = obstacle.empty();
  for (int channel = 0; channel < kChannels; ++channel) {
    result.channels[channel] = channel_points(data, extents[kTime], channel, r2, result.is_normalised);
    if (!result.is_normalised) continue;
    std::ranges::move(screening_fits(data, extents, channel, result.channels[channel], ranges),
                      std::back_inserter(result.fits));
  }
  if (!result.is_normalised) {
    result.notes.push_back(obstacle);
  } else if (ensemble.parameters.quark.dynamical_strange() > 0) {
    result.notes.emplace_back(
        "the screening fits hold only above T_pc, and perturbation theory is left out: its T_pc/Lambda is that of two "
        "flavours");
  } else if (t_over_tpc) {
    for (const int scale : {1, 2, 3})
      result.perturbative.push_back(perturbative_screening(*t_over_tpc, scale, ensemble.parameters.quark.flavours));
  } else {
    result.notes.emplace_back(
        fmt::format("T/T_pc is unknown: the screening fits hold only above T_pc, and perturbation theory needs {}",
                    setting_name("temperatures")));
  }
  return result;
}

}  // namespace fugacity
