#include "host/campaign/stored_chains.hpp"

#include <algorithm>

#include "host/campaign/generation.hpp"
#include "host/settings/run_file.hpp"

namespace fugacity {

StoredChains StoredChains::of(const EnsembleDirectory& ensemble) {
  return {directory_name(ensemble.path), ensemble.settings, stored_chains(ensemble)};
}

std::size_t StoredChains::trajectories() const {
  std::size_t count = 0;
  for (const ChainState& chain : chains) count += chain.history.size();
  return count;
}

std::vector<StoredChains> without_copies(std::vector<StoredChains> all) {
  const auto is_within = [](const StoredChains& part, const StoredChains& whole) {
    return part.trajectories() > 0 && std::ranges::all_of(part.chains, [&](const ChainState& chain) {
             const auto same = std::ranges::find(whole.chains, chain.id, &ChainState::id);
             return chain.history.empty() ||
                    (same != whole.chains.end() && same->history.size() >= chain.history.size());
           });
  };
  std::vector<StoredChains> kept;
  for (StoredChains& next : all) {
    if (std::ranges::any_of(kept, [&](const StoredChains& other) { return is_within(next, other); })) continue;
    std::erase_if(kept, [&](const StoredChains& other) { return is_within(other, next); });
    kept.push_back(std::move(next));
  }
  return kept;
}

std::vector<StoredChains> chains_in_pack(const std::filesystem::path& pack) {
  const hdf5::Group all = hdf5::read_part(pack, "chains");
  std::vector<StoredChains> found;
  for (std::size_t i = 0; i < all.groups.size(); ++i) {
    const hdf5::Group& group = all.group(std::to_string(i));
    StoredChains& stored = found.emplace_back();
    stored.name = group.attribute<std::string>("name");
    stored.settings = from_run_text(group.attribute<std::string>("settings"), group.location + "settings");
    stored.is_rounded = group.attributes.contains("rounded_histories");
    for (int chain = 0; chain < stored.settings.chains; ++chain)
      stored.chains.push_back(decode_chain(group.group(std::to_string(chain))));
  }
  return found;
}

void add_to_pack(const StoredChains& stored, hdf5::Group& pack) {
  auto& all = pack.groups["chains"].groups;
  const std::string number = std::to_string(all.size());
  hdf5::Group& group = all[number];
  group.attributes = {{"name", stored.name}, {"settings", as_run_file(stored.settings, Scope::run)}};
  if (stored.is_rounded) group.attributes["rounded_histories"] = std::int64_t{1};
  for (std::size_t chain = 0; chain < stored.chains.size(); ++chain)
    group.groups[std::to_string(chain)] = encode_chain(stored.chains[chain]);
}

std::string directory_name(const std::filesystem::path& directory) {
  const std::filesystem::path normal = std::filesystem::absolute(directory).lexically_normal();
  return (normal.has_filename() ? normal : normal.parent_path()).filename();
}

}  // namespace fugacity
