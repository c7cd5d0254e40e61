// The options of an analysis, for `analyze`, `report` and `run`.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "apps/command.hpp"
#include "host/analysis/results.hpp"

namespace fugacity::apps {

struct AnalysisRequest {
  std::vector<std::filesystem::path> paths;
  AnalysisOptions options{.mus = {0.2, 0.4, 0.5, 0.6, 0.8, 1.0, 1.2}};  ///< Where the paper gives results.
  std::optional<std::filesystem::path> temperatures;
  const CLI::App* flags = nullptr;  ///< The command that `add_to` has given all options.

  void add_to(CLI::App& command);
  /// Only those that bear on all errors, and this one of an observable.
  void add_sampling_options(CLI::App& command, std::string_view with);
  /// Reads and analyses the measurement files in or below `paths`.
  [[nodiscard]] std::vector<EnsembleResult> results() const;
};

/// --full and --samples.
struct Verbosity {
  bool is_full = false;
  bool with_samples = false;  ///< The analysis must then keep them.

  void add_to(CLI::App& command);
};

Output analysis_output(std::span<const EnsembleResult> results, Verbosity verbosity = {});

}  // namespace fugacity::apps
