// Measures the variance of a dilution scheme on one field, from a sample of its sources.
#pragma once

#include <vector>

#include "host/noise/trace_plan.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

/// The cost and the variance of one replica.
struct NoiseSurvey {
  int solves_per_order = 0;
  double seconds_per_order = 0;
  std::vector<Estimate> variance;  ///< The noise variance of Im D_1, D_2, …
};

/// The sources of a replica have independent noise, so its variance is the sum of theirs. That sum is estimated from
/// `samples` sources, spread over all, each with several noise vectors. Deep schemes then cost no more than others. The
/// survey is for whole D_n in the scheme of the plan's first tier, and includes the correction of loose solves.
NoiseSurvey survey_noise(Quarks& quarks, const TracePlan& plan, int samples, std::uint64_t seed);

inline constexpr int kVectorsPerSample = 4;

}  // namespace fugacity
