// Wilson loops whose spatial side follows a staircase.
#pragma once

#include "cuda/lattice/links.hpp"

namespace fugacity::FUGACITY_TARGET {

/// A spatial path: a few steps, taken `repeats` times.
struct Staircase {
  Tensor<int, 5> directions;
  int steps;
  int repeats;

  [[nodiscard]] FUGACITY_INLINE Site end(const Paths& paths, Site x) const {
    for (int k = 0; k < steps * repeats; ++k) x = paths.step(x, directions[k % steps]);
    return x;
  }
};

/// Extends each site's line by one more repeat, or begins it. Off axis the new part is the mean of the steps in their
/// order and in the reverse one, which couples less to excited strings. Layers are parities.
struct ExtendLines {
  using Value = Lane<double>;
  Paths paths;
  Staircase known;
  MatrixView<double> lines;

  FUGACITY_INLINE void operator()(int index, int parity) const {
    const Site start = known.end(paths, {parity, index});
    const Matrix<Value> line = known.repeats == 0 ? identity<Value>() : lines.read(parity, index);
    const int orders = known.steps == 1 ? 1 : 2;
    Matrix<Value> sum{};
    FUGACITY_KEEP_LOOP
    for (int order = 0; order < orders; ++order) {
      Site x = start;
      Matrix<Value> product = line;
      FUGACITY_KEEP_LOOP
      for (int k = 0; k < known.steps; ++k) {
        const int direction = known.directions[order == 0 ? k : known.steps - 1 - k];
        product = product * paths.link(x, direction);
        x = paths.step(x, direction);
      }
      sum += (1.0 / orders) * product;
    }
    lines.write(parity, index, sum);
  }
};

/// Carries each line up in time, and adds Re tr of the loop that it closes with the line there to slot t - 1 of
/// `loops`. Layers are parities.
struct CloseLoops {
  using Value = Lane<double>;
  Paths paths;
  Staircase staircase;
  MatrixView<double> lines;
  int times;
  View<Single, double> loops;

  FUGACITY_INLINE void operator()(int index, int parity) const {
    Site x{parity, index};
    Site y = staircase.end(paths, x);
    Matrix<Value> carried = lines.read(parity, index);
    FUGACITY_KEEP_LOOP
    for (int t = 0; t < times; ++t) {
      carried = StoredMatrix<double>(paths.links, x, kTime, true) * carried * paths.link(y, kTime);
      x = paths.step(x, kTime);
      y = paths.step(y, kTime);
      const Single<Value> loop{inner(StoredMatrix<double>(lines, x, 0).value(), carried).re};
      loops.write(layer_of(t, parity), index, loops.read(layer_of(t, parity), index) + loop);
    }
  }
};

struct SumOfLoops {
  using Value = Lane<double>;
  static constexpr int kSums = 1;
  View<Single, double> loops;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer) const { return loops.read(layer, index); }
};

}  // namespace fugacity::FUGACITY_TARGET
