// Entries of a group that are refused, with InputError, if their values cannot be right.
#pragma once

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "host/io/hdf5/hdf5.hpp"

namespace fugacity::hdf5 {

inline double finite_attribute(const Group& group, const std::string& name) {
  const auto value = group.attribute<double>(name);
  if (!std::isfinite(value)) group.reject(name, "is not finite");
  return value;
}

inline int bounded_attribute(const Group& group, const std::string& name, std::int64_t lowest,
                             std::int64_t highest = std::numeric_limits<int>::max()) {
  const auto value = group.attribute<std::int64_t>(name);
  if (value < lowest || value > highest) group.reject(name, fmt::format("has the impossible value {}", value));
  return static_cast<int>(value);
}

template <class Number>
const std::vector<Number>& finite_values(const Group& group, const std::string& name,
                                         const std::vector<std::size_t>& shape) {
  const Array<Number>& array = group.dataset<Number>(name);
  if (array.shape != shape) {
    group.reject(name,
                 fmt::format("has the shape ({}), not ({})", fmt::join(array.shape, ", "), fmt::join(shape, ", ")));
  }
  if (!std::all_of(array.values.begin(), array.values.end(), [](Number value) { return std::isfinite(value); })) {
    group.reject(name, "holds values that are not finite");
  }
  return array.values;
}

inline std::vector<std::vector<double>> finite_rows(const Group& group, const std::string& name, std::size_t rows,
                                                    std::size_t columns) {
  const std::span<const double> values = finite_values<double>(group, name, {rows, columns});
  std::vector<std::vector<double>> all;
  for (std::size_t row = 0; row < rows; ++row) {
    const std::span<const double> own = values.subspan(row * columns, columns);
    all.emplace_back(own.begin(), own.end());
  }
  return all;
}

/// The array that finite_rows reads back. There must be a row, and all must be equally long.
inline Array<double> array_of_rows(const std::vector<std::vector<double>>& rows) {
  Array<double> array{{rows.size(), rows.front().size()}, {}};
  for (const std::vector<double>& row : rows) array.values.insert(array.values.end(), row.begin(), row.end());
  return array;
}

}  // namespace fugacity::hdf5
