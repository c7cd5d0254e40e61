#include "host/analysis/scale/interpolation.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/statistics/checks/fit_doubts.hpp"
#include "host/statistics/fits.hpp"
#include "host/statistics/propagation.hpp"

namespace fugacity {

FittedValue interpolated(const Nodes& nodes, const Estimate& at, std::string_view name) {
  if (std::isnan(at.value)) return {};
  if (nodes.size() < 2)
    return {.remark = {Code::no_fit, fmt::format("it needs cold ensembles at two values of {}", name)}};
  std::vector<double> x;
  std::vector<double> y;
  std::vector<Estimate> inputs{at};
  for (const auto& [place, node] : nodes) {
    x.push_back(place);
    y.push_back(node.estimate.value);
    inputs.push_back(node.estimate);
  }
  const double beyond = std::max(x.front() - at.value, at.value - x.back()) / (x.back() - x.front());
  if (beyond > 0.5)
    return {.remark = {Code::beyond_data, fmt::format("it lies far beyond the cold ensembles' {}", name)}};
  const Estimate found =
      propagate(inputs, [&](std::span<const double> v) { return std::vector{spline_value(x, v.subspan(1), v[0])}; })[0];
  Remark inherited;
  const std::size_t near = std::min<std::size_t>(4, x.size());
  for (const double place : std::span(x).subspan(nearest_nodes(x, at.value, near), near))
    inherited = joined_remarks({inherited, nodes.at(place).remark});
  return {found, 0,
          joined_remarks({remark_if(beyond > 0.1, Code::beyond_data,
                                    fmt::format("it extrapolates beyond the cold ensembles' {}", name)),
                          doubt_about_spline(x, y, at.value, found.error.value_or(0), name), inherited})};
}

Remark first_remark(NamedFits values) {
  for (const auto& [name, value] : values) {
    if (!value->remark.empty()) return value->remark.at(name);
  }
  return {};
}

Remark first_doubt(NamedFits values) {
  for (const auto& named : values) {
    if (named.second->exists() && !named.second->remark.empty()) return first_remark({named});
  }
  return {};
}

FittedValue product_of(double factor, std::initializer_list<std::pair<FittedValue, double>> powers) {
  FittedValue product{{factor, 0.0}};
  for (const auto& [value, exponent] : powers) {
    product.estimate = propagate(std::array{product.estimate, value.total().to_the(exponent)},
                                 [](std::span<const double> x) { return std::vector{x[0] * x[1]}; })[0];
    product.remark = joined_remarks({product.remark, value.remark});
  }
  return product;
}

}  // namespace fugacity
