#include "host/measure/noise_survey.hpp"

#include <chrono>
#include <cmath>

#include "host/measure/traces.hpp"
#include "host/statistics/jackknife.hpp"

namespace fugacity {

NoiseSurvey survey_noise(Quarks& quarks, const Extents& extents, const Dilution& dilution, int order, int samples,
                         std::uint64_t seed, const SolverSettings& solver) {
  NoiseSurvey survey;
  std::vector<Source> drawn;
  for (int sample = 0; sample < samples; ++sample) {
    const RandomStream stream{seed, 0, Purpose::first_tier_noise, sample};
    const std::vector<Source> sources = dilution.sources(extents, stream);
    survey.sources = static_cast<int>(sources.size());
    Source source = sources[static_cast<std::size_t>(uniform_random(stream) * survey.sources)];
    for (source.noise.id = 1; source.noise.id <= kVectorsPerSample; ++source.noise.id) drawn.push_back(source);
  }
  const auto start = std::chrono::steady_clock::now();
  const std::vector<SourceTraces> traces = quarks.traces(drawn, order, solver);
  const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  survey.seconds_per_solve = seconds / static_cast<double>(drawn.size()) / order;

  const TierPlan tier{dilution, Terms::all, 1};
  std::vector<std::vector<double>> variances(order);
  for (std::size_t first = 0; first < traces.size(); first += kVectorsPerSample) {
    Tier alike;
    for (std::size_t i = first; i < first + kVectorsPerSample; ++i) {
      alike.replicas.push_back(sum_of_pieces({&traces[i], 1}, tier, extents, order));
    }
    const std::vector<Estimate> means = mean_traces({&alike, 1});
    for (int n = 0; n < order; ++n) {
      variances[n].push_back(std::pow(means[n].error.value_or(0), 2) * kVectorsPerSample * survey.sources);
    }
  }
  for (const auto& values : variances) survey.variance.push_back(binned_mean(values, std::vector<int>(samples, 1)));
  return survey;
}

}  // namespace fugacity
