// The options of the Wilson loops, and what a measurement keeps of them.
#pragma once

#include "cuda/api/queries/wilson_loops.hpp"

namespace fugacity {

struct LoopOptions {
  bool is_wanted = false;
  int stout_steps = StoutSmearing{}.steps;
  double stout_rho = StoutSmearing{}.rho;

  [[nodiscard]] StoutSmearing smearing() const { return {stout_steps, stout_rho}; }
};

/// A larger stout step makes the links rougher.
inline constexpr double kLargestSmoothingRho = 1.0 / 6;

struct LoopData {
  StoutSmearing smearing;
  WilsonLoopQuery::Answer loops;  ///< Empty if the loops were not measured.
};

}  // namespace fugacity
