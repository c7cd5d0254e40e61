// The bootstrap samples of an ensemble's results, and the errors of what follows from them.
#pragma once

#include "host/analysis/results.hpp"
#include "host/analysis/thermodynamics/thermodynamic_results.hpp"

namespace fugacity {

inline constexpr int kBootstrapSamples = 500;

/// [sample][value], with the central values in front of the `count` samples. The random numbers depend only on the
/// ensemble and on `what`, so an ensemble that is used twice fluctuates alike.
std::vector<std::vector<double>> draw_samples(const CorrelatedValues& values, const EnsembleResult& ensemble,
                                              std::string_view what, int count);

/// Makes the statistical error of `value` from its samples, and its systematic error from its spreads.
void complete_errors(SampledValue& value);

/// The doubts of the ensemble that taint any of these topics, each with the ensemble as its place.
Diagnostics doubts_in(const EnsembleResult& ensemble, std::initializer_list<Topic> topics);

}  // namespace fugacity
