// Pairs of Polyakov lines times the determinant ratio of the densities near them.
//
// Two lines lie at opposite corners of a box, whose edges are their span. For the window w that box grows by w - 1
// sites on every side, but at most to the whole axis. The sums of the densities over it give 1 + M_1 μ + M_2 μ².
#pragma once

#include <array>
#include <vector>

#include "cuda/api/line_correlators.hpp"

namespace fugacity {

/// The observables O of a pair are the mean L = tr Ω / 3 of its lines, and then the channels.
inline constexpr int kPairObservables = 1 + kChannels;
/// The products of a pair are M_2, and then Re O, Re O M_1 and Re O M_2 for each O. M_1 is imaginary.
inline constexpr int kPairProducts = 1 + 3 * kPairObservables;

/// Asks for the answer to a LineQuery, and for the kPairProducts of each span and window.
struct LocalLineQuery {
  using AnsweredBy = Engine;
  struct Answer {
    LineCorrelators lines;
    /// [span][(window - 1) kPairProducts + product], averaged over all positions, diagonals and starting slices.
    std::vector<std::vector<double>> products;
  };

  GaugeFixing fixing;
  std::vector<std::array<int, 3>> spans;  ///< Each edge is from 0 to below its extent.
  int largest_window = 1;
  /// At each spatial site: Im d_1, Im d_1 from independent noise, and d_2.
  std::array<std::vector<double>, 3> densities;
};

}  // namespace fugacity
