// The curves in the plane of β and K that Figure 1 of arXiv:0909.2121 has, but for K_c and K_t.
#pragma once

#include "host/analysis/scale/scale_chain.hpp"
#include "host/analysis/scale/spectrum_results.hpp"

namespace fugacity {

inline constexpr std::array kDiagramRatios{0.65, 0.70, 0.75, 0.80, 0.85, 0.90, 0.95};
inline constexpr std::array kDiagramTemperatures{0.8, 1.2, 1.4, 1.6, 1.8, 2.0};

struct PhaseDiagram {
  std::vector<ConstantPhysicsLine> lines;  ///< One line for each m_PS/m_V in kDiagramRatios.
  /// By N_t and T/T_pc: β and K where each of the lines has that temperature. They never extrapolate in β.
  std::map<int, std::map<double, std::vector<std::pair<double, double>>>> isotherms;
};

/// β and K where each of the lines has this temperature, as far as its points reach.
std::vector<std::pair<double, double>> isotherm(const ScaleChain& chain, std::span<const ConstantPhysicsLine> lines,
                                                double t_over_tpc, int time_extent);

PhaseDiagram phase_diagram_of(const ScaleChain& chain);

}  // namespace fugacity
