// The parts of which the presenters of the traces are made, each from a file of this folder.
#pragma once

#include "host/analysis/charges/fluctuations.hpp"
#include "host/output/presenters.hpp"

namespace fugacity {

/// Adds the table of the Taylor coefficients, with their error budget and the time that smaller errors would take.
void present_coefficients(const EnsembleResult& result, Presentation& presentation);
/// Adds the tables of the fluctuations of baryon number, charge and strangeness.
void present_fluctuations(const EnsembleResult& result, Presentation& presentation);
/// Adds the tables and figures of the windows in which the products of densities are summed.
void present_windows(const EnsembleResult& result, Presentation& presentation);

/// The fluctuations of the conserved charges along a scan, whose supplements supply a quenched strange quark.
std::vector<Figure> fluctuation_figures(const Scan& of_light_quarks);
/// The figures of the fits at imaginary μ, and of the crossover line against (μ_I/T)².
std::vector<Figure> imaginary_figures(std::span<const ImaginaryResult> results, std::span<const Curvature> lines);

/// The susceptibilities of a gas under the keys `BQS` and `ratios`, as for an ensemble but without errors.
Json gas_json(const Susceptibilities& chi);

}  // namespace fugacity
