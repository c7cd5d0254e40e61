// The report: results first, then run health. docs/running.md describes it.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "host/campaign/stored_chains.hpp"
#include "host/output/report/scale_pages.hpp"

namespace fugacity {

/// Writes index.html, figures/ and tables/ into `output`. `directories` and `packed` supply the Markov chains, and may
/// be empty.
WrittenReport write_report(const std::filesystem::path& output, const std::string& title, const Analysis& analysis,
                           std::span<const EnsembleDirectory> directories = {},
                           std::span<const StoredChains> packed = {}, const FigureOptions& options = {});

/// Throws InputError unless the installed tables that a report reads are there.
void check_report_data();

/// As in version 0.2, from the results of the ensembles alone. released/ defines it.
WrittenReport write_report(const std::filesystem::path& output, const std::string& title,
                           std::span<const EnsembleResult> results, std::span<const EnsembleDirectory> directories,
                           const ScaleTables& tables = {}, std::span<const StoredChains> packed = {});

}  // namespace fugacity
