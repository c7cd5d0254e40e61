#include "host/analysis/number_range.hpp"

#include <fmt/format.h>

#include <cmath>
#include <sstream>

#include "cuda/api/errors.hpp"
#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"

namespace fugacity {

std::vector<double> NumberRange::values(std::size_t most) const {
  std::vector<double> all;
  for (int n = 0; all.size() < most && first + (n - 1e-9) * step <= last; ++n)
    all.push_back(n == 0 ? first : std::stod(fmt::format("{:.12g}", first + n * step)));
  return all;
}

std::optional<NumberRange> parse_range(const std::string& text) {
  std::vector<double> parts;
  std::istringstream stream(text + ':');
  for (std::string part; std::getline(stream, part, ':');)
    parts.push_back(parse_number<double>(trimmed(part)).value_or(kUndefined));
  if (parts.size() == 1) parts = {parts[0], parts[0], 1};
  if (parts.size() != 3 || !(parts[1] >= parts[0] && parts[2] > 0 && std::isfinite(parts[1] - parts[0] + parts[2])))
    return std::nullopt;
  return NumberRange{parts[0], parts[1], parts[2]};
}

void parse_value(const std::string& text, NumberRange& range) {
  const std::optional<NumberRange> found = parse_range(text);
  if (!found) throw InputError(fmt::format("'{}' is neither a number nor a range FIRST:LAST:STEP that rises", text));
  range = *found;
}

}  // namespace fugacity
