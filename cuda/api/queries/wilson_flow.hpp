// The Wilson flow of one field.
#pragma once

#include <vector>

#include "cuda/api/respondent.hpp"

namespace fugacity {

/// The observables at one flow time, from the clover field strength F = TA(four leaves) / 4i.
struct FlowPoint {
  double energy = 0;  ///< E, the site mean of Σ_{μ<ν} tr F².
  double charge = 0;  ///< Q = Σ_x tr(F_xy F_zt - F_xz F_yt + F_yz F_xt) / 4π².
};

/// Asks for the Wilson flow dU/dt = TA(Σ staples U†) U, on a copy of the links.
struct FlowQuery {
  using AnsweredBy = Engine;
  using Answer = std::vector<FlowPoint>;  ///< The observables at t = 0, and after each step.
  double step = 0;
  int steps = 0;
};

}  // namespace fugacity
