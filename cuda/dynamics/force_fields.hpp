// The links that forces are computed from and the momenta that they change, in either precision.
#pragma once

#include "cuda/engine.hpp"
#include "cuda/kernels/link_updates.hpp"
#include "cuda/lattice/links.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Single precision has twice the lanes, and its fields stay in the cache. The momenta always add up in double.
class ForceFields {
 public:
  ForceFields(const Links& links, MatrixView<double> momenta)
      : links_(links), momenta_(momenta), rounded_(links.range()), impulses_(links.range()) {}

  /// Calls compute(paths, kick) in single precision if its rounding is below `tolerance`, and otherwise in double.
  template <class Compute>
  void kick(double step, double tolerance, const Compute& compute) {
    constexpr double kSinglePrecisionError = 5e-7;
    if (tolerance < kSinglePrecisionError) return compute(links_.paths(), Kick<double>{momenta_, step});
    if (revision_ != links_.revision())
      for_each_site(links_.range(), RoundLinks{links_.field().view(), rounded_.view()});
    revision_ = links_.revision();
    compute(PathsOf<float>{links_.lattice().geometry(), rounded_.view()}, Kick<float>{impulses_.view(), 1});
    for_each_site(links_.range(), AddImpulses{impulses_.view(), {momenta_, 2 * step}});
  }

  [[nodiscard]] Kick<double> exact_kick(double step) const { return {momenta_, step}; }

 private:
  const Links& links_;
  MatrixView<double> momenta_;
  MatrixField<float> rounded_;
  MatrixField<float> impulses_;  ///< Zero between kicks.
  std::uint64_t revision_ = 0;
};

/// The memory of a scratch field, for as many matrices in either precision.
template <class Real>
MatrixView<Real> scratch_in(MatrixView<double> scratch) {
  return {reinterpret_cast<Real*>(scratch.data), scratch.copy_stride};
}

}  // namespace fugacity::FUGACITY_TARGET
