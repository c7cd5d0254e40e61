// The lines of constant physics that the ensembles of a run are going to form, before any of them exists.
#pragma once

#include <filesystem>
#include <optional>
#include <span>

#include "host/analysis/results.hpp"
#include "host/analysis/thermodynamics/thermodynamic_options.hpp"
#include "host/settings/settings.hpp"

namespace fugacity {

/// Results that hold no data, but all by which pair_into_lines sorts the ensembles. Throws InputError if the table of
/// temperatures cannot be read, or matches no ensemble.
std::vector<EnsembleResult> expected_results(std::span<const Settings> ensembles,
                                             const std::optional<std::filesystem::path>& temperatures);

/// Throws InputError if the ensembles will form no line, or will lack what the options need. `results` are their
/// expected_results, and `given_option` names an option of the integral method that the user has given.
void check_planned_lines(std::span<const Settings> ensembles, std::span<const EnsembleResult> results,
                         const std::string& given_option, const ThermodynamicOptions& options);

}  // namespace fugacity
