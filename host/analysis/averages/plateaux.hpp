// V(r) from the fall of the Wilson loops in time.
#pragma once

#include <span>
#include <vector>

#include "host/analysis/ensembles/binned_samples.hpp"

namespace fugacity {

class Plateaux {
 public:
  /// A sample holds the loops of one separation after another. `spacing_ratio` is a_s / a_t.
  Plateaux(const BinnedSamples& data, std::size_t separations, double spacing_ratio);

  [[nodiscard]] double spacing_ratio() const { return spacing_ratio_; }

  /// The last time up to which the loops of this separation stand four errors above 0.
  [[nodiscard]] int last_time(std::size_t separation) const { return last_times_[separation]; }
  /// The effective potential in units of 1 / a_s, which is ξ ln [W(t) / W(t + 1)].
  [[nodiscard]] double effective(std::span<const double> means, std::size_t separation, int t) const;
  /// The weighted mean of the effective potentials from `first_time` on. Undefined if the loops are lost in their
  /// errors by then.
  [[nodiscard]] double potential(std::span<const double> means, std::size_t separation, int first_time) const;

 private:
  double spacing_ratio_;
  int times_;
  std::vector<int> last_times_;
  std::vector<double> errors_;  ///< Of the effective potentials, in the order of the loops.
};

}  // namespace fugacity
