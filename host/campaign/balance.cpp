#include "host/campaign/balance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "host/analysis/noise_variance.hpp"
#include "host/analysis/partition_function.hpp"
#include "host/statistics/autocorrelation.hpp"

namespace fugacity {
namespace {

/// In iterations of the solver on a CPU.
constexpr Workload kPrices{
    .trajectories = 40, .gauge_forces = 7, .rough_quark_forces = 8, .precise_quark_forces = 25, .solver_iterations = 1};
constexpr double kSetUpPrice = 150;

/// Each divides the default, so that its fields still exist.
constexpr std::array kSpacings{1, 2, 5, 10};
using Depths = std::array<int, 2>;
constexpr Depths kPilotDepths{8, 2};
/// Of the default dilution.
constexpr Depths kDefaultDepths{32, 2};
constexpr std::array kFirstDepths{4, 8, 16, 32, 64};
constexpr std::array kRestDepths{1, 2, 4, 8};
/// The noise of a replica of probeN falls with this power of N.
constexpr double kProbingPower = 1.4;
/// Measuring takes this share of the time of HMC, if it can. The optimum is flat, and a short pilot scatters.
constexpr double kLeastMeasuring = 0.35;
constexpr double kMostMeasuring = 0.85;

/// Deeper probing always beats more replicas, so there are only as many as the products need.
TraceRequest with_depths(TraceRequest request, Depths depths) {
  request.dilution = fmt::format("probe{}", depths[0]);
  request.dilution_rest = fmt::format("probe{}", depths[1]);
  request.noise_rest = std::max(2, request.order / 2);
  return request;
}

/// 2 τ_int of every `spacing`-th step of an exponential decay.
double thinned_factor(double tau, int spacing) {
  const double rho = std::pow((2 * tau - 1) / (2 * tau + 1), spacing);
  return (1 + rho) / (1 - rho);
}

/// Per configuration, in units of its gauge variance. What follows the Polyakov loop is known on every trajectory.
double variance_of(const VarianceShares& shares, int spacing, std::array<double, 2> noise_factors) {
  return shares.from_loop * 2 * shares.tau / spacing + (1 - shares.from_loop) * thinned_factor(shares.tau, spacing) +
         shares.noise[0] * noise_factors[0] + shares.noise[1] * noise_factors[1];
}

/// c_4 follows squares, which decay twice as fast.
std::vector<VarianceShares> shares_for(int order, double tau) {
  std::vector<VarianceShares> shares{{tau, 0.75, {0.1, 0.15}}, {std::max(0.5, tau / 2), 0.5, {0.3, 0.2}}};
  shares.resize(order < 4 ? 1 : 2);
  return shares;
}

}  // namespace

TraceRequest balance_request(TraceRequest request) {
  request.order = std::min(request.order, 4);
  return with_depths(request, kPilotDepths);
}

std::vector<VarianceShares> typical_variances(int order) { return shares_for(order, 2); }

std::vector<VarianceShares> pilot_variances(std::span<const Measurement> measurements,
                                            std::span<const TrajectoryRecord> history) {
  std::vector<double> loops;
  for (const TrajectoryRecord& record : history) loops.push_back(record.gauge.polyakov.real());
  const int order = measurements.front().order / 2 * 2;
  std::vector<VarianceShares> all =
      shares_for(order, integrated_autocorrelation_time(loops, std::vector{static_cast<int>(loops.size())}));

  std::vector<Coefficient> coefficients = taylor_coefficients(measurements.front().extents, order);
  coefficients.resize(all.size());
  const std::vector<Series> weights = PartitionFunction(measurements, order).weights();
  const auto noise = noise_variances(measurements, weights, coefficients);
  const auto count = static_cast<double>(weights.size());
  for (std::size_t i = 0; noise && i < all.size(); ++i) {
    std::vector<double> values;
    for (const Series& weight : weights) values.push_back(dot(coefficients[i].weights, weight));
    const double whole = std::pow(binned_mean(values, std::vector(values.size(), 1)).error.value_or(0), 2);
    // A difference of two short estimates may come out near zero.
    const double gauge = std::max(whole - (*noise)[i].total, whole / std::sqrt(count));
    for (std::size_t tier = 0; tier < 2 && gauge > 0; ++tier)
      all[i].noise[tier] = std::max(0.0, (*noise)[i].by_tier[tier]) / gauge;
  }
  return all;
}

Settings balanced(const Settings& settings, Freedom freedom, const BalanceModel& model) {
  const Extents extents = settings.lattice.value_or(Extents{});
  std::vector<std::pair<TraceRequest, Depths>> noises{{settings.traces, kDefaultDepths}};
  if (freedom.noise) {
    noises.clear();
    for (const int first : kFirstDepths) {
      for (const int rest : kRestDepths) noises.push_back({with_depths(settings.traces, {first, rest}), {first, rest}});
    }
  }
  const std::vector<int> spacings =
      freedom.spacing ? std::vector(kSpacings.begin(), kSpacings.end()) : std::vector{settings.save_every};

  Settings best = settings;
  std::pair<double, double> best_rank{std::numeric_limits<double>::infinity(), 0};
  for (const auto& [request, depths] : noises) {
    Settings candidate = settings;
    candidate.traces = request;
    const double measuring = kSetUpPrice + model.solves.of(candidate.trace_plan(extents), &SolveCost::iterations);
    const auto noise_factor = [&depths = depths](int tier) {
      return std::pow(1.0 * kPilotDepths[tier] / depths[tier], kProbingPower);
    };
    for (const int spacing : spacings) {
      const double generating = spacing * model.trajectory.cost(kPrices);
      double log_cost = 0;
      for (const VarianceShares& shares : model.coefficients)
        log_cost +=
            std::log(variance_of(shares, spacing, {noise_factor(0), noise_factor(1)}) * (generating + measuring));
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
