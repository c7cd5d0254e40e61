#include "host/parallel/gpu_division.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace fugacity {

std::vector<std::size_t> own_gpus(const std::vector<std::vector<double>>& seen, std::size_t rank) {
  // Ranks with little choice go first.
  std::vector<std::size_t> turns(seen.size());
  std::iota(turns.begin(), turns.end(), 0);
  std::ranges::stable_sort(turns, {}, [&](std::size_t r) { return seen[r].size(); });

  std::map<double, int> users;
  std::vector<std::size_t> own;
  for (std::size_t round = 0; round < seen[rank].size(); ++round) {
    for (const std::size_t r : turns) {
      const auto least_used = std::ranges::min_element(seen[r], {}, [&](double gpu) { return users[gpu]; });
      if (least_used == seen[r].end() || (round > 0 && users[*least_used] > 0)) continue;
      ++users[*least_used];
      if (r == rank) own.push_back(least_used - seen[r].begin());
    }
  }
  return own;
}

}  // namespace fugacity
