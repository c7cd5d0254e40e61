// The stages in which `run --target-error` extends its ensembles.
#pragma once

#include <span>
#include <vector>

#include "host/campaign/ensemble_directory.hpp"
#include "host/parallel/team.hpp"

namespace fugacity::apps {

/// Without `trajectories`, a target brings the length of a first stage.
void give_first_stage(Settings& settings);

/// Throws InputError for a target that this ensemble and this shard cannot aim at.
void check_targets(const Settings& settings, Shard shard);

/// The length of the next stage for the chains of an ensemble whose measurements are complete, if there is one.
/// `first` is that of its first stage.
std::optional<int> stage_after(const EnsembleDirectory& ensemble, int first);

}  // namespace fugacity::apps
