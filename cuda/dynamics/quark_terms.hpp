// What all quark terms of the action have in common. Dynamics in engine.hpp defines them.
#pragma once

#include "cuda/dirac/quark_matrix.hpp"
#include "cuda/dynamics/plane_forces.hpp"
#include "cuda/dynamics/quark_force.hpp"

namespace fugacity::FUGACITY_TARGET {

/// The matrix that the terms share, and their forces through its clover term.
class SeaQuarks {
 public:
  SeaQuarks(const Links& links, const QuarkAction& action, PlaneForces& planes)
      : links_(links), matrix_(links.lattice(), action, action.single_flavours()), planes_(planes) {}

  [[nodiscard]] const Lattice& lattice() const { return links_.lattice(); }
  [[nodiscard]] const QuarkMatrix& matrix() const { return matrix_; }
  /// The links of the matrix, which take the forces of the terms.
  [[nodiscard]] DrivenLinks& driven() { return planes_.quark_links(); }

  /// follow and follow_roughly update the matrix, which overwrites the insertions.
  void follow() {
    if (!matrix_.follows(links_)) planes_.kick_by_clover_force();
    matrix_.follow(driven().exact_links(), links_.revision());
  }
  void follow_roughly() {
    if (!matrix_.follows_roughly(links_)) planes_.kick_by_clover_force();
    matrix_.follow_roughly(driven().rounded_links(), links_.revision());
  }

  /// Leaves a term's clover force with the PlaneForces. `tolerance` is that of the kick.
  template <class Real, class Pairs>
  void add_clover_force(const Pairs& pairs, const CloverVariation<Real>& variation, double tolerance) {
    if (matrix_.csw() == 0) return;
    if (DrivenLinks::needs_double(tolerance)) return insert<Real>(pairs, variation, tolerance);
    insert<float>(pairs, variation, tolerance);
  }

 private:
  template <class PathReal, class Real, class Pairs>
  void insert(const Pairs& pairs, const CloverVariation<Real>& variation, double tolerance) {
    const Range all = lattice().both_parities();
    const MatrixView<PathReal> insertions = matrix_.plane_scratch<PathReal>();
    if (planes_.expect(matrix_.plane_scratch<double>(), tolerance)) {
      for_each_site(
          all, CloverInsertions<Real, PathReal, Pairs, true>{pairs, variation, matrix_.clover_weights(), insertions});
    } else {
      for_each_site(
          all, CloverInsertions<Real, PathReal, Pairs, false>{pairs, variation, matrix_.clover_weights(), insertions});
    }
  }

  const Links& links_;
  QuarkMatrix matrix_;
  PlaneForces& planes_;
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
  virtual bool kick_roughly(int term, double step, const SolverSettings& settings) = 0;
  virtual void kick(int term, double step, const SolverSettings& settings) = 0;
};

}  // namespace fugacity::FUGACITY_TARGET
