// The shape of --help, and the hints for a command line that did not parse. misspelling.cpp defines those.
#pragma once

#include "apps/command.hpp"

namespace fugacity::apps {

/// Puts the options under headings by their topic, if there are many.
void group_options(CLI::App& command);

/// The footer of --help: an example with these arguments. Paths data/… become those of the installation, so that the
/// example works anywhere.
std::string example_text(const std::string& arguments);

/// The names of the subcommands directly below `parent`.
std::vector<std::string> command_names(const CLI::App& parent);

/// An error message that names the first of the words that is no known command or option, and the nearest one that is.
/// Empty if all are known.
std::optional<std::string> misspelling(const CLI::App& program, const std::vector<std::string>& words);

}  // namespace fugacity::apps
