// The terms of two flavours of one mass: heat bath, value and force.
#pragma once

#include <span>
#include <vector>

#include "cuda/dynamics/quark_terms.hpp"
#include "cuda/solvers/solver.hpp"

namespace fugacity::FUGACITY_TARGET {

class Pseudofermions final : public QuarkTerms {
 public:
  /// A pseudofermion gives det M† M.
  static constexpr int kDeterminants = 2;

  Pseudofermions(SeaQuarks& sea, std::span<const double> hasenbusch_shifts);

  [[nodiscard]] int terms() const override { return static_cast<int>(shifts_.size()); }
  [[nodiscard]] const SolverStatistics& statistics() const override { return solver_.statistics(); }

  double draw(int term, const RandomStream& stream, const SolverSettings& settings) override;
  double action(int term, const SolverSettings& settings) override;
  bool kick_roughly(int term, double step, const SolverSettings& settings) override;
  void kick(int term, double step, const SolverSettings& settings) override;

 private:
  [[nodiscard]] bool is_ratio(int term) const { return term + 1 < terms(); }
  [[nodiscard]] SpinorView<double> phi(int term) const { return phi_.view().from(term); }
  /// Δ, the step to the next Hasenbusch shift, or 1 for the last term.
  [[nodiscard]] double shift_step(int term) const { return is_ratio(term) ? shifts_[term + 1] - shifts_[term] : 1; }
  [[nodiscard]] double clover_action(int term) const {
    return is_ratio(term) ? 0 : -kDeterminants * matrix_.log_det_clover();
  }
  double even_norm2(SpinorView<double> field);
  void solve_schur(SpinorView<double> even_source, double shift, const SolverSettings& settings);
  void solve_for_xi(int term, const SolverSettings& settings);
  template <class Real>
  void add_clover_force(int term, CloverInverse<Real> inverse, SpinorView<Real> psi, SpinorView<Real> zeta, double step,
                        double tolerance);

  SeaQuarks& sea_;
  const Lattice& lattice_;
  std::vector<double> shifts_;  ///< The Hasenbusch shifts m_0 = 0, m_1 … m_n.
  const QuarkMatrix& matrix_;
  Solver solver_;
  SpinorField<double> phi_;  ///< The pseudofermion φ of each term, on the even sites.
  SpinorField<double> source_;
  SpinorField<double> psi_;
  SpinorField<double> zeta_;
  Reducer reducer_;
};

}  // namespace fugacity::FUGACITY_TARGET
