// The traces behind the chiral condensate.
#pragma once

#include <span>
#include <vector>

#include "cuda/api/queries/densities.hpp"
#include "cuda/api/respondent.hpp"
#include "cuda/api/solver_settings.hpp"
#include "cuda/api/source.hpp"

namespace fugacity {

/// One source's share of the scalar traces, without N_f. Each member is projected on the part, real or imaginary, that
/// the whole trace has.
struct ScalarTraces {
  double inverse = 0;            ///< η† M⁻¹ η
  double inverse_squared = 0;    ///< η† M⁻² η
  double first_derivative = 0;   ///< Im ∂/∂μ of `inverse`, with μ as in SourceTraces.
  double second_derivative = 0;  ///< ∂²/∂μ² of `inverse`.
};

/// Asks for the scalar traces of each source. The sources must have their spin in the chiral basis.
struct ScalarQuery {
  using AnsweredBy = Quarks;
  using Answer = std::vector<ScalarTraces>;
  std::span<const Source> sources;
  bool with_derivatives = false;  ///< The μ derivatives take a second solve for each source.
  SolverSettings solver;
  /// Unless this is null, it receives the terms at each spatial site: those of `inverse` as order 1, and of
  /// `first_derivative` as order 2. It may have order 2 only with the derivatives. Its TermWeights do not matter.
  DensitySums* densities = nullptr;
};

}  // namespace fugacity
