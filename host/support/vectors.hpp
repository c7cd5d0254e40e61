// Small operations on lists of numbers and of results.
#pragma once

#include <functional>
#include <numeric>
#include <span>
#include <type_traits>
#include <vector>

namespace fugacity {

/// The value of a function or a member for each item of the range, in order.
template <class Range, class Function>
auto transformed(const Range& range, Function function) {
  std::vector<std::decay_t<decltype(std::invoke(function, *std::begin(range)))>> results;
  results.reserve(std::size(range));
  for (const auto& item : range) results.push_back(std::invoke(function, item));
  return results;
}

/// Σ a_i b_i, summed from the first term on.
inline double inner(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace fugacity
