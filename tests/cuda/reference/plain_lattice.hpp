// A slow, plain lattice QCD that shares no code with the engine: explicit γ matrices, and loops walked link by link.
#pragma once

#include <array>
#include <complex>
#include <vector>

#include "cuda/api/engine.hpp"

namespace fugacity::plain {

using Number = std::complex<double>;
using Point = std::array<int, 4>;
using ColourMatrix = std::array<Number, 9>;
/// One SU(3) matrix per site.
using GaugeTransformation = std::vector<ColourMatrix>;

GaugeField random_links(const Extents& extents, double disorder, std::uint64_t seed);
GaugeTransformation random_transformation(const Extents& extents, std::uint64_t seed, double disorder = 10);
QuarkField random_quarks(const Extents& extents, std::uint64_t seed);

GaugeField transformed(const GaugeField& field, const GaugeTransformation& g);
QuarkField transformed(const QuarkField& psi, const GaugeTransformation& g);

GaugeObservables observables(const GaugeField& field);
double gauge_action(const GaugeField& field, const GaugeAction& action);
/// M ψ, by Section II A of arXiv:0909.2121 with the phase of an imaginary μ on the last time links, and with the stout
/// steps and the anisotropy of the action.
QuarkField apply_quark_matrix(const GaugeField& thin, const QuarkAction& action, const QuarkField& psi);
QuarkField gamma5(const QuarkField& psi);

Number dot(const QuarkField& a, const QuarkField& b);
/// |a - b| / |b|, for quark fields or links.
double distance(const std::vector<Number>& a, const std::vector<Number>& b);

}  // namespace fugacity::plain
