// Solves M e = d roughly through the Schur system on the even sites:
//
//   Â e_e = A_ee⁻¹ (d_e + K H_eo A_oo⁻¹ d_o),   e_o = A_oo⁻¹ (d_o + K H_oe e_e).
#pragma once

#include "cuda/solvers/rough_solver.hpp"

namespace fugacity::FUGACITY_TARGET {

struct KrylovState;
struct KrylovKernel;

class EvenOddSolver final : public RoughSolver {
 public:
  EvenOddSolver(const Lattice& lattice, const QuarkMatrix& matrix, int batch_size);

  /// By BiCGStab.
  void solve(const RoughSystem& system, std::span<Attempt> batch) override {
    solve_by(SolverMethod::bicgstab, system, batch);
  }
  void solve_by(SolverMethod method, const RoughSystem& system, std::span<Attempt> batch);
  std::vector<Polynomial> train(const RoughSystem& system, std::span<const double> depths) override;
  std::vector<KernelTiming> time_kernels(const RoughSystem& system, int count, int repeats) override;

 private:
  void apply_polynomial(const RoughSystem& system, std::vector<KrylovState>& states);
  void iterate(SolverMethod method, const KrylovKernel& work, std::vector<KrylovState>& states);
  [[nodiscard]] KrylovKernel krylov_work(const RoughSystem& system) const;

  const Lattice& lattice_;
  const QuarkMatrix& matrix_;
  SpinorField<float> p_, v_, t_;
  SpinorField<float> shadow_;
  Buffer<KrylovState> states_;
  Reducer reducer_;
};

}  // namespace fugacity::FUGACITY_TARGET
