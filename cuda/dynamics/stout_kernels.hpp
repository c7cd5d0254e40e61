// A stout step U' = exp(X) U with X = -ρ TA(Ω), where Ω sums the plaquettes that begin with U, and its chain rule.
//
// Let U' → (1 + ω') U' change the action by Re tr(ω' F'). Then U → (1 + ω) U changes it by
//
//   Re tr(ω exp(-X) F' exp(X)) - ρ Re tr(Λ δΩ),   Λ = ∫_0^1 ds exp(-s X) F' exp(s X).
//
// The sum of Re tr(Λ Ω) over all links is that of the plaquettes with one link after the other replaced by Λ U. That
// has the form of the rectangles in gauge_force.hpp, with Λ U in place of a neighbour's staple.
#pragma once

#include "cuda/dynamics/gauge_force.hpp"
#include "cuda/lattice/smearing.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Links beyond the first `axes` axes are copied from `thin`. Layers are those of the links.
template <class Real>
struct StoutStep {
  using Value = Lane<Real>;
  PathsOf<Real> paths;
  MatrixView<Real> thin;
  int axes;
  Real rho;
  MatrixView<Real> plaquettes;  ///< Takes Ω.
  MatrixView<Real> smeared;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    const Site x = site_of(index, layer);
    const int mu = slot_of(layer);
    if (mu >= axes) return smeared.write(layer, index, thin.read(layer, index));
    const Matrix<Value> omega = plaquettes_of(paths, x, mu, axes);
    plaquettes.write(layer, index, omega);
    smeared.write(layer, index, exponential(-rho * algebra_part(omega)) * paths.link(x, mu));
  }
};

/// The part of the chain rule that stays on a link. Layers are those of the links that move.
template <class Real>
struct BeginStoutForce {
  using Value = Lane<Real>;
  MatrixView<Real> links;
  MatrixView<Real> plaquettes;
  Real rho;
  int terms;                      ///< The powers of [X, ·] in the series of Λ.
  View<Algebra, Real> forces;     ///< Holds F', and takes the force through exp(X) U and through the U in Λ U.
  MatrixView<Real> replacements;  ///< Takes -ρ Λ U.
  MatrixView<Real> staple_sums;   ///< Is cleared.

  FUGACITY_INLINE void operator()(int index, int layer) const {
    const StoredMatrix<Real> omega(plaquettes, site_of(index, layer), slot_of(layer));
    const Algebra<Value> minus_x = rho * algebra_part(omega.value());
    const Algebra<Value> force = forces.read(layer, index);
    Algebra<Value> lambda = force;
    FUGACITY_KEEP_LOOP
    for (int k = terms; k > 0; --k) lambda = force + (Real{1} / static_cast<Real>(k + 1)) * commutator(minus_x, lambda);
    const Matrix<Value> insertion = as_matrix(-rho * lambda);
    // exp(-X) F' exp(X) = F' - [X, Λ]
    forces.write(layer, index, force + commutator(minus_x, lambda) + algebra_part(omega * insertion));
    replacements.write(layer, index, insertion * StoredMatrix<Real>(links, site_of(index, layer), slot_of(layer)));
    // The spatial planes alone do not begin by writing to every link.
    if (slot_of(layer) == 0) staple_sums.write(layer, index, Matrix<Value>{});
  }
};

/// Adds the staples of the plaquettes with a replaced link. The `staples` of `gauge` are the replacements.
template <class Real>
struct StoutStaples {
  using Value = Lane<Real>;
  GaugeForce<Real> gauge;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    const int plane = gauge.first_plane + 3 * layer;
    const LinkPair<Real> lower(gauge.paths, {gauge.parity, index}, first_axis(plane), second_axis(plane));
    const LinkPair<Real> upper(gauge.paths, {gauge.parity, index}, second_axis(plane), first_axis(plane));
    gauge.complete(lower, Detours<Real>(lower, gauge.staples, 0), upper, Detours<Real>(upper, gauge.staples, 0), {});
  }
};

/// Hands the forces on the thin links to their kick, and clears them. Layers are those of the links.
template <class Real>
struct HandOnForces {
  using Value = Lane<Real>;
  View<Algebra, Real> forces;
  Kick<Real> kick;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    kick(site_of(index, layer), slot_of(layer), as_matrix(forces.read(layer, index)));
    forces.write(layer, index, Algebra<Value>{});
  }
};

}  // namespace fugacity::FUGACITY_TARGET
