// Wilson loops on and off axis, with smeared spatial links.
#pragma once

#include <array>
#include <vector>

#include "cuda/api/extents.hpp"
#include "cuda/api/respondent.hpp"

namespace fugacity {

/// The spatial side of a loop is `repeats` times the vector `step`.
struct Separation {
  std::array<int, 3> step{1, 0, 0};  ///< Its components descend. Loops are averaged over its rotations and reflections.
  int repeats = 1;

  [[nodiscard]] std::array<int, 3> vector() const { return {repeats * step[0], repeats * step[1], repeats * step[2]}; }
  [[nodiscard]] int squared_length() const {
    return repeats * repeats * (step[0] * step[0] + step[1] * step[1] + step[2] * step[2]);
  }
  [[nodiscard]] bool is_on_axis() const { return step[1] == 0; }
  bool operator==(const Separation&) const = default;
};

/// The separations no longer than half the smallest spatial extent: all multiples of (1,0,0), which come first, of
/// (1,1,0) and of (1,1,1), and two of (2,1,0), (2,1,1) and (2,2,1).
inline std::vector<Separation> separations_on(const Extents& extents) {
  constexpr std::array<std::array<int, 3>, 6> kSteps{
      {{1, 0, 0}, {1, 1, 0}, {1, 1, 1}, {2, 1, 0}, {2, 1, 1}, {2, 2, 1}}};
  const int longest = extents.smallest_spatial() / 2;
  std::vector<Separation> all;
  for (const std::array<int, 3>& step : kSteps) {
    for (Separation next{step, 1}; next.squared_length() <= longest * longest && (step[0] == 1 || next.repeats <= 2);
         ++next.repeats)
      all.push_back(next);
  }
  return all;
}

/// U_k → exp(ρ TA(Σ spatial staples U_k†)) U_k. Time links stay as they are.
struct StoutSmearing {
  int steps = 8;
  double rho = 0.1;
  auto operator<=>(const StoutSmearing&) const = default;
};

/// Asks for the Wilson loops at all separations and times.
struct WilsonLoopQuery {
  using AnsweredBy = Engine;
  /// Re tr / 3 as [separation][t - 1], for separations_on the lattice and up to t = N_t / 2.
  using Answer = std::vector<std::vector<double>>;
  StoutSmearing smearing;
};

}  // namespace fugacity
