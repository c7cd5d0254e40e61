// Meson masses and the quark mass of the axial Ward identity, in lattice units.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/analysis/ensembles/ensemble.hpp"
#include "host/statistics/sampling.hpp"

namespace fugacity {

/// The first and last distance of a fit.
using MesonRange = std::pair<int, int>;

struct MesonFit {
  Estimate estimate{kUndefined, std::nullopt};
  double systematic = kUndefined;  ///< The change if the range begins one step later.
  double chi2_per_dof = kUndefined;
  std::string remark{};  ///< Why there is no value, or why it is doubtful.
};

struct EffectiveMasses {
  int distance = 0;
  Estimate pseudoscalar;  ///< From this distance and the next.
  Estimate vector;
  Estimate awi;
};

struct MesonMasses {
  int axis = kTime;
  int configurations = 0;
  MesonRange range;
  MesonFit pseudoscalar, vector, ratio, awi;
  std::vector<EffectiveMasses> effective;
  std::vector<std::string> notes;
};

/// Empty if no configuration has mesons. `sampling` covers all configurations. The default range is from a third of the
/// extent to its half.
std::optional<MesonMasses> meson_masses(const Ensemble& ensemble, const Sampling& sampling,
                                        std::optional<MesonRange> range);

}  // namespace fugacity
