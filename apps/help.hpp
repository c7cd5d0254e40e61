// The shape of --help.
#pragma once

#include "apps/command.hpp"

namespace fugacity::apps {

/// Puts the options under headings by their topic, if there are many.
void group_options(CLI::App& command);

/// The footer for these arguments. Their paths data/… become those of the installation, so that it works anywhere.
std::string example_text(const std::string& arguments);

}  // namespace fugacity::apps
