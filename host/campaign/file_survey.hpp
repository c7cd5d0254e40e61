// What `measure` finds among its arguments, and what remains to be done for it.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/campaign/field_task.hpp"
#include "host/campaign/stored_results.hpp"
#include "host/chains/field_chains.hpp"
#include "host/io/gauge/gauge_file.hpp"

namespace fugacity {

/// What the user says about outside fields (those that another program made), and how they are read.
struct SurveyOptions {
  std::optional<double> c1{};
  std::optional<std::string> chain{};  ///< All outside fields form the chain of this name. "auto" undoes that.
  bool ignores_header_numbers = false;
  bool is_one_ensemble = false;

  int readers = 1;            ///< Threads that verify files.
  bool keeps_fields = false;  ///< New tasks get their verified fields, while host memory is plentiful.

  /// The input file of the openQCD or openQCD-FASTSUM run that made the fields. It gives their action.
  std::optional<std::filesystem::path> openqcd_input{};
};

struct FileSurvey {
  std::size_t files = 0;
  std::vector<std::filesystem::path> passed_over;
  /// The chains with a field at hand, that is, among the arguments. They include what was measured earlier; their
  /// `fields` mean nothing here.
  std::vector<FieldChain> chains;
  std::size_t configurations = 0;  ///< The configurations at hand, in all shards.
  std::size_t repeats = 0;         ///< How many of them repeat the links of the one before.
  Diagnostics notes;

  std::vector<FieldTask> tasks;       ///< The shard's tasks, in the order of the arguments.
  std::vector<StoredResult> updates;  ///< For update_stored_results, before the tasks are done.
};

/// Verifies every gauge file in or below `inputs`, and writes nothing. Couplings that `settings` lacks are taken from
/// the files. Throws InputError if a stored result does not match, or if the files are evidently not one ensemble.
FileSurvey survey_files(std::span<const std::filesystem::path> inputs, const Settings& settings,
                        const std::filesystem::path& output, Shard shard, const SurveyOptions& options);
/// Like survey_files, after the search.
FileSurvey survey_found_files(GaugeSearchResult found, const Settings& settings, const std::filesystem::path& output,
                              Shard shard, const SurveyOptions& options);

/// Writes the survey's updates to the stored results, once all ranks have made their surveys.
void apply_survey(const FileSurvey& survey);

}  // namespace fugacity
