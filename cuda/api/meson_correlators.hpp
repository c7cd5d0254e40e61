// The meson correlators on one field.
#pragma once

#include <span>
#include <vector>

#include "cuda/api/actions.hpp"
#include "cuda/api/extents.hpp"
#include "cuda/api/respondent.hpp"
#include "cuda/api/solver_settings.hpp"

namespace fugacity {

/// Flavour non-singlet correlators of local operators at zero transverse momentum, for the distances 0 to N - 1 along
/// `axis`, averaged over point sources. With S = M⁻¹(x, source) they are sums over the sites of a slice.
struct MesonCorrelators {
  int axis = kTime;
  int sources = 0;
  std::vector<double> pseudoscalar;  ///< tr S S†
  std::vector<double> vector;  ///< tr γ_5 γ_k S γ_k γ_5 S†, averaged over the spatial k other than the axis.
  std::vector<double> axial;   ///< -tr γ_axis S S†, so that m_AWI = ∂ axial / (2 pseudoscalar).
};

/// The means of the sources' own correlators, for each pair of flavours. `by_source` is ordered by source, pair of
/// flavours, channel (pseudoscalar, vector, axial) and distance.
inline std::vector<MesonCorrelators> mean_over_sources(std::span<const double> by_source, int sources, int axis,
                                                       int length) {
  const std::vector<double> zero(length);
  std::vector means(by_source.size() / 3 / length / sources, MesonCorrelators{axis, sources, zero, zero, zero});
  for (auto term = by_source.begin(); term != by_source.end();) {
    for (MesonCorrelators& mean : means) {
      for (std::vector<double>* const channel : {&mean.pseudoscalar, &mean.vector, &mean.axial}) {
        for (double& value : *channel) value += *term++ / sources;
      }
    }
  }
  return means;
}

/// Asks for the meson correlators of one flavour. Each point source takes 12 solves.
struct MesonQuery {
  using AnsweredBy = Quarks;
  using Answer = MesonCorrelators;
  int axis;  ///< The axis of the correlators: z or t.
  std::span<const int> source_sites;
  SolverSettings solver;
  /// If given, it receives the input of mean_over_sources. Devices can then share the sources without changing a bit.
  std::span<double> by_source{};
};

/// The correlators with S S† replaced by Re S_light S_strange† for the kaon, and by S_strange S_strange† for the eta.
struct StrangeMesons {
  MesonCorrelators kaon;
  MesonCorrelators eta;
};

/// Asks for the light and the strange mesons together. Each point source takes 24 solves.
struct StrangeMesonQuery {
  using AnsweredBy = Engine;
  using Answer = std::pair<MesonCorrelators, StrangeMesons>;  ///< The light mesons come first.
  QuarkAction action;
  MesonQuery mesons;
};

}  // namespace fugacity
