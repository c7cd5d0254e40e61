#include "cuda/lattice/site_tables.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace fugacity {
namespace {

using Coordinates = std::array<int, kDimensions>;

/// A half-extent shift is the bit mask of the directions that it moves.
constexpr int kHalfShifts = 1 << kDimensions;

Coordinates displacement(const Extents& extents, int half_shift) {
  Coordinates shift{};
  for (int mu = 0; mu < kDimensions; ++mu) shift[mu] = (half_shift >> mu & 1) * extents[mu] / 2;
  return shift;
}

int parity(const Coordinates& x) { return std::accumulate(x.begin(), x.end(), 0) % 2; }

Coordinates coordinates(const Extents& extents, int site) {
  Coordinates x{};
  for (int mu = 0; mu < kDimensions; site /= extents[mu++]) x[mu] = site % extents[mu];
  return x;
}

int shifted_site(const Extents& extents, const Coordinates& x, const Coordinates& shift) {
  int site = 0;
  for (int mu = kTime; mu >= 0; --mu) site = site * extents[mu] + (x[mu] + shift[mu] + extents[mu]) % extents[mu];
  return site;
}

/// All parity-preserving shifts, such that the first 2^k form a subgroup in which element a ^ b is the product of
/// elements a and b. Long directions are cut first, since fewest hops then cross between lanes.
std::vector<int> lane_shifts(const Extents& extents) {
  const auto cut_area = [&](int half_shift) {
    double area = 0;
    for (int mu = 0; mu < kDimensions; ++mu) area += (half_shift >> mu & 1) * 1.0 / extents[mu];
    return area;
  };
  std::array<int, kHalfShifts> candidates{};
  std::iota(candidates.begin(), candidates.end(), 0);
  std::stable_sort(candidates.begin(), candidates.end(), [&](int a, int b) { return cut_area(a) < cut_area(b); });

  std::vector<int> group{0};
  for (const int candidate : candidates) {
    if (parity(displacement(extents, candidate)) != 0 || std::count(group.begin(), group.end(), candidate) > 0)
      continue;
    for (std::size_t i = 0, size = group.size(); i < size; ++i) group.push_back(group[i] ^ candidate);
  }
  return group;
}

}  // namespace

int max_sublattices(const Extents& extents) { return static_cast<int>(lane_shifts(extents).size()); }

SiteTables make_site_tables(const Extents& extents, int sublattices) {
  const std::vector<int> shifts = lane_shifts(extents);
  const int half_volume = extents.volume() / 2;
  SiteTables tables;
  tables.lexicographic.resize(extents.volume());
  std::vector<int> index_of(extents.volume(), -1);
  std::array<int, 2> next_index{};
  // A CPU goes through time first, so that only the neighbours in z have left its cache. A warp needs long rows.
  const int run = sublattices > 1 ? extents[kTime] : 1;
  for (int visit = 0; visit < extents.volume(); ++visit) {
    const int site = visit / run + visit % run * extents.spatial_volume();
    if (index_of[site] >= 0) continue;
    const Coordinates x = coordinates(extents, site);
    for (int lane = 0; lane < sublattices; ++lane) {
      const int image = shifted_site(extents, x, displacement(extents, shifts[lane]));
      index_of[image] = next_index[parity(x)]++;
      tables.lexicographic[parity(x) * half_volume + index_of[image]] = image;
    }
  }

  for (int site_parity = 0; site_parity < 2; ++site_parity) {
    for (int direction = 0; direction < kDirections; ++direction) {
      Coordinates step{};
      step[direction % kDimensions] = direction < kDimensions ? 1 : -1;
      for (int index = 0; index < half_volume; index += sublattices) {
        const Coordinates x = coordinates(extents, tables.lexicographic[site_parity * half_volume + index]);
        tables.neighbours.push_back(index_of[shifted_site(extents, x, step)]);
      }
    }
  }
  return tables;
}

}  // namespace fugacity
