// Correlators from their definitions: sums over all pairs of sites, and over all momenta.
#pragma once

#include "cuda/api/queries/local_lines.hpp"
#include "tests/cuda/reference/plain_lattice.hpp"

namespace fugacity::plain {

/// θ of GaugeFixing on each time slice.
std::vector<double> divergences(const GaugeField& field);
/// In the field's own gauge.
LineCorrelators line_correlators(const GaugeField& field);
/// Likewise the products of the query for one of its spans and windows.
std::vector<double> local_products(const GaugeField& field, const LocalLineQuery& query, std::size_t span, int window);
/// On unit links.
MesonCorrelators free_mesons(const Extents& extents, double kappa, int axis);

/// A norm of the difference.
double difference(const LineCorrelators& a, const LineCorrelators& b);
/// The same, relative to the pseudoscalar at that distance.
double difference(const MesonCorrelators& a, const MesonCorrelators& b);

}  // namespace fugacity::plain
