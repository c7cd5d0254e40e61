#include "host/campaign/jobs/field_deletion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <set>
#include <system_error>

#include "cuda/api/setting_names.hpp"
#include "host/io/atomic_file.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/parallel/stop.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;

/// This file holds the name of one field that was deleted. The settings cannot tell, since a later run replaces them.
constexpr const char* kDeletionMark = ".deleted";

/// The user has made links and compressed copies, and has chosen the start files.
bool is_the_users(const fs::path& file, std::span<const EnsembleDirectory> ensembles) {
  std::error_code absent;
  const auto starts_from_it = [&](const EnsembleDirectory& ensemble) {
    return ensemble.settings.starts_from_file() && fs::equivalent(ensemble.settings.start, file, absent);
  };
  return fs::is_symlink(file, absent) || file.extension() == ".gz" || std::ranges::any_of(ensembles, starts_from_it);
}

/// Throws unless the whole result file is sound, stands for the field that lies there now, and survives a power cut.
void require_durable_result(const FieldTask& task) {
  const Measurement stored = read_measurement(task.result_file);
  const GaugeHeader header = read_gauge_header(task.measurement.field_file, stored.extents);
  if (!header.position || header.position != stored.position ||
      is_remade(stored, header.position, header.plaquette.value_or(0)))
    throw InputError(fmt::format("it is not the field that {} stands for", task.result_file.string()));
  sync_directory(task.result_file.parent_path());
}

}  // namespace

void delete_measured_fields(const EnsembleDirectory& ensemble, std::span<const FieldTask> tasks,
                            std::span<const EnsembleDirectory> ensembles) {
  for (const FieldTask& task : tasks) {
    if (stop_requested()) return;
    const fs::path file = task.measurement.field_file;
    if (!fs::exists(file) || !task.is_finished() || is_the_users(file, ensembles)) continue;
    try {
      require_durable_result(task);
      // Writing the mark also syncs the name of the directory of the results.
      if (!lacks_deleted_fields(ensemble.path))
        write_atomically(ensemble.path / kDeletionMark, file.filename().string() + '\n');
      fs::remove(file);
    } catch (const std::runtime_error& error) {
      warn({Code::field_not_deleted, file, error.what()});
    }
  }
}

bool lacks_deleted_fields(const fs::path& directory) {
  std::string name;
  std::ifstream(directory / kDeletionMark) >> name;
  return !name.empty() && !fs::exists(directory / name) && !fs::exists(directory / (name + ".gz"));
}

void refuse_deleted_fields(const GaugeSearchResult& found, std::span<const fs::path> inputs) {
  const std::set<fs::path> named(inputs.begin(), inputs.end());
  std::set<fs::path> searched;
  for (const auto* const files : {&found.fields, &found.passed_over}) {
    for (const fs::path& file : *files) {
      if (!named.contains(file)) searched.insert(file.parent_path());
    }
  }
  const auto thinned = std::ranges::find_if(searched, lacks_deleted_fields);
  if (thinned == searched.end()) return;
  throw InputError(
      fmt::format("the fields of {} were deleted by {}. To measure the few that are left, name their files. The "
                  "run makes all of them again in another directory",
                  thinned->string(), setting_name("delete-fields")));
}

}  // namespace fugacity
