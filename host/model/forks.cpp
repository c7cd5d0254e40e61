#include "host/model/forks.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace fugacity {

ForkDoubt doubt_about_forks(std::span<const ChainStretch> chains, double tau) {
  constexpr double kFewestToForget = 20;
  constexpr double kTimesToForget = 3;
  constexpr double kLargestShare = 0.1;
  std::multiset<std::uint64_t> starts;
  std::set<std::uint64_t> ids;
  for (const ChainStretch& chain : chains) {
    starts.insert(chain.origin.checksum);
    ids.insert(chain.id);
  }
  const double memory = std::ceil(std::max(kFewestToForget, kTimesToForget * tau));
  double shortfall = 0;
  int forks = 0;
  for (const auto& [id, origin, first, last] : chains) {
    if (origin.checksum == 0 || (starts.count(origin.checksum) == 1 && !ids.contains(origin.parent))) continue;
    const double factor =
        (memory - static_cast<double>(first)) / (kLargestShare * static_cast<double>(last - first + 1));
    if (factor <= 1) continue;
    ++forks;
    shortfall = std::max(shortfall, std::ceil(factor));
  }
  if (forks == 0) return {};
  return {static_cast<int>(shortfall), {Code::forked_chains, forks, memory}};
}

}  // namespace fugacity
