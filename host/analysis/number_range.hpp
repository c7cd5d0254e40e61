// Evenly spaced numbers, which a user writes as FIRST:LAST:STEP.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace fugacity {

struct NumberRange {
  double first = 0;
  double last = 0;
  double step = 1;

  /// The numbers, without the rounding errors of their sums. There are at most `most`.
  [[nodiscard]] std::vector<double> values(std::size_t most) const;
};

/// Empty unless the text is one number, or a range that does not fall.
std::optional<NumberRange> parse_range(const std::string& text);
/// For an option. Throws InputError where parse_range gives nothing.
void parse_value(const std::string& text, NumberRange& range);

}  // namespace fugacity
