// Finds the slip in a command line that did not parse.
#pragma once

#include <CLI/CLI.hpp>

#include <optional>
#include <string>
#include <vector>

namespace fugacity::apps {

/// Names the first of the words that is no known command or option, and the nearest one that is.
std::optional<std::string> misspelling(const CLI::App& program, const std::vector<std::string>& words);

}  // namespace fugacity::apps
