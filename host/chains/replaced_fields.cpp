#include "host/chains/replaced_fields.hpp"

#include <algorithm>
#include <map>

#include "host/chains/same_links.hpp"

namespace fugacity {
namespace {

/// A measurement under one of its paths.
struct PathHolder {
  std::size_t field;
  const FieldPlace* place;
};
/// The files of one directory of fields that one directory of results knows, by name.
using KnownFiles = std::map<std::string, PathHolder>;

/// Adds the places in `older` whose files `newer` has seen replaced.
void find_replaced(const KnownFiles& older, const KnownFiles& newer, std::span<const Measurement> fields,
                   std::span<const std::size_t> links, std::vector<const FieldPlace*>& replaced) {
  std::vector<const FieldPlace*> changed;
  bool any_agrees = false;
  for (const auto& [name, before] : older) {
    const auto found = newer.find(name);
    if (found == newer.end()) continue;
    const PathHolder& after = found->second;
    const Measurement& one = fields[before.field];
    const Measurement& other = fields[after.field];
    const bool are_named_apart =
        !one.chain_name.empty() && !other.chain_name.empty() && one.chain_name != other.chain_name;
    const bool are_other_chains = one.position && other.position && one.position != other.position;
    if (links[before.field] == links[after.field]) {
      any_agrees = true;
    } else if (!are_named_apart && !are_other_chains && before.place->modified < after.place->modified) {
      changed.push_back(before.place);
    }
  }
  if (any_agrees || 2 * changed.size() <= older.size()) replaced.insert(replaced.end(), changed.begin(), changed.end());
}

}  // namespace

Remark drop_replaced_fields(std::vector<Measurement>& measurements) {
  std::map<std::string, std::map<std::string, KnownFiles>> by_directory;
  for (std::size_t i = 0; i < measurements.size(); ++i) {
    for (const FieldPlace& place : measurements[i].places) {
      if (place.is_located && place.modified != 0)
        by_directory[place.directory][measurements[i].result_directory].emplace(place.name, PathHolder{i, &place});
    }
  }
  std::erase_if(by_directory, [](const auto& entry) { return entry.second.size() < 2; });
  if (by_directory.empty()) return {};
  const std::vector<std::size_t> links = label_links(measurements);
  std::vector<const FieldPlace*> replaced;
  for (const auto& [directory, sources] : by_directory) {
    for (const auto& older : sources) {
      for (const auto& newer : sources) find_replaced(older.second, newer.second, measurements, links, replaced);
    }
  }
  std::ranges::sort(replaced);

  const auto is_gone = [&](const FieldPlace& place) { return std::ranges::binary_search(replaced, &place); };
  const auto is_replaced = [&](const Measurement& measurement) {
    return !measurement.places.empty() && std::ranges::all_of(measurement.places, is_gone);
  };
  const auto first = std::ranges::find_if(measurements, is_replaced);
  if (first == measurements.end()) return {};
  const std::string example = first->field_file;
  return {Code::replaced_left_out, std::erase_if(measurements, is_replaced), example};
}

}  // namespace fugacity
