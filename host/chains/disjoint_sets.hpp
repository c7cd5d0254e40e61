// Items 0 to n - 1 in sets that can be united (union-find).
#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

namespace fugacity {

class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : parent_(count) { std::iota(parent_.begin(), parent_.end(), 0); }

  /// The item that stands for the set.
  std::size_t find(std::size_t item) {
    while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
    return item;
  }
  /// Unites two sets. The item that stood for the set of `kept` stands for the union.
  void unite(std::size_t kept, std::size_t other) { parent_[find(other)] = find(kept); }

 private:
  std::vector<std::size_t> parent_;
};

}  // namespace fugacity
