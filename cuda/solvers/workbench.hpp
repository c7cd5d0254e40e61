// A solver with the fields of one batch of sources. Several can work on one matrix at once.
#pragma once

#include "cuda/solvers/solver.hpp"

namespace fugacity::FUGACITY_TARGET {

class Workbench {
 public:
  Workbench(const Lattice& lattice, const QuarkMatrix& matrix, int batch_size)
      : lattice_(lattice),
        matrix_(matrix),
        batch_size_(batch_size),
        solver_(lattice, matrix, {.size = batch_size, .shares_hops = true}),
        source_(lattice.both_parities(batch_size)),
        solution_(lattice.both_parities(batch_size)) {}

  [[nodiscard]] const Lattice& lattice() const { return lattice_; }
  [[nodiscard]] const QuarkMatrix& matrix() const { return matrix_; }
  [[nodiscard]] int batch_size() const { return batch_size_; }
  [[nodiscard]] Solver& solver() { return solver_; }
  [[nodiscard]] const Solver& solver() const { return solver_; }
  /// Each has a slot for every source of a batch, and keeps nothing from one use to the next.
  [[nodiscard]] SpinorView<double> source() const { return source_.view(); }
  [[nodiscard]] SpinorView<double> solution() const { return solution_.view(); }

 private:
  const Lattice& lattice_;
  const QuarkMatrix& matrix_;
  int batch_size_;
  Solver solver_;
  SpinorField<double> source_;
  SpinorField<double> solution_;
};

}  // namespace fugacity::FUGACITY_TARGET
