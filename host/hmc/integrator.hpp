// Reversible, area-preserving integration of the equations of motion on nested time scales.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "cuda/api/engine.hpp"
#include "host/support/named.hpp"

namespace fugacity {

/// One step: kicks[0], drifts[0], kicks[1], …, kicks.back(), in units of the step size.
struct SplittingScheme {
  int order = 2;
  std::vector<double> kicks;
  std::vector<double> drifts;
  /// Unless this is empty, each kick takes its force on links that are displaced along the force by so many squared
  /// steps. That stands in for the force gradient.
  std::vector<double> displacements{};
  std::string_view name{};

  /// The evaluations of the force in one step. A displacement takes a further one.
  [[nodiscard]] int forces() const {
    return static_cast<int>(std::ssize(drifts) + std::ssize(displacements) - std::ranges::count(displacements, 0.0));
  }
};

enum class Splitting { leapfrog, omf2, omf4, force_gradient };
constexpr auto vocabulary(Splitting /*any*/) {
  return Vocabulary<4>{"integrator", {"leapfrog", "omf2", "omf4", "force-gradient"}};
}

const SplittingScheme& splitting_scheme(Splitting splitting);
/// Throws InputError for an unknown name.
inline const SplittingScheme& splitting_scheme(std::string_view name) {
  return splitting_scheme(Named<Splitting>(std::string(name)).value());
}

/// Time scale 0 is the outermost, and each drift of one scale is one step of the next.
/// The gauge force has the innermost scale, with `gauge_steps` steps per drift. Without quarks it is the only one.
struct Integrator {
  SplittingScheme outer = splitting_scheme(Splitting::omf2);
  SplittingScheme gauge = splitting_scheme(Splitting::omf2);
  int gauge_steps = 1;
  SolverSettings force_solver;
  /// The time scale of each quark term, with no scale left out. If it is empty, term i has scale i.
  std::vector<int> scales{};

  /// A negative length runs backwards.
  void integrate(Dynamics& dynamics, double length, int steps) const;
};

}  // namespace fugacity
