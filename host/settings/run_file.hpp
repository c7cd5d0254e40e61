// Run files in TOML: settings at the top, and one [[ensemble]] table for each point of a scan.
#pragma once

#include <filesystem>
#include <vector>

#include "host/settings/settings.hpp"

namespace fugacity {

/// One Settings for each ensemble and each imaginary chemical potential θ = μ_I/T. A table overrides the top of the
/// file, and `flags` override both. Throws InputError with the file and line of a mistake.
std::vector<Settings> read_run_file(const std::filesystem::path& file, const Assignments& flags = {});

/// The ensembles of flags without a run file: one for each θ.
std::vector<Settings> ensembles_of(const Assignments& flags);

/// What an ensemble's name gets for its θ.
std::string theta_suffix(double theta);

/// A run file with every setting in `scope` that has a value.
std::string as_run_file(const Settings& settings, Scope scope);

/// The settings of such a text. `origin` is for messages.
Settings from_run_text(const std::string& text, const std::string& origin);

}  // namespace fugacity
