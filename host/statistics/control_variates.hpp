// Control variates: lowers the variance of means by quantities that are also known between the samples.
#pragma once

#include <vector>

namespace fugacity {

/// [sample][column]
using Rows = std::vector<std::vector<double>>;

struct Controls {
  Rows values;     ///< The control variates on each sample.
  Rows surprises;  ///< `values` less their means over the sample's stretch of its chain. Their expectation is zero.

  /// What to add to the samples: minus the surprises, weighted by each column's regression on the values. The weights
  /// for a part of the samples come from the others, so the means stay unbiased. Empty if the controls explain little
  /// of any column, or with fewer than 25 samples per control, where their scatter would eat up the gain.
  [[nodiscard]] Rows corrections_for(const Rows& samples) const;
};

}  // namespace fugacity
