// The state of an ensemble's chains as JSON and as text, for `generate`, `run` and `status`.
#pragma once

#include "apps/command.hpp"
#include "host/campaign/ensemble_directory.hpp"

namespace fugacity::apps {

Output hmc_output(const EnsembleDirectory& ensemble);

}  // namespace fugacity::apps
