// Results between and a little beyond those that were measured.
#pragma once

#include <map>
#include <string_view>

#include "host/analysis/fitted_value.hpp"

namespace fugacity {

/// Independent results by the place where they were measured. Their errors must include any systematic one.
using Nodes = std::map<double, FittedValue>;

/// The value at `at` by a spline, which goes on straight for at most half the span of the nodes. The error includes
/// that of `at`, and the remark those of the four nearest nodes. `name` says what the places stand for.
FittedValue interpolated(const Nodes& nodes, const Estimate& at, std::string_view name);

using NamedFits = std::initializer_list<std::pair<const char*, const FittedValue*>>;
/// The first remark among these values, after the name of its quantity.
Remark first_remark(NamedFits values);
/// As first_remark, but only among the values that exist, for quantities that need not have been measured.
Remark first_doubt(NamedFits values);

/// factor Π value^exponent, for independent values. The product has their remarks.
FittedValue product_of(double factor, std::initializer_list<std::pair<FittedValue, double>> powers);

}  // namespace fugacity
