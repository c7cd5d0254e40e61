// What all quark terms of the action have in common. Dynamics in engine.hpp defines them.
#pragma once

#include "cuda/dirac/quark_matrix.hpp"
#include "cuda/dynamics/momenta.hpp"
#include "cuda/dynamics/quark_force.hpp"

namespace fugacity::FUGACITY_TARGET {

/// The matrix that the terms share, and the sum of their forces through its clover term, which takes one kick for all.
class SeaQuarks {
 public:
  SeaQuarks(const Links& links, const QuarkAction& action)
      : links_(links), matrix_(links.lattice(), action, action.single_flavours()) {}

  [[nodiscard]] const Lattice& lattice() const { return links_.lattice(); }
  [[nodiscard]] const QuarkMatrix& matrix() const { return matrix_; }
  /// follow and follow_roughly update the matrix. They must not find new links between add_clover_force and
  /// kick_by_clover_forces.
  void follow() { matrix_.follow(links_); }
  void follow_roughly(Momenta& momenta) { matrix_.follow_roughly(momenta.rounded_links(), links_.revision()); }

  /// Adds a term's clover force to the sum that kick_by_clover_forces applies. `tolerance` is that of the kick to come.
  template <class Real, class Pairs>
  void add_clover_force(const Pairs& pairs, const CloverVariation<Real>& variation, double tolerance) {
    if (matrix_.csw() == 0) return;
    if (Momenta::needs_double(tolerance)) return insert<Real>(pairs, variation);
    insert<float>(pairs, variation);
  }

  void kick_by_clover_forces(Momenta& momenta, double step, double tolerance) {
    if (!std::exchange(has_force_, false)) return;
    momenta.kick(step, tolerance, [this]<class Real>(const PathsOf<Real>& paths, const Kick<Real>& kick) {
      for_each_site(links_.range(), CloverForce<Real>{paths, matrix_.plane_scratch<Real>(), kick});
    });
  }

 private:
  template <class PathReal, class Real, class Pairs>
  void insert(const Pairs& pairs, const CloverVariation<Real>& variation) {
    const Range all = lattice().both_parities();
    const MatrixView<PathReal> insertions = matrix_.plane_scratch<PathReal>();
    if (std::exchange(has_force_, true)) {
      for_each_site(all, CloverInsertions<Real, PathReal, Pairs, true>{pairs, variation, insertions});
    } else {
      for_each_site(all, CloverInsertions<Real, PathReal, Pairs, false>{pairs, variation, insertions});
    }
  }

  const Links& links_;
  QuarkMatrix matrix_;
  bool has_force_ = false;
};

/// One or more quark terms of the action. Their kicks leave the clover part with SeaQuarks.
class QuarkTerms {
 public:
  virtual ~QuarkTerms() = default;

  [[nodiscard]] virtual int terms() const = 0;
  [[nodiscard]] virtual const SolverStatistics& statistics() const = 0;

  virtual double draw(int term, const RandomStream& stream, const SolverSettings& settings) = 0;
  virtual double action(int term, const SolverSettings& settings) = 0;
  /// The kick in sloppy precision, with nothing in double. Returns false, before any kick, if a solve stalls.
  virtual bool kick_roughly(int term, Momenta& momenta, double step, const SolverSettings& settings) = 0;
  virtual void kick(int term, Momenta& momenta, double step, const SolverSettings& settings) = 0;
};

}  // namespace fugacity::FUGACITY_TARGET
