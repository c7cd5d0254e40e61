// All subcommands behind one list of words, for the program and for the Python module.
#pragma once

#include <string>
#include <vector>

#include "host/output/formats/record_output.hpp"

namespace fugacity::apps {

/// Runs a subcommand, and returns its JSON. Throws InputError for words that it does not take.
Json run_command(const std::vector<std::string>& words);

/// Runs a subcommand, and prints its result or its failure. Returns the exit status.
int run_program(const std::vector<std::string>& words);

}  // namespace fugacity::apps
