// The files of one ensemble: its settings, and the checkpoints and saved fields of its chains.
#pragma once

#include <filesystem>
#include <vector>

#include "host/settings/settings.hpp"

namespace fugacity {

struct EnsembleDirectory {
  static constexpr const char* kSettingsName = "settings.toml";

  std::filesystem::path path;
  Settings settings;

  [[nodiscard]] std::filesystem::path checkpoint(int chain) const;
  /// The path of a saved field. `trajectory` counts from the end of thermalisation.
  [[nodiscard]] std::filesystem::path field(int chain, int trajectory) const;
  /// The path of `field`, or of its gzipped copy if only that is there.
  [[nodiscard]] std::filesystem::path stored_field(int chain, int trajectory) const;
  /// The chain and trajectory for which `file` is the saved field or its gzipped copy, if any.
  [[nodiscard]] std::optional<std::pair<int, int>> place_of(const std::filesystem::path& file) const;
  [[nodiscard]] std::filesystem::path measurements() const { return path / "measurements"; }

  /// The settings in the directory's settings.toml. Empty if the directory has not been begun.
  [[nodiscard]] std::optional<Settings> stored_settings() const;
  /// `settings`, with the former defaults pinned that the directory has stored in place of automatic choices.
  [[nodiscard]] Settings continued_settings() const;
  /// Takes over the stored renormalised anisotropy, unless `settings` has one. Warns if that replaces another.
  void adopt_renormalized_anisotropy();
  /// Throws InputError, with the differences, if the directory was begun with other values of fixed settings.
  /// The place of a start file does not count.
  void check_against_stored(Scope scope) const;
  /// Calls check_against_stored, and stores the settings in `scope` with their defaults filled in.
  void store_settings(Scope scope) const;
};

/// One subdirectory of `root` per ensemble. Throws InputError if a name is unusable or occurs twice.
std::vector<EnsembleDirectory> scan_directories(const std::filesystem::path& root,
                                                const std::vector<Settings>& ensembles);

/// A scan may gain ensembles or leave some out. If it does both, its couplings were changed: that throws InputError.
void check_scan(const std::filesystem::path& root, const std::vector<EnsembleDirectory>& scan);

/// The ensembles that have been begun in or below `root`, with their stored settings.
std::vector<EnsembleDirectory> find_ensembles(const std::filesystem::path& root);

}  // namespace fugacity
