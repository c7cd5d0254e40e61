// Measures the variance of a dilution scheme on one field, from a sample of its sources.
#pragma once

#include <vector>

#include "host/measure/dilution.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

struct NoiseSurvey {
  int sources = 0;                 ///< Per replica.
  std::vector<Estimate> variance;  ///< Of one replica of Im D_1, D_2, …
  double seconds_per_solve = 0;
};

/// The sources of a replica have independent noise, so its variance is the sum of theirs. That sum is estimated from
/// `samples` sources, spread over all, each with several noise vectors. Deep schemes then cost no more than others.
NoiseSurvey survey_noise(Quarks& quarks, const Extents& extents, const Dilution& dilution, int order, int samples,
                         std::uint64_t seed, const SolverSettings& solver);

inline constexpr int kVectorsPerSample = 4;

}  // namespace fugacity
