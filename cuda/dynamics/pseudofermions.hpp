// The quark terms of the action, as Dynamics in engine.hpp defines them: heat bath, value and force.
#pragma once

#include <span>
#include <vector>

#include "cuda/dynamics/momenta.hpp"
#include "cuda/solvers/solver.hpp"

namespace fugacity::FUGACITY_TARGET {

class Pseudofermions {
 public:
  /// A pseudofermion gives det M† M.
  static constexpr int kDeterminants = 2;

  Pseudofermions(const Links& links, const QuarkAction& action, std::span<const double> hasenbusch_shifts);

  [[nodiscard]] int terms() const { return static_cast<int>(shifts_.size()); }
  [[nodiscard]] const SolverStatistics& statistics() const { return solver_.statistics(); }

  double draw(int term, const RandomStream& stream, const SolverSettings& settings);
  double action(int term, const SolverSettings& settings);
  void kick(int term, Momenta& momenta, double step, const SolverSettings& settings);

 private:
  [[nodiscard]] bool is_ratio(int term) const { return term + 1 < terms(); }
  [[nodiscard]] SpinorView<double> phi(int term) const { return phi_.view().from(term); }
  /// Δ
  [[nodiscard]] double shift_step(int term) const { return is_ratio(term) ? shifts_[term + 1] - shifts_[term] : 1; }
  [[nodiscard]] double clover_action(int term) const {
    return is_ratio(term) ? 0 : -kDeterminants * matrix_.log_det_clover();
  }
  double even_norm2(SpinorView<double> field);
  void solve_schur(SpinorView<double> even_source, double shift, const SolverSettings& settings);
  void solve_for_xi(int term, const SolverSettings& settings);
  bool kick_roughly(int term, Momenta& momenta, double step, const SolverSettings& settings);
  template <class Real, class PathReal>
  void kick_by_clover_term(int term, CloverInverse<Real> inverse, SpinorView<Real> psi, SpinorView<Real> zeta,
                           const PathsOf<PathReal>& paths, const Kick<PathReal>& kick);

  const Links& links_;
  const Lattice& lattice_;
  std::vector<double> shifts_;  ///< m_0 = 0, m_1 … m_n
  QuarkMatrix matrix_;
  Solver solver_;
  SpinorField<double> phi_;  ///< [term], on the even sites.
  SpinorField<double> source_;
  SpinorField<double> psi_;
  SpinorField<double> zeta_;
  Reducer reducer_;
};

}  // namespace fugacity::FUGACITY_TARGET
