// The figures of transitions and the scale.
#pragma once

#include "host/analysis/scale/phase_diagram.hpp"
#include "host/output/figures/figure.hpp"

namespace fugacity {

/// The susceptibility of a scan, with the Gaussian through its peak. `subject` begins the caption.
Figure peak_figure(const Transition& transition, const std::string& name, const std::string& subject,
                   const std::string& label);

/// A figure of the O(4) fits for each definition of the quark mass, with the longest fit of each N_t.
std::vector<Figure> chiral_figures(std::span<const ChiralVariant> variants);

/// T_pc/m_V against (m_PS/m_V)², with a curve of points for each N_t and the paper's formula.
Figure pseudocritical_figure(const std::map<int, std::vector<FigurePoint>>& points);

/// The points of K_c, and lines of constant m_PS/m_V.
Figure constant_physics_figure(const std::vector<FigurePoint>& critical, std::span<const ConstantPhysicsLine> lines);

/// Figure 1 of the paper for each N_t, T_pc/m_V with its fits, and the O(4) fits.
std::vector<Figure> chain_figures(const ScaleChain& chain, const PhaseDiagram& diagram);

}  // namespace fugacity
