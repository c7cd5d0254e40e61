// The provenance of the results of several ensembles.
#pragma once

#include "host/analysis/joint/analysis.hpp"
#include "host/provenance/provenance.hpp"

namespace fugacity {

/// `inputs` are those from which the results were computed. The histories of their chains are added to them.
Provenance provenance_of(std::span<const EnsembleResult> results, Inputs inputs);

Provenance provenance_of(const Analysis& analysis);

/// That of the scans from which limits are taken: the Taylor coefficients, the scales, and the equation of state on
/// these lines.
Provenance provenance_of_scans(std::span<const EnsembleResult> results, Inputs inputs,
                               std::span<const ThermodynamicLine> lines);

/// Adds the methods of the limits that were taken.
void add_methods(const Extrapolation& extrapolation, Provenance& provenance);

}  // namespace fugacity
