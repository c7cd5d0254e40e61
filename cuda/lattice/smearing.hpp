// Links that move down the plaquette action, as in the Wilson flow and in stout smearing.
#pragma once

#include "cuda/algebra/lie_algebra.hpp"
#include "cuda/lattice/links.hpp"

namespace fugacity::FUGACITY_TARGET {

/// The axes whose links a stout step moves, and whose staples it takes.
constexpr int smeared_axes(const Stout& stout) { return stout.is_spatial ? kTime : kDimensions; }

/// U Σ staples†: the plaquettes that begin with the link U, in the planes of the first `axes` axes.
template <class Real>
FUGACITY_INLINE Matrix<Lane<Real>> plaquettes_of(const PathsOf<Real>& paths, Site x, int mu, int axes) {
  Matrix<Lane<Real>> staples{};
  FUGACITY_KEEP_LOOP
  for (int side = 0; side < kDirections; ++side) {
    if (axis(side) != mu && axis(side) < axes) staples += paths.staple(x, mu, side);
  }
  return paths.link(x, mu) * adjoint(staples);
}

/// X → keep X + weight TA(Σ staples U†), with the staples of the first `axes` axes. Layers are those of the links.
struct AddStapleDrift {
  using Value = Lane<double>;
  Paths paths;
  View<Algebra, double> drift;
  int axes;
  double keep;
  double weight;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    // TA(S U†) = -TA(U S†).
    const Matrix<Value> plaquettes = plaquettes_of(paths, site_of(index, layer), slot_of(layer), axes);
    drift.write(layer, index, keep * drift.read(layer, index) - weight * algebra_part(plaquettes));
  }
};

/// U → exp(X) U.
struct FollowDrift {
  using Value = Lane<double>;
  View<Algebra, double> drift;
  MatrixView<double> links;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    links.write(layer, index, exponential(drift.read(layer, index)) * links.read(layer, index));
  }
};

/// A copy of the links, of which those along the first `axes` axes move.
class SmearedLinks {
 public:
  SmearedLinks(const Links& original, int axes)
      : links_(original.lattice()), axes_(axes), moving_(original.lattice().both_parities(axes)), drift_(moving_) {
    links_.modify().copy_from(original.field());
  }

  SmearedLinks(const Links& original, const Stout& stout) : SmearedLinks(original, smeared_axes(stout)) {
    for (int step = 0; step < stout.steps; ++step) move(0, stout.rho);
  }

  [[nodiscard]] Paths paths() const { return links_.paths(); }

  /// Updates X as AddStapleDrift does, and then takes U to exp(X) U.
  void move(double keep, double weight) {
    for_each_site(moving_, AddStapleDrift{paths(), drift_.view(), axes_, keep, weight});
    for_each_site(moving_, FollowDrift{drift_.view(), links_.modify().view()});
  }

 private:
  Links links_;
  int axes_;
  Range moving_;
  Field<Algebra, double> drift_;
};

}  // namespace fugacity::FUGACITY_TARGET
