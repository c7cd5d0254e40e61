#include "host/campaign/stored_histories.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/campaign/generation.hpp"
#include "host/parallel/progress.hpp"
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

}  // namespace

void HistorySearch::add_measurement(const fs::path& file, const Measurement& measurement) {
  if (!measurement.position) return;
  chains_.insert(measurement.position->chain_id);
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

void HistorySearch::fill(AnalysisOptions& options) const {
  if (chains_.empty()) return;
  for (const fs::path& directory : directories_) {
    try {
      const EnsembleDirectory ensemble{directory, read_run_file(directory / EnsembleDirectory::kSettingsName).front()};
      for (int chain = 0; chain < ensemble.settings.chains; ++chain) {
        const ChainState state = stored_chain(ensemble, chain);
        std::vector<GaugeObservables> history;
        double seconds = 0;
        for (std::size_t n = ensemble.settings.thermalize; n < state.history.size(); ++n) {
          history.push_back(state.history[n].gauge);
          seconds += state.history[n].seconds;
        }
        // A copy of a directory may have gone on.
        if (!chains_.contains(state.id) || history.size() <= options.trajectories[state.id].size()) continue;
        options.seconds_per_trajectory[state.id] = seconds / static_cast<double>(history.size());
        options.trajectories[state.id] = std::move(history);
      }
    } catch (const InputError& error) {
      notify(fmt::format("warning: the errors do without the histories in {}: {}", directory.string(), error.what()));
    }
  }
}

}  // namespace fugacity
