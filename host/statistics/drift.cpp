#include "host/statistics/drift.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/statistics/autocorrelation.hpp"

namespace fugacity {
namespace {

constexpr std::size_t kShortestChain = 20;
/// Means count as different from this many standard deviations on. Errors from short histories are uncertain, and an
/// analysis makes many such tests.
constexpr double kFarApart = 5;

Estimate chain_mean(std::span<const double> chain) {
  return gamma_method(chain, std::array{static_cast<int>(chain.size())}).mean;
}

}  // namespace

bool drifts(std::span<const double> chain) {
  if (chain.size() < kShortestChain) return false;
  const Estimate late = chain_mean(chain.subspan(chain.size() / 2));
  const double early = chain_mean(chain.first(chain.size() / 4)).value;
  // In equilibrium, a quarter has twice the variance of a half.
  return late.error && std::abs(early - late.value) > kFarApart * std::sqrt(3.0) * *late.error;
}

std::optional<int> cut_that_ends_drift(std::span<const double> chain) {
  const std::size_t step = std::max<std::size_t>(1, chain.size() / 20);
  for (std::size_t cut = 0; 2 * cut <= chain.size() && chain.size() - cut >= kShortestChain; cut += step) {
    if (!drifts(chain.subspan(cut))) return static_cast<int>(cut);
  }
  return std::nullopt;
}

bool disagree(std::span<const double> one, std::span<const double> other) {
  if (std::min(one.size(), other.size()) < kShortestChain) return false;
  const Estimate a = chain_mean(one);
  const Estimate b = chain_mean(other);
  return a.error && b.error && std::abs(a.value - b.value) > kFarApart * std::hypot(*a.error, *b.error);
}

}  // namespace fugacity
