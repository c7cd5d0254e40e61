// Meson masses and the quark mass of the axial Ward identity, in units of 1 / a_s along either axis.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "cuda/api/extents.hpp"
#include "host/diagnostics/diagnostics.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

/// The first and last distance of a fit.
using MesonRange = std::pair<int, int>;

struct MesonFit {
  Estimate estimate{kUndefined, std::nullopt};
  double systematic = kUndefined;  ///< The change if the range begins one step later.
  double chi2_per_dof = kUndefined;
  Remark remark{};  ///< Why there is no value, or why it is doubtful.
};

struct EffectiveMasses {
  int distance = 0;
  Estimate pseudoscalar;  ///< The masses come from this distance and the next.
  Estimate vector;
  Estimate awi;
};

struct MesonMasses {
  int axis = kTime;
  int configurations = 0;
  MesonRange range;
  MesonFit pseudoscalar, vector, ratio, awi;
  std::vector<EffectiveMasses> effective;
  Diagnostics notes;
};

struct StrangeMasses {
  std::optional<MesonMasses> kaon, eta;
};

}  // namespace fugacity
