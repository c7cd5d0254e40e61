// Wanted errors of Taylor coefficients, and how long the chains must be for them.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/analysis/results.hpp"

namespace fugacity {

/// Reads a list such as "c2=0.005,c4=0.02". Throws InputError for other text, and for a coefficient beyond `order`.
std::vector<ErrorTarget> parse_error_targets(const std::string& text, int order = kMaxSeriesOrder);

/// The time spent on the traces, and on the trajectories between them if that is known.
double seconds_spent(const EnsembleResult& result);

/// How many times as long the chains must be to reach the target with an honest error. 1 or less means that they have.
/// Empty if the result has no such error.
std::optional<double> length_factor(const EnsembleResult& result, const ErrorTarget& target);

/// The lengths of the first and of the current stage of a run, in trajectories of each chain.
struct Stages {
  int first = 0;
  int current = 0;
  int spacing = 1;  ///< The trajectories between measurements. Lengths are multiples of it.
};

/// The length of the next stage, or none if the run ends here. Throws InputError if it would be beyond all limits.
///
/// A run that stopped as soon as it saw its target would favour errors that came out too small. So a stage is planned
/// in advance, with a margin for the uncertainty of the error. It is at most four times as long as the one before.
/// Those that this bound has cut short, and the first, end the run only if they meet the target with the margin too.
std::optional<int> next_stage(const EnsembleResult& result, std::span<const ErrorTarget> targets, Stages stages);

/// next_stage may also judge the targets by another function than length_factor.
using LengthFactor = std::function<std::optional<double>(const ErrorTarget&)>;
std::optional<int> next_stage(const EnsembleResult& result, std::span<const ErrorTarget> targets, Stages stages,
                              const LengthFactor& factor_for);

/// Whether an ensemble at μ_q / T = i × `imaginary_mu` has a coefficient of the target's name.
bool applies_at(double imaginary_mu, const ErrorTarget& target);
/// Throws InputError for a target that these quarks have neither at zero nor at imaginary μ.
void require_target_for(const QuarkAction& quark, const ErrorTarget& target);

}  // namespace fugacity
