#include "host/output/findings.hpp"

#include <fmt/ranges.h>

#include "host/output/formats/tables.hpp"

namespace fugacity {

std::string Finding::row_ranges() const {
  std::vector<std::string> ranges;
  for (const int first : rows) {
    if (rows.contains(first - 1)) continue;
    int last = first;
    while (rows.contains(last + 1)) ++last;
    ranges.push_back(last == first ? std::to_string(first) : fmt::format("{}-{}", first, last));
  }
  return fmt::format("{}", fmt::join(ranges, ", "));
}

void Findings::add(int row, const Diagnostics& diagnostics) {
  for (const Diagnostic& diagnostic : diagnostics.all()) {
    const auto known =
        std::ranges::find_if(*this, [&](const Finding& own) { return own.alike.front().is_like(diagnostic); });
    Finding& finding = known == end() ? emplace_back() : *known;
    finding.alike.push_back(diagnostic);
    finding.rows.insert(row);
  }
}

std::string Findings::text() const {
  std::string all;
  for (const Finding& finding : *this)
    all += wrapped(fmt::format("{}, {}.", finding.alike.front().label(true), finding.with_rows()));
  return all;
}

}  // namespace fugacity
