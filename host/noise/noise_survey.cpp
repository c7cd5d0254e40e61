#include "host/noise/noise_survey.hpp"

#include <cmath>

#include "host/noise/replicas.hpp"
#include "host/statistics/jackknife.hpp"
#include "host/support/stopwatch.hpp"

namespace fugacity {
namespace {

using Values = std::vector<std::vector<double>>;

/// Each source's share of a replica, and the time for one solve.
std::pair<Values, double> timed_shares(Quarks& quarks, std::span<const Source> sources, const TracePlan& plan,
                                       const SolverSettings& solver) {
  const Stopwatch watch;
  Values shares;
  for (const SourceTraces& traces : quarks.traces(sources, plan.order, solver)) {
    shares.push_back(sum_of_pieces({&traces, 1},
                                   {plan.tiers.front().dilution, Terms::all, 1, 0, plan.tiers.front().flavours},
                                   plan.extents, plan.order));
  }
  const double seconds = watch.seconds();
  return {shares, seconds / static_cast<double>(sources.size()) / plan.order};
}

double sample_variance(std::span<const std::vector<double>> rows, int column) {
  const auto count = static_cast<double>(rows.size());
  double mean = 0;
  for (const auto& row : rows) mean += row[column] / count;
  double variance = 0;
  for (const auto& row : rows) variance += std::pow(row[column] - mean, 2) / (count - 1);
  return variance;
}

}  // namespace

NoiseSurvey survey_noise(Quarks& quarks, const TracePlan& plan, int samples, std::uint64_t seed) {
  const TierPlan& tier = plan.tiers.front();
  const auto count = static_cast<int>(tier.dilution.sources(plan.extents, {}).size());
  std::vector<Source> drawn;
  std::vector<Source> first_vectors;
  for (int sample = 0; sample < samples; ++sample) {
    const RandomStream stream{seed, 0, Purpose::first_tier_noise, sample};
    Source source = tier.dilution.sources(plan.extents, stream)[static_cast<int>(uniform_random(stream) * count)];
    for (source.noise.id = 1; source.noise.id <= kVectorsPerSample; ++source.noise.id) drawn.push_back(source);
    first_vectors.push_back(drawn[drawn.size() - kVectorsPerSample]);
  }
  const auto [shares, seconds] = timed_shares(quarks, drawn, plan, tier.first_pass(plan.solver));
  const int corrected = tier.corrected(count);
  NoiseSurvey survey{count + corrected, count * seconds, {}};
  for (int n = 0; n < plan.order; ++n) {
    std::vector<double> variances(samples);
    for (std::size_t i = 0; i < variances.size(); ++i) {
      variances[i] = count * sample_variance(std::span(shares).subspan(i * kVectorsPerSample, kVectorsPerSample), n);
    }
    survey.variance.push_back(binned_mean(variances, std::vector<int>(samples, 1)));
  }
  if (corrected == 0) return survey;

  // Scaling m corrections up to S sources adds S² / m times their variance.
  auto [corrections, tight_seconds] = timed_shares(quarks, first_vectors, plan, plan.solver);
  survey.seconds_per_order += corrected * tight_seconds;
  for (int n = 0; n < plan.order; ++n) {
    for (std::size_t i = 0; i < corrections.size(); ++i) corrections[i][n] -= shares[i * kVectorsPerSample][n];
    survey.variance[n].value += 1.0 * count * count / corrected * sample_variance(corrections, n);
  }
  return survey;
}

}  // namespace fugacity
