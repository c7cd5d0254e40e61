// What `run --dry-run` and `measure --dry-run` print.
#pragma once

#include <span>

#include "apps/command.hpp"
#include "host/campaign/ensemble_directory.hpp"
#include "host/campaign/field_task.hpp"
#include "host/parallel/team.hpp"

namespace fugacity::apps {

Output run_plan(std::span<const EnsembleDirectory> ensembles, const Team& team_of_chains, const Team& team);
Output measure_plan(std::span<const FieldTask> tasks, const Team& team);

}  // namespace fugacity::apps
