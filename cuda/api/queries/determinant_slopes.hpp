// The derivatives of ln det M by the couplings, from which the integral method finds the pressure.
#pragma once

#include <span>
#include <vector>

#include "cuda/api/respondent.hpp"
#include "cuda/api/solver_settings.hpp"
#include "cuda/api/source.hpp"

namespace fugacity {

/// ∂ ln det M / ∂b = tr M⁻¹ ∂M/∂b for one flavour on the whole lattice, or one source's share of it.
struct DeterminantSlopes {
  double by_kappa = 0;  ///< At fixed c_SW.
  double by_csw = 0;    ///< At fixed K.
};

/// Asks for Re η† (∂M/∂b) M⁻¹ η of each source, which takes one solve. The action must be isotropic.
struct SlopeQuery {
  using AnsweredBy = Quarks;
  using Answer = std::vector<DeterminantSlopes>;
  std::span<const Source> sources;
  SolverSettings solver;
};

}  // namespace fugacity
