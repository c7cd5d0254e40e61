// `fugacity generate`: gauge fields by hybrid Monte Carlo.
#include <memory>

#include "apps/hmc_output.hpp"
#include "apps/options.hpp"
#include "host/campaign/generation.hpp"
#include "host/parallel/progress.hpp"
#include "host/planning/balancing.hpp"

namespace fugacity::apps {

Job define_generate(CLI::App& command) {
  const auto options = std::make_shared<CampaignOptions>();
  options->add_to(command, Scope::generate);
  return [options] {
    EnsembleDirectory ensemble{options->output, with_assignments({}, options->flags)};
    adopt_balance(ensemble);
    question_kappa(ensemble.settings);
    question_idle_settings(std::array{with_assignments({}, options->flags)}, options->flags);
    const auto tasks = chain_tasks({&ensemble, 1}, Shard::parse(options->shard));
    const Team team = options->begin();
    check_generation(ensemble, Scope::generate, team);
    const Team chain_team = team_for_chains(team, tasks, options->chains_per_gpu);
    const auto claims = claim_chains(tasks, Scope::generate);
    const bool finished = [&] {
      const JobProgress progress(options->output, Shard::parse(options->shard).index);
      return generate(tasks, chain_team);
    }();
    Output output = hmc_output(ensemble);
    note_completion(output, finished);
    return output;
  };
}

}  // namespace fugacity::apps
