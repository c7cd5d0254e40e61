// The provenance of the jobs that analyse nothing.
#pragma once

#include "host/campaign/ensemble_directory.hpp"
#include "host/campaign/jobs/measure.hpp"
#include "host/provenance/provenance.hpp"

namespace fugacity {

/// That of `generate`, and of a `run` that has no analysis yet: the chains in these directories.
Provenance generation_provenance(std::span<const EnsembleDirectory> directories);

/// That of `measure`: the gauge fields of its shard, and how they were measured.
Provenance provenance_of(const MeasureRequest& request, const Measured& measured);

/// That of `pack`: the measurements in or below these paths, and the histories of their chains.
Provenance stored_provenance(std::span<const std::filesystem::path> paths);

}  // namespace fugacity
