// The traces behind the chiral condensate.
#pragma once

#include <span>
#include <vector>

#include "cuda/api/queries/densities.hpp"
#include "cuda/api/respondent.hpp"
#include "cuda/api/solver_settings.hpp"
#include "cuda/api/source.hpp"

namespace fugacity {

/// One source's share, without N_f. Each is projected on the part, real or imaginary, that the whole trace has.
struct ScalarTraces {
  double inverse = 0;            ///< η† M⁻¹ η
  double inverse_squared = 0;    ///< η† M⁻² η
  double first_derivative = 0;   ///< Im ∂/∂μ of the first, with μ as in SourceTraces.
  double second_derivative = 0;  ///< ∂²/∂μ² of it.
};

/// For Quarks::ask. The sources must have their spin in the chiral basis.
struct ScalarQuery {
  using AnsweredBy = Quarks;
  using Answer = std::vector<ScalarTraces>;
  std::span<const Source> sources;
  bool with_derivatives = false;  ///< They take a second solve for each source.
  SolverSettings solver;
  /// If it is given, the terms at each spatial site are added to it: those of `inverse` as order 1, and of
  /// `first_derivative` as order 2. It must have the second only with the derivatives. Its TermWeights do not matter.
  DensitySums* densities = nullptr;
};

}  // namespace fugacity
