// Finds the every-trajectory histories of measured chains in their checkpoints.
#pragma once

#include <filesystem>
#include <set>
#include <span>

#include "host/analysis/analysis.hpp"

namespace fugacity {

/// The directories that may hold the chain of this measurement: those above its file, and that of its gauge field.
/// A field's relative path is tried from each directory above the file, so the working directory does not matter.
class HistorySearch {
 public:
  void add_measurement(const std::filesystem::path& file, const Measurement& measurement);
  /// All ensembles in or below the directory. Returns whether there are any.
  bool add_directory(const std::filesystem::path& directory);

  /// Gives the options the histories and times of the chains that were measured. A checkpoint that cannot be read gives
  /// a warning.
  void fill(AnalysisOptions& options) const;

 private:
  std::set<std::pair<std::filesystem::path, std::filesystem::path>> seen_;
  std::set<std::filesystem::path> directories_;
  std::set<std::uint64_t> chains_;
};

}  // namespace fugacity
