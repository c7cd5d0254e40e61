// The options of an analysis, for `analyze`, `report` and `run`.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "apps/command.hpp"
#include "host/analysis/analysis.hpp"

namespace fugacity::apps {

struct AnalysisRequest {
  std::vector<std::filesystem::path> paths;
  AnalysisOptions options{.mus = {0.2, 0.4, 0.5, 0.6, 0.8, 1.0, 1.2}};  ///< Where the paper gives results.
  std::string phase_fit = "moments";
  std::optional<std::filesystem::path> temperatures;

  void add_to(CLI::App& command);
  /// Those that bear on meson masses.
  void add_sampling_options(CLI::App& command);
  /// Reads and analyses the measurement files in or below `paths`.
  [[nodiscard]] std::vector<EnsembleResult> results() const;
};

}  // namespace fugacity::apps
