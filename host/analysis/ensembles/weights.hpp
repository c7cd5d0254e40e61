// Gives each configuration its reweighting factor. docs/measuring.md has the rules.
#pragma once

#include <span>

#include "host/analysis/ensembles/ensemble.hpp"
#include "host/io/weights/reweighting_factors.hpp"

namespace fugacity {

/// Sets the weights of the ensembles, unless there are no factors. Throws InputError if a configuration has no factor
/// or several, if factors could belong to several chains, or if the weights of an ensemble have no positive sum.
void assign_weights(std::span<Ensemble> ensembles, std::span<const ChainFactors> factors);

}  // namespace fugacity
