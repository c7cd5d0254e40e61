// Deletes the gauge fields that a run has measured, and recognises the directories that have lost fields in this way.
#pragma once

#include <filesystem>
#include <span>

#include "host/campaign/field_task.hpp"
#include "host/io/gauge/gauge_file.hpp"

namespace fugacity {

/// Deletes the field of each finished task, if it is the plain file that the chain wrote and if its result can be read
/// back from the disk. The tasks must show what is stored now. No start file of the run's `ensembles` is deleted.
void delete_measured_fields(const EnsembleDirectory& ensemble, std::span<const FieldTask> tasks,
                            std::span<const EnsembleDirectory> ensembles);

/// Whether delete_measured_fields has been at work in the directory of an ensemble, and the fields are not back.
bool lacks_deleted_fields(const std::filesystem::path& directory);

/// Throws InputError if the search of `inputs` has entered such a directory, where it has found only what is left.
void refuse_deleted_fields(const GaugeSearchResult& found, std::span<const std::filesystem::path> inputs);

}  // namespace fugacity
