#include "host/campaign/stored_histories.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>
#include <map>

#include "cuda/api/setting_names.hpp"
#include "host/campaign/generation.hpp"
#include "host/hmc/summary.hpp"
#include "host/io/file_listing.hpp"
#include "host/io/hash.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/io/hdf5/packed_measurements.hpp"
#include "host/settings/run_file.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;

/// Other programs have files named settings.toml too.
bool holds_chains(const fs::path& directory) {
  std::error_code unreadable;
  return std::ranges::any_of(fs::directory_iterator(directory, unreadable), [](const fs::directory_entry& entry) {
    return entry.path().filename().string().find(".checkpoint.") != std::string::npos;
  });
}

/// The checksum and the noise id. A rejected trajectory has the links of the one before it, but another noise id.
using FieldKey = std::pair<std::uint64_t, std::uint64_t>;

FieldKey field_key(const Measurement& measurement) { return {measurement.field_checksum, measurement.noise_id}; }

/// The fields that a directory of these measurements has set aside, and has not taken up again.
std::set<FieldKey> set_aside_fields(std::span<const Measurement> measurements) {
  std::map<std::string, std::set<FieldKey>> present;
  for (const Measurement& measurement : measurements)
    present[measurement.result_directory].insert(field_key(measurement));
  std::set<FieldKey> fields;
  for (const auto& [directory, own] : present) {
    for (const fs::path& file : set_aside_in(directory)) {
      try {
        if (const auto key = field_key(read_without_densities(file)); !own.contains(key)) fields.insert(key);
      } catch (const InputError& error) {
        warn({Code::unreadable_replaced, error.what()});
      }
    }
  }
  return fields;
}

ChainBackground background_of(const ChainState& state, const Settings& settings) {
  ChainBackground background{{}, settings.thermalize, state.origin, {}, chain_recipe(settings, state)};
  for (std::size_t n = settings.thermalize; n < state.history.size(); ++n)
    background.line_modes.push_back(state.history[n].line_modes);
  // Checkpoints of version 0.2 and before do not name their start, so its path stands for it.
  if (settings.starts_from_file() && state.origin.checksum == 0)
    background.origin.checksum = stable_hash(settings.start);
  return background;
}

/// What a measurement for the pressure would give on each saved field of a quenched chain: its loops.
void add_saved_fields(std::vector<Measurement>& all, const EnsembleDirectory& ensemble, const ChainState& state,
                      int chain) {
  const Settings& settings = ensemble.settings;
  const Couplings couplings = settings.couplings();
  for (int n = settings.save_every; settings.thermalize + n <= std::ssize(state.history); n += settings.save_every) {
    Measurement& own = all.emplace_back();
    own.extents = couplings.extents;
    own.beta = couplings.beta;
    own.c1 = couplings.c1;
    own.quark = couplings.dynamical().quark;
    own.tadpole = couplings.tadpole;
    own.renormalized_anisotropy = couplings.renormalized_anisotropy;
    own.field_file = ensemble.field(chain, n).string();
    own.position = {state.id, n};
    own.pressure.light.replicas.emplace_back();
    own.field_checksum = stable_hash(fmt::format("{} {}", state.id, n));
    own.gauge = state.history[settings.thermalize + n - 1].gauge;
  }
}

}  // namespace

void HistorySearch::add_measurement(const fs::path& file, const Measurement& measurement) {
  if (!measurement.position) return;
  chains_.insert(measurement.position->chain_id);
  if (const auto pack = pack_that_holds(file)) packs_.insert(*pack);
  const fs::path fields = fs::path(measurement.field_file).parent_path();
  if (!seen_.emplace(file.parent_path(), fields).second) return;
  for (fs::path above = fs::weakly_canonical(fs::absolute(file)); above != above.parent_path();) {
    above = above.parent_path();
    for (const fs::path& candidate : {above, above / fields}) {
      std::error_code unreadable;
      if (fs::exists(candidate / EnsembleDirectory::kSettingsName, unreadable) && holds_chains(candidate)) {
        directories_.insert(fs::canonical(candidate));
      }
    }
  }
}

bool HistorySearch::add_directory(const fs::path& directory) {
  const std::vector<EnsembleDirectory> found = find_ensembles(directory);
  for (const EnsembleDirectory& ensemble : found) directories_.insert(fs::canonical(ensemble.path));
  return !found.empty();
}

std::vector<Measurement> HistorySearch::read_measurements(std::span<const fs::path> paths) {
  std::vector<fs::path> files;
  std::vector<Measurement> found;
  for (const fs::path& path : paths) {
    if (is_input_directory(path)) std::ranges::move(damaged_packs_below(path), std::back_inserter(damaged_packs_));
    if (paths.size() > 1 && is_input_directory(path) && measurements_below(path).empty() && add_directory(path))
      continue;
    for (const fs::path& file : find_measurement_files(path))
      found.push_back(read_without_densities(files.emplace_back(file)));
  }
  const auto replaced = set_aside_fields(found);
  std::vector<Measurement> measurements;
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (replaced.contains(field_key(found[i]))) {
      warn({Code::replaced_measurement, files[i], found[i].field_file});
    } else {
      add_measurement(files_.emplace_back(files[i]), measurements.emplace_back(std::move(found[i])));
    }
  }
  return measurements;
}

std::vector<Measurement> HistorySearch::read_with_quenched_chains(std::span<const fs::path> paths) {
  std::vector<fs::path> measured;
  std::vector<EnsembleDirectory> ensembles;
  for (const fs::path& path : paths) {
    const std::size_t before = ensembles.size();
    if (is_input_directory(path)) std::ranges::move(find_ensembles(path), std::back_inserter(ensembles));
    if (ensembles.size() == before || !measurements_below(path).empty()) measured.push_back(path);
  }
  std::vector<Measurement> all = read_measurements(measured);
  for (const EnsembleDirectory& ensemble : ensembles) {
    directories_.insert(fs::canonical(ensemble.path));
    const QuarkAction quark = ensemble.settings.couplings().quark;
    if (quark.kappa > 0 || quark.dynamical_strange() > 0) {
      const auto is_of_ensemble = [&](const Measurement& m) {
        return may_be_same_ensemble(m.couplings(), ensemble.settings.couplings());
      };
      warn(remark_if(std::ranges::none_of(all, is_of_ensemble), Code::unpaired_ensemble, ensemble.path,
                     "it has quarks, but no measurements; measure it with " + setting_name("pressure")));
      continue;
    }
    const std::vector<ChainState> chains = StoredChains::of(ensemble).chains;
    for (int chain = 0; chain < std::ssize(chains); ++chain) {
      if (chains_.insert(chains[chain].id).second) add_saved_fields(all, ensemble, chains[chain], chain);
    }
  }
  return all;
}

std::vector<StoredChains> HistorySearch::measured_chains() const {
  if (chains_.empty()) return {};
  std::vector<StoredChains> found;
  for (const fs::path& directory : directories_) {
    try {
      StoredChains& stored = found.emplace_back(StoredChains{
          directory_name(directory), read_run_file(directory / EnsembleDirectory::kSettingsName).front(), {}});
      stored.chains.resize(std::max(0, stored.settings.chains));
      for (int chain = 0; chain < stored.settings.chains; ++chain)
        stored.chains[chain] = stored_chain({directory, stored.settings}, chain);
    } catch (const InputError& error) {
      warn({Code::unreadable_histories, directory, error.what()});
    }
  }
  for (const fs::path& pack : packs_) std::ranges::move(chains_in_pack(pack), std::back_inserter(found));
  std::erase_if(found, [&](const StoredChains& stored) {
    return std::ranges::none_of(stored.chains, [&](const ChainState& chain) { return chains_.contains(chain.id); });
  });
  return found;
}

void HistorySearch::fill(AnalysisOptions& options) const {
  if (!damaged_packs_.empty())
    options.doubts.add({Code::damaged_pack, fmt::format("{}", fmt::join(damaged_packs_, "; "))});
  for (const StoredChains& stored : measured_chains()) {
    // The analysis judges forks itself, on the trajectories that it uses.
    Diagnostics doubts;
    const HmcSummary summary = summarize(stored.chains, stored.settings.hmc());
    for (const Diagnostic& warning : summary.warnings.all()) {
      if (warning.severity() == Severity::doubt && warning.code != Code::forked_chains) doubts.add(warning);
    }
    for (const ChainState& state : stored.chains) {
      std::vector<GaugeObservables> history;
      double seconds = 0;
      for (std::size_t n = stored.settings.thermalize; n < state.history.size(); ++n) {
        history.push_back(state.history[n].gauge);
        seconds += state.history[n].seconds;
      }
      // A copy of a directory may have gone on.
      if (!chains_.contains(state.id) || history.size() <= options.trajectories[state.id].size()) continue;
      options.seconds_per_trajectory[state.id] = seconds / static_cast<double>(history.size());
      options.trajectories[state.id] = std::move(history);
      ChainBackground& background = options.backgrounds[state.id] = background_of(state, stored.settings);
      background.doubts = doubts;
      if (background.recipe) background.recipe->algorithm.has_rounded_history = stored.is_rounded;
    }
  }
}

}  // namespace fugacity
