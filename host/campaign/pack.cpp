#include "host/campaign/pack.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "host/campaign/stored_histories.hpp"
#include "host/hmc/history_rounding.hpp"
#include "host/io/atomic_file.hpp"
#include "host/io/file_listing.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/io/hdf5/packed_measurements.hpp"
#include "host/support/installation.hpp"

namespace fugacity {

PackSummary write_pack(std::span<const std::filesystem::path> inputs, const std::filesystem::path& pack,
                       const PackOptions& options) {
  if (!may_name_pack(pack)) {
    throw InputError(fmt::format(
        "{}: the name of a pack must end in .h5, and must not be like that of a measurement or a checkpoint",
        pack.string()));
  }
  HistorySearch search;
  search.read_measurements(inputs);
  if (!search.damaged_packs().empty())
    throw InputError(fmt::format("the new pack may lack measurements; mend this file or move it away: {}",
                                 search.damaged_packs().front()));
  ensure_writable_directory(absolute(pack).parent_path());
  hdf5::Group root = pack_measurements(search.files(), options.keeps_densities ? Densities::keep : Densities::drop);
  root.attributes["program_version"] = program_version();
  root.groups["chains"] = {};

  PackSummary summary{static_cast<std::size_t>(root.attribute<std::int64_t>("count"))};
  for (StoredChains& stored : without_copies(search.measured_chains())) {
    if (options.rounds_histories && !stored.is_rounded) {
      for (ChainState& chain : stored.chains) round_history(chain.history, stored.settings.couplings().c1 != 0);
      stored.is_rounded = true;
    }
    add_to_pack(stored, root);
    summary.chains += stored.chains.size();
    summary.trajectories += stored.trajectories();
  }
  hdf5::write_compressed_file(pack, root);
  if (!same_bits(hdf5::read_file(pack), root))
    throw ComputationError(fmt::format("{} does not hold what was written to it", pack.string()));
  return summary;
}

PackSummary write_pack(std::span<const std::filesystem::path> inputs, const std::filesystem::path& pack) {
  return write_pack(inputs, pack, {});
}

PackSummary write_pack_with_densities(std::span<const std::filesystem::path> inputs,
                                      const std::filesystem::path& pack) {
  return write_pack(inputs, pack, {.keeps_densities = true});
}

std::vector<StoredChains> packed_chains(std::span<const std::filesystem::path> paths) {
  std::set<std::filesystem::path> packs;
  for (const std::filesystem::path& path : paths) {
    for (const auto& file : is_input_directory(path) ? measurements_below(path) : find_measurement_files(path)) {
      if (const auto pack = pack_that_holds(file)) packs.insert(*pack);
    }
  }
  std::vector<StoredChains> found;
  for (const std::filesystem::path& pack : packs) std::ranges::move(chains_in_pack(pack), std::back_inserter(found));
  return found;
}

}  // namespace fugacity
