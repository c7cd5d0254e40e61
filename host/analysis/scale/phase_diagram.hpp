// The curves in the plane of β and K that Figure 1 of arXiv:0909.2121 has, but for K_c and K_t.
#pragma once

#include "host/analysis/scale/scale_chain.hpp"

namespace fugacity {

inline constexpr std::array kDiagramRatios{0.65, 0.70, 0.75, 0.80, 0.85, 0.90, 0.95};
inline constexpr std::array kDiagramTemperatures{0.8, 1.2, 1.4, 1.6, 1.8, 2.0};

/// Where each line of kDiagramRatios has this T/T_pc at this N_t, as β and K. It never extrapolates in β.
std::vector<std::pair<double, double>> isotherm(const ScaleChain& chain, double t_over_tpc, int time_extent);

}  // namespace fugacity
