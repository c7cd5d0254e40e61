#include "host/campaign/planning/balance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "cuda/api/cache_sizing.hpp"
#include "host/analysis/taylor/noise_variance.hpp"
#include "host/analysis/taylor/partition_function.hpp"
#include "host/campaign/planning/cpu_prices.hpp"
#include "host/campaign/planning/gpu_model.hpp"
#include "host/statistics/autocorrelation.hpp"
#include "host/statistics/fits.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// The trajectories between measurements that may be chosen. Each divides the default, so that its fields still exist.
constexpr std::array kSpacings{1, 2, 5, 10};

/// The dilution probeN, and the noise of one of its replicas over that of the pilot's.
struct Depth {
  int pieces;
  double noise;
};
using Depths = std::array<Depth, 2>;
/// The noise of the first tier in Im D_1 and of the second in D_2, by `bench noise` on the two fields of
/// docs/measuring.md.
constexpr std::array<Depth, 5> kFirstDepths{{{4, 2}, {8, 1}, {16, 0.22}, {32, 0.067}, {64, 0.035}}};
constexpr std::array<Depth, 4> kRestDepths{{{1, 2}, {2, 1}, {4, 0.45}, {8, 0.27}}};
constexpr Depths kPilotDepths{kFirstDepths[1], kRestDepths[1]};
/// Measuring takes this share of the time of HMC, if it can. The optimum is flat, and a short pilot scatters.
constexpr double kLeastMeasuring = 0.35;
constexpr double kMostMeasuring = 0.85;

/// Deeper probing always beats more replicas, so there are only as many as the products need.
TraceRequest with_depths(TraceRequest request, Depths depths) {
  request.dilution = fmt::format("probe{}", depths[0].pieces);
  request.dilution_rest = fmt::format("probe{}", depths[1].pieces);
  request.noise_rest = std::max(2, request.order / 2);
  return request;
}

/// The price of one trajectory. On a GPU the ensemble's own chains run side by side, as far as they suit the card.
double trajectory_price(const Settings& settings, const BalanceModel& model) {
  if (!model.gpu) return model.trajectory.cost(cpu_prices::kOfHmc);
  const Extents extents = settings.lattice.value_or(Extents{});
  const int side_by_side = std::min(settings.chains, suitable_chains(*model.gpu, extents));
  return GpuModel(*model.gpu, extents, side_by_side).seconds_per_trajectory(model.trajectory);
}

/// The price of the traces of one flavour on one field, in the unit of trajectory_price.
double traces_price(const TracePlan& plan, const BalanceModel& model) {
  SolveCosts solves = model.solves;
  if (model.gpu)
    return GpuModel(*model.gpu, plan.extents).measurement(plan, solves.of(plan, &SolveCost::iterations)).seconds;
  solves.loose.iterations *= cpu_prices::kLooseIteration;
  return cpu_prices::kSetUp + solves.of(plan, &SolveCost::iterations);
}

/// 2 τ_int of every `spacing`-th step of an exponential decay.
double thinned_factor(double tau, int spacing) {
  const double rho = std::pow((2 * tau - 1) / (2 * tau + 1), spacing);
  return (1 + rho) / (1 - rho);
}

/// The variance of a coefficient per configuration, in units of its gauge variance. What follows the Polyakov loop is
/// known on every trajectory.
double variance_of(const VarianceShares& shares, int spacing, Depths depths) {
  return shares.from_loop * 2 * shares.tau / spacing + (1 - shares.from_loop) * thinned_factor(shares.tau, spacing) +
         shares.noise[0] * depths[0].noise + shares.noise[1] * depths[1].noise;
}

/// Typical shares, which are means over ensembles with windows on the paper's line m_PS/m_V = 0.80. c_4 follows
/// squares, which decay twice as fast, and which the control variates do not explain.
std::vector<VarianceShares> shares_for(int order, double tau) {
  std::vector<VarianceShares> shares{{tau, 0.25, {0.6, 0.05}}, {std::max(0.5, tau / 2), 0, {0.4, 0.2}}};
  shares.resize(order < 4 ? 1 : 2);
  return shares;
}

void add_part(Tier& sum, bool is_first, const Tier& part, bool is_conjugated) {
  for (std::size_t replica = 0; replica < sum.replicas.size(); ++replica) {
    std::vector<double>& traces = sum.replicas[replica];
    for (std::size_t n = 1; n <= traces.size(); ++n) {
      traces[n - 1] =
          (is_first ? 0 : traces[n - 1]) + (is_conjugated && n % 2 == 1 ? -1 : 1) * part.replicas[replica][n - 1];
    }
  }
}

/// Noise counts for more on a larger lattice, where products of traces outgrow single ones. So configurations of that
/// size are put together from the pilot's, as independent parts with either sign of charge at μ = 0.
std::vector<Measurement> enlarged(std::span<const Measurement> parts, const Extents& extents) {
  constexpr int kEnlarged = 400;
  constexpr int kMostParts = 256;
  const int count = std::clamp(extents.spatial_volume() / parts.front().extents.spatial_volume(), 1, kMostParts);
  std::vector<Measurement> wholes(kEnlarged, parts.front());
  std::uint64_t draws = 0;
  for (Measurement& whole : wholes) {
    for (int k = 0; k < count; ++k) {
      const auto choice =
          static_cast<std::size_t>(uniform_random({.id = draws++}) * 2.0 * static_cast<double>(parts.size()));
      for (std::size_t tier = 0; tier < whole.tiers.size(); ++tier) {
        add_part(whole.tiers[tier], k == 0, parts[choice / 2].tiers[tier],
                 choice % 2 == 1 && whole.quark.imaginary_mu == 0);
      }
    }
  }
  return wholes;
}

/// The share of the variance of c_2 or of the density that follows the Polyakov loop as its control variates do.
double explained_by_loop(std::span<const Measurement> measured, const Coefficient& coefficient) {
  Rows controls;
  Rows values;
  const std::vector<Series> weights = PartitionFunction(measured, 2).weights();
  for (std::size_t i = 0; i < measured.size(); ++i) {
    const std::complex<double> loop = measured[i].gauge.polyakov;
    controls.push_back({loop.real(), measured[i].quark.imaginary_mu == 0 ? loop.imag() * loop.imag() : loop.imag()});
    values.push_back({dot(coefficient.weights, weights[i])});
  }
  return regress(controls, values).most_explained;
}

}  // namespace

TraceRequest balance_request(TraceRequest request) {
  request.order = std::min(request.order, 4);
  return with_depths(request, kPilotDepths);
}

Extents variance_extents(const Settings& settings, const Extents& of_pilot) {
  const WindowOptions& windows = settings.windows;
  return settings.traces.no_densities || windows.is_off() ? settings.lattice.value_or(of_pilot) : of_pilot;
}

std::vector<VarianceShares> typical_variances(int order) { return shares_for(order, 2); }

std::vector<VarianceShares> pilot_variances(std::span<const Measurement> measured,
                                            std::span<const TrajectoryRecord> history, const Extents& extents) {
  const std::vector<Measurement> measurements = enlarged(measured, extents);
  const auto loops = transformed(history, [](const TrajectoryRecord& record) { return record.gauge.polyakov.real(); });
  const int order = measurements.front().order / 2 * 2;
  std::vector<VarianceShares> all =
      shares_for(order, integrated_autocorrelation_time(loops, std::vector{static_cast<int>(loops.size())}));

  std::vector<Coefficient> coefficients =
      coefficients_at(measurements.front().quark.imaginary_mu, measurements.front().extents, order);
  coefficients.resize(all.size());
  const std::vector<Series> weights = PartitionFunction(measurements, order).weights();
  const auto noise = noise_variances(measurements, weights, coefficients);
  const auto count = static_cast<double>(measured.size());
  all.front().from_loop = explained_by_loop(measured, coefficients.front());
  for (std::size_t i = 0; noise && i < all.size(); ++i) {
    const auto values = transformed(weights, [&](const Series& own) { return dot(coefficients[i].weights, own); });
    const double whole = std::pow(binned_mean(values, std::vector(values.size(), 1)).error.value_or(0), 2);
    // A difference of two short estimates may come out near zero.
    const double gauge = std::max(whole - (*noise)[i].total, whole / std::sqrt(count));
    for (std::size_t tier = 0; tier < 2 && gauge > 0; ++tier)
      all[i].noise[tier] = std::max(0.0, (*noise)[i].by_tier[tier]) / gauge;
  }
  return all;
}

Settings balanced(const Settings& settings, Freedom freedom, const BalanceModel& model) {
  if (!freedom.noise) return settings;
  const Extents extents = settings.lattice.value_or(Extents{});
  std::vector<Depths> all_depths;
  for (const Depth first : kFirstDepths) {
    for (const Depth rest : kRestDepths) all_depths.push_back({first, rest});
  }
  const std::vector<int> spacings =
      freedom.spacing ? std::vector(kSpacings.begin(), kSpacings.end()) : std::vector{settings.save_every};

  const auto flavours = static_cast<double>(settings.quark_action().measured_flavours().size());
  const double trajectory = trajectory_price(settings, model);
  Settings best = settings;
  std::pair<double, double> best_rank{std::numeric_limits<double>::infinity(), 0};
  for (const Depths& depths : all_depths) {
    Settings candidate = settings;
    candidate.traces = with_depths(settings.traces, depths);
    const double measuring = flavours * traces_price(candidate.trace_plan(extents), model);
    for (const int spacing : spacings) {
      const double generating = spacing * trajectory;
      double log_cost = 0;
      for (const VarianceShares& shares : model.coefficients)
        log_cost += std::log(variance_of(shares, spacing, depths) * (generating + measuring));
      const double share = measuring / generating;
      const std::pair rank{std::abs(std::log(std::clamp(share, kLeastMeasuring, kMostMeasuring) / share)), log_cost};
      if (rank >= best_rank) continue;
      best_rank = rank;
      best = candidate;
      best.save_every = spacing;
    }
  }
  return best;
}

}  // namespace fugacity
