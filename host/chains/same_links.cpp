#include "host/chains/same_links.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "host/chains/disjoint_sets.hpp"

namespace fugacity {
namespace {

/// The bound on the rounding of an average of loops over so many sites. Rounding falls like the scatter between
/// configurations, which is 0.1 / √sites or more. So two configurations agree in all four numbers with a probability of
/// about 1e-13.
double rounding_bound(int sites) { return 2e-8 + 3e-5 / std::sqrt(sites); }

}  // namespace

bool same_invariants(const Extents& extents, const GaugeObservables& one, const GaugeObservables& other) {
  const double bound = rounding_bound(extents.volume());
  // A rectangle of exactly 0 was never computed.
  return one.rectangle != 0 && std::abs(one.plaquette - other.plaquette) <= bound &&
         std::abs(one.rectangle - other.rectangle) <= bound &&
         std::abs(one.polyakov - other.polyakov) <= rounding_bound(extents.spatial_volume());
}

std::vector<std::size_t> label_links(std::span<const Measurement> fields) {
  DisjointSets sets(fields.size());
  std::map<std::string, std::vector<std::size_t>> by_lattice;
  for (std::size_t i = 0; i < fields.size(); ++i) by_lattice[fields[i].extents.to_string()].push_back(i);
  for (auto& [lattice, members] : by_lattice) {
    std::ranges::sort(members, {}, [&](std::size_t i) { return fields[i].gauge.plaquette; });
    std::map<std::uint64_t, std::size_t> by_checksum;
    std::vector<std::size_t> originals;  // By rising plaquette, so that only the last few can match.
    for (const std::size_t i : members) {
      const Measurement& field = fields[i];
      if (field.field_checksum != 0) sets.unite(by_checksum.try_emplace(field.field_checksum, i).first->second, i);
      if (field.gauge.rectangle == 0) continue;
      const double lowest = field.gauge.plaquette - rounding_bound(field.extents.volume());
      const auto near =
          std::ranges::partition_point(originals, [&](std::size_t k) { return fields[k].gauge.plaquette < lowest; });
      const auto original = std::find_if(near, originals.end(), [&](std::size_t k) {
        return same_invariants(field.extents, field.gauge, fields[k].gauge);
      });
      if (original == originals.end()) {
        originals.push_back(i);
      } else {
        sets.unite(*original, i);
      }
    }
  }
  std::vector<std::size_t> labels(fields.size());
  for (std::size_t i = 0; i < fields.size(); ++i) labels[i] = sets.find(i);
  return labels;
}

}  // namespace fugacity
