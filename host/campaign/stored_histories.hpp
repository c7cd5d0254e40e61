// Finds the every-trajectory histories of measured chains in their checkpoints, or in packs.
#pragma once

#include <filesystem>
#include <set>
#include <span>

#include "host/analysis/results.hpp"
#include "host/campaign/stored_chains.hpp"

namespace fugacity {

/// A measurement's chain may lie in its pack, in a directory above its file, or in that of its gauge field.
/// A field's relative path is tried from each directory above the file, so the working directory does not matter.
class HistorySearch {
 public:
  /// Reads the measurements in or below each path. Beside others, a directory of fields may be given for its chains
  /// alone. It leaves out what one of the directories has set aside as replaced.
  std::vector<Measurement> read_measurements(std::span<const std::filesystem::path> paths);
  /// As read_measurements. A quenched chain without measurements adds the loops of its saved fields, from its history.
  std::vector<Measurement> read_with_quenched_chains(std::span<const std::filesystem::path> paths);

  /// The files from which the measurements were read.
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }
  /// The faults of the files in the searched directories that may be packs, and cannot be read.
  [[nodiscard]] const std::vector<std::string>& damaged_packs() const { return damaged_packs_; }
  /// The ensembles with a chain that was measured. Damage gives a warning in a directory, and InputError in a pack.
  [[nodiscard]] std::vector<StoredChains> measured_chains() const;
  /// Gives the options all that is known of the measured chains, and a doubt for damaged packs.
  void fill(AnalysisOptions& options) const;

 private:
  void add_measurement(const std::filesystem::path& file, const Measurement& measurement);
  /// Adds all ensembles in or below the directory. Returns whether there are any.
  bool add_directory(const std::filesystem::path& directory);

  std::vector<std::filesystem::path> files_;
  std::vector<std::string> damaged_packs_;
  std::set<std::filesystem::path> packs_;
  std::set<std::pair<std::filesystem::path, std::filesystem::path>> seen_;
  std::set<std::filesystem::path> directories_;
  std::set<std::uint64_t> chains_;
};

}  // namespace fugacity
