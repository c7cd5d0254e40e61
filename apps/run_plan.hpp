// What `run --dry-run` prints.
#pragma once

#include <span>

#include "apps/command.hpp"
#include "host/campaign/ensemble_directory.hpp"
#include "host/campaign/team.hpp"

namespace fugacity::apps {

Output run_plan(std::span<const EnsembleDirectory> ensembles, const Team& team);

}  // namespace fugacity::apps
