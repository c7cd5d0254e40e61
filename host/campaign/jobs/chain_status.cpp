#include "host/campaign/jobs/chain_status.hpp"

#include "host/campaign/generation.hpp"
#include "host/hmc/step_tuning.hpp"

namespace fugacity {

ChainStatus::ChainStatus(const EnsembleDirectory& directory) : ChainStatus(directory, stored_chains(directory)) {}

ChainStatus::ChainStatus(EnsembleDirectory directory, std::span<const ChainState> chains)
    : ensemble(std::move(directory)), summary(summarize(chains, ensemble.settings.hmc())) {
  const Settings& settings = ensemble.settings;
  const Extents extents = settings.couplings().extents;
  tuned = recorded_settings(ensemble.continued_settings().hmc(), extents, summary.last);
  planned = std::int64_t{settings.chains} * settings.trajectories.value_or(0);
  for (int chain = 0; chain < std::ssize(chains); ++chain) {
    const std::vector<TrajectoryRecord>& history = chains[chain].history;
    const int reached = static_cast<int>(history.size()) - settings.thermalize;
    thermalized += std::min<std::int64_t>(std::ssize(history), settings.thermalize);
    for (int trajectory = reached; trajectory >= 0 && !last_field; --trajectory) {
      if (const auto file = ensemble.stored_field(chain, trajectory); exists(file)) last_field = file;
    }
    const std::optional<RationalPlan> plan = reached > 0 ? rational_plan(tuned, extents, history) : std::nullopt;
    if (!plan) continue;
    SpectralRange met;
    for (const TrajectoryRecord& record : std::span(history).last(reached)) met = met.joined(record.spectrum);
    rational.emplace_back(met, *plan);
  }
}

}  // namespace fugacity
