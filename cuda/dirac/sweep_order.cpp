#include "cuda/dirac/sweep_order.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

namespace fugacity {
namespace {

/// The side of a block in x, y and z. Smaller blocks would serve more threads, but need more sweeps.
constexpr int kBlockExtent = 4;

/// The sites of lane 0, numbered through both parities.
class OuterSites {
 public:
  OuterSites(const Extents& extents, int sublattices)
      : extents_(extents),
        tables_(make_site_tables(extents, sublattices)),
        sublattices_(sublattices),
        per_parity_(extents.volume() / 2 / sublattices) {}

  [[nodiscard]] int count() const { return 2 * per_parity_; }
  [[nodiscard]] int parity(int site) const { return site / per_parity_; }
  [[nodiscard]] int index(int site) const { return site % per_parity_ * sublattices_; }
  [[nodiscard]] int coordinate(int site, int mu) const {
    return tables_.lexicographic[std::size_t{1} * site * sublattices_] / extents_.stride(mu) % extents_[mu];
  }
  [[nodiscard]] SweepHop hop(int site, int direction) const {
    const int half_volume = extents_.volume() / 2;
    const int found = tables_.neighbours[(parity(site) * kDirections + direction) * per_parity_ + site % per_parity_];
    const int neighbour = (1 - parity(site)) * half_volume + found;
    const int owner = direction < kDimensions ? site * sublattices_ : neighbour;
    return {neighbour, direction % kDimensions * 2 * half_volume + owner};
  }
  [[nodiscard]] int neighbour(int site, int direction) const { return hop(site, direction).neighbour / sublattices_; }

 private:
  Extents extents_;
  SiteTables tables_;
  int sublattices_;
  int per_parity_;
};

using Block = std::vector<int>;

std::vector<Block> cut_into_blocks(const OuterSites& outer) {
  std::map<std::array<int, 3>, std::map<std::array<int, kDimensions>, int>> sorted;
  for (int site = 0; site < outer.count(); ++site) {
    const auto at = [&](int mu) { return outer.coordinate(site, mu); };
    sorted[{at(2) / kBlockExtent, at(1) / kBlockExtent, at(0) / kBlockExtent}][{at(2), at(1), at(0), at(kTime)}] = site;
  }
  std::vector<Block> blocks;
  for (const auto& [place, sites] : sorted) {
    Block& block = blocks.emplace_back();
    for (const auto& [coordinates, site] : sites) block.push_back(site);
  }
  return blocks;
}

/// Each block takes the first colour that none of its neighbours has.
std::vector<std::vector<Block>> colour_blocks(const OuterSites& outer) {
  std::vector<std::vector<Block>> colours;
  std::vector<int> colour_of(outer.count(), -1);
  for (const Block& block : cut_into_blocks(outer)) {
    std::set<int> taken;
    for (const int site : block) {
      for (int direction = 0; direction < kDirections; ++direction)
        taken.insert(colour_of[outer.neighbour(site, direction)]);
    }
    int colour = 0;
    while (taken.contains(colour)) ++colour;
    for (const int site : block) colour_of[site] = colour;
    colours.resize(std::max<std::size_t>(colours.size(), colour + 1));
    colours[colour].push_back(block);
  }
  return colours;
}

}  // namespace

SweepOrder make_sweep_order(const Extents& extents, int sublattices) {
  const OuterSites outer(extents, sublattices);
  SweepOrder order{{}, {0}, {0}};
  std::vector<bool> is_done(outer.count());
  for (const std::vector<Block>& blocks : colour_blocks(outer)) {
    for (const Block& block : blocks) {
      const std::set members(block.begin(), block.end());
      for (const int site : block) {
        SweepSite& entry = order.sites.emplace_back(SweepSite{outer.index(site), outer.parity(site)});
        for (int direction = 0; direction < kDirections; ++direction) {
          entry.earlier |= is_done[outer.neighbour(site, direction)] ? 1 << direction : 0;
          entry.outside |= members.contains(outer.neighbour(site, direction)) ? 0 : 1 << direction;
          entry.hops[direction] = outer.hop(site, direction);
        }
        is_done[site] = true;
      }
      order.block_starts.push_back(static_cast<int>(order.sites.size()));
    }
    order.colour_starts.push_back(static_cast<int>(order.block_starts.size()) - 1);
  }
  return order;
}

}  // namespace fugacity
