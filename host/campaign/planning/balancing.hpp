// Gives the ensembles of a run their Polyakov-line speed, spacing of measurements and noise: those that a directory has
// stored, or else the best.
#pragma once

#include "host/campaign/ensemble_directory.hpp"
#include "host/campaign/planning/balance.hpp"
#include "host/parallel/team.hpp"

namespace fugacity {

/// Takes over the stored spacing and noise where the user gives none.
void adopt_balance(EnsembleDirectory& ensemble);

/// A long run at finite temperature begins with faster Polyakov lines, unless the user has chosen their speed or the
/// steps.
void choose_line_speed(EnsembleDirectory& ensemble);

/// What neither the user nor the directory has fixed. Nothing, if the run is too short to be worth a pilot.
Freedom freedom_of(const EnsembleDirectory& ensemble);

/// Runs the pilots of the shard's ensembles, and changes and stores their settings. Returns false if it was stopped.
bool balance_ensembles(std::span<EnsembleDirectory> ensembles, Shard shard, const Team& team);

}  // namespace fugacity
