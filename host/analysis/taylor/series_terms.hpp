// The terms of a Taylor series at one μ, and whether they are enough there.
#pragma once

#include <vector>

namespace fugacity {

struct SeriesTerms {
  std::vector<double> terms;  ///< In rising order, without those that vanish by symmetry.

  [[nodiscard]] double sum() const;
  /// Whether the last term exceeds the one before, or has none before it.
  [[nodiscard]] bool fails_to_fall() const;
  /// The rule of the flag "truncation": the terms fail to fall, or what they omit exceeds both 5 % of their sum and its
  /// `error`. They omit the next term of a geometric series through the last two, or `least_omitted` if that is more.
  [[nodiscard]] bool is_truncated(double error = 0, double least_omitted = 0) const;
};

}  // namespace fugacity
