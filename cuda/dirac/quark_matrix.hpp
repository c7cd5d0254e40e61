// The quark matrix M = A - K H on one set of links, in double precision and packed for the single-precision iterations.
#pragma once

#include <algorithm>

#include "cuda/api/engine.hpp"
#include "cuda/dirac/hermitian_schur.hpp"
#include "cuda/targets/reducer.hpp"

namespace fugacity::FUGACITY_TARGET {

/// What kernels hold of the quark matrix, for the even-odd system.
template <class Real>
struct EvenOddMatrix {
  Hopping<Real> hopping;
  CloverInverse<Real> clover_inverse;

  /// K A⁻¹ H ψ at x.
  template <class Psi>
  [[nodiscard]] FUGACITY_INLINE auto hop(Psi psi, int layer, Site x) const {
    if constexpr (kIsPacked<Real>) {
      return apply_clover(clover_inverse, x, hopping.in_units(psi, layer, x), hopping.unit);
    } else {
      return apply_clover(clover_inverse, x, hopping(psi, layer, x));
    }
  }
};

class QuarkMatrix {
 public:
  /// The matrix also keeps the Hermitian Schur complement Q of a single flavour for each K in `single_kappas`.
  QuarkMatrix(const Lattice& lattice, const QuarkAction& action, std::span<const double> single_kappas = {});

  /// Rebuilds the matrix unless it has the links of this revision. The caller has smeared them, if the action says so.
  void follow(const Paths& paths, std::uint64_t revision);
  /// Rebuilds only the 16-bit matrix, for sloppy forces, from the links of this revision in single precision. That
  /// takes a third of the time of follow().
  void follow_roughly(const PathsOf<float>& paths, std::uint64_t revision);

  [[nodiscard]] bool follows(const Links& links) const { return revision_ == links.revision(); }
  [[nodiscard]] bool follows_roughly(const Links& links) const { return rough_revision_ == links.revision(); }

  [[nodiscard]] EvenOddMatrix<double> in_double() const {
    return {{lattice_.geometry(), hopping_.view()}, inverse_.view()};
  }
  [[nodiscard]] EvenOddMatrix<float> in_single() const {
    return {{lattice_.geometry(), packed_hopping_.view(), packed_unit(action_.kappa)},
            {packed_inverse_.view(), inverse_units_.view()}};
  }
  [[nodiscard]] PackedFieldTerm field_term() const {
    return {field_term_.view(), PackedFieldTerm::unit_for(clover_coefficient())};
  }
  [[nodiscard]] CloverView<double> clover() const { return clover_.view(); }
  [[nodiscard]] double clover_coefficient() const { return csw() * action_.kappa; }
  /// ln |det A|.
  [[nodiscard]] double log_det_clover() const { return log_det_clover_; }

  [[nodiscard]] const SingleFlavour& single_flavour(int index) const { return singles_[index]; }
  /// c_SW, or the larger of the two coefficients of an anisotropic clover term. clover_weights() gives both in its
  /// units.
  [[nodiscard]] double csw() const;
  [[nodiscard]] ByPlane<double> clover_weights() const;
  /// Q of the single flavour `index`. In single precision it is valid only after follow_roughly.
  template <class Real>
  [[nodiscard]] HermitianSchur<Real> hermitian_schur(int index) const {
    const SingleFlavour& own = singles_[index];
    if constexpr (kIsPacked<Real>) {
      return {{lattice_.geometry(), packed_hopping_.view(), packed_unit(own.kappa)}, own.packed_view()};
    } else {
      return {{lattice_.geometry(), hopping_.view(), own.kappa / action_.kappa}, own.clover.view()};
    }
  }

  [[nodiscard]] const QuarkAction& action() const { return action_; }
  /// F_μν times the clover_weights(), from follow() until plane_scratch() is written.
  [[nodiscard]] MatrixView<double> field_strength() const { return strength_.view(); }
  /// One matrix per site and plane, free for other use between calls of follow().
  template <class Real>
  [[nodiscard]] MatrixView<Real> plane_scratch() const {
    return scratch_in<Real>(strength_.view());
  }

 private:
  [[nodiscard]] double largest_hop() const { return std::max(1.0, action_.spatial_hop()); }
  [[nodiscard]] float packed_unit(double kappa) const {
    return static_cast<float>(kappa * largest_hop()) * kPackedUnit;
  }
  [[nodiscard]] HopFactors hop_factors() const;

  const Lattice& lattice_;
  QuarkAction action_;
  MatrixField<double> hopping_;
  Field<PackedMatrix, Word> packed_hopping_;
  MatrixField<double> strength_;
  CloverField<double> clover_;
  CloverField<double> inverse_;
  Field<PackedClover, Word> packed_inverse_;
  Field<Single, float> inverse_units_;
  Field<PackedClover, Word> field_term_;
  std::vector<SingleFlavour> singles_;
  Reducer reducer_;
  double log_det_clover_ = 0;
  std::uint64_t revision_ = 0;  ///< The revision of the links for which the whole matrix is valid, or else 0.
  /// The revision of the links from which follow_roughly has built the 16-bit matrix, or else 0.
  std::uint64_t rough_revision_ = 0;
};

}  // namespace fugacity::FUGACITY_TARGET
