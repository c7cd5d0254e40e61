// The rational HMC (RHMC) term of a single flavour: heat bath, value and force.
#pragma once

#include <optional>

#include "cuda/dynamics/quark_terms.hpp"
#include "cuda/solvers/multi_shift.hpp"

namespace fugacity::FUGACITY_TARGET {

class RationalTerm final : public QuarkTerms {
 public:
  /// `flavour` counts the single flavours of the matrix.
  RationalTerm(SeaQuarks& sea, int flavour);

  /// See Dynamics::set_rational and Dynamics::spectrum.
  void set_rational(const RationalFunction& in_action, const RationalFunction& in_force);
  [[nodiscard]] const SpectralRange& spectrum() const { return spectrum_; }

  [[nodiscard]] int terms() const override { return 1; }
  [[nodiscard]] const SolverStatistics& statistics() const override { return solver_.statistics(); }

  double draw(int term, const RandomStream& stream, const SolverSettings& settings) override;
  double action(int term, const SolverSettings& settings) override;
  bool kick_roughly(int term, double step, const SolverSettings& settings) override;
  void kick(int term, double step, const SolverSettings& settings) override;

 private:
  [[nodiscard]] const SingleFlavour& own() const { return sea_.matrix().single_flavour(flavour_); }
  /// The expected lowest eigenvalue of |Q|. It turns the poles' residuals into errors.
  [[nodiscard]] double usual_lowest() const { return in_force_.range.lowest; }
  /// Scratch memory for `layers` spinor fields on one parity. It grows on demand.
  template <class Real>
  SpinorView<Real> scratch(int layers);
  void require(const MultiShiftOutcome& outcome) const;
  /// Leaves the pairs of quark_force.hpp in `pairs`.
  template <class Real>
  MultiShiftOutcome solve_for_force(const SolverSettings& settings, PolePairs<Real>& pairs);
  template <class Real>
  void apply_force(const PolePairs<Real>& pairs, const Kick<Real>& kick, double tolerance);

  SeaQuarks& sea_;
  const Lattice& lattice_;
  int flavour_;
  RationalFunction in_action_, in_force_;
  SpectralRange spectrum_;
  MultiShiftSolver solver_;
  SpinorField<double> phi_;  ///< The pseudofermion φ, on the even sites.
  std::optional<SpinorField<double>> scratch_;
  int scratch_layers_ = 0;
};

}  // namespace fugacity::FUGACITY_TARGET
