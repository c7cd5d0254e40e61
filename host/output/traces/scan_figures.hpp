// The figures of Sections III and IV of the paper that show a whole scan.
#pragma once

#include <vector>

#include "host/output/figures/figure.hpp"
#include "host/output/scan.hpp"

namespace fugacity {

/// The susceptibilities, their derivatives, each c_n by itself, the ratios of coefficients, and the radius of
/// convergence.
std::vector<Figure> coefficient_figures(const Scan& scan);
/// Δp, n_q, χ_q and χ_I, against the scan's axis and against μ_q / T.
std::vector<Figure> taylor_figures(const Scan& scan);
/// Δp, n_q, χ_q and ln Z by the Gaussian method.
std::vector<Figure> gaussian_figures(const Scan& scan);
/// What the Gaussian method rests on: the variance ⟨θ²⟩ of the determinant's phase, its cumulant ratio R, the slope in
/// F, the β shift and the effective sample size.
std::vector<Figure> phase_figures(const Scan& scan);

}  // namespace fugacity
