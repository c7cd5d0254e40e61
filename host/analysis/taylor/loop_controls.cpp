#include "host/analysis/taylor/loop_controls.hpp"

#include <algorithm>
#include <array>

namespace fugacity {
namespace {

using Monomials = std::array<double, 5>;

/// The monomials in Re L and Im L, with the controls of the low orders first. At μ = 0 all are even in Im L.
Monomials monomials(std::complex<double> loop, bool is_even) {
  const double r = loop.real();
  const double i2 = loop.imag() * loop.imag();
  if (!is_even) return {r, loop.imag(), i2, r * loop.imag(), r * r};
  return {r, i2, r * r, r * i2, i2 * i2};
}

/// The places in `history` that configuration i of a chain stands for, from the first to one beyond the last.
std::pair<std::int64_t, std::int64_t> stretch(std::span<const Measurement> chain, std::size_t i, std::int64_t history) {
  const auto place = [&](std::size_t k) {
    return chain[k].position.value_or(ChainPosition{}).trajectory -
           chain.front().position.value_or(ChainPosition{}).trajectory;
  };
  const std::int64_t before = i > 0 ? place(i) - place(i - 1) : 0;
  const std::int64_t after = i + 1 < chain.size() ? place(i + 1) - place(i) : before;
  const std::int64_t end = std::min(history, place(i) + after / 2 + 1);
  return {place(i) - std::max<std::int64_t>(0, before - 1) / 2, place(i) < history ? end : 0};
}

}  // namespace

LoopControls loop_controls(const Ensemble& ensemble, const TrajectoryHistories& histories) {
  const bool is_even = ensemble.parameters.quark.imaginary_mu == 0;
  // Any origin gives the same result, and this one the least rounding.
  const std::complex<double> first = ensemble.configurations.front().gauge.polyakov;
  const std::complex<double> origin = is_even ? first.real() : first;
  LoopControls controls;
  bool knows_more = false;
  for (const std::span<const Measurement> chain : ensemble.chains()) {
    const std::span<const GaugeObservables> history = history_of(chain, histories);
    for (std::size_t i = 0; i < chain.size(); ++i) {
      const Monomials own = monomials(chain[i].gauge.polyakov - origin, is_even);
      Monomials surprise{};
      const auto [begin, end] = stretch(chain, i, std::ssize(history));
      knows_more = knows_more || end - begin > 1;
      for (std::int64_t n = begin; n < end; ++n) {
        const Monomials other = monomials(history[n].polyakov - origin, is_even);
        for (std::size_t k = 0; k < own.size(); ++k)
          surprise[k] += (own[k] - other[k]) / static_cast<double>(end - begin);
      }
      const auto append = [&](Controls& to, std::size_t count) {
        to.values.emplace_back(own.begin(), own.begin() + count);
        to.surprises.emplace_back(surprise.begin(), surprise.begin() + count);
      };
      if (!is_even) append(controls.first_order, 2);
      append(controls.second_order, is_even ? 2 : 3);
      append(controls.higher_orders, own.size());
    }
  }
  return knows_more ? controls : LoopControls{};
}

}  // namespace fugacity
