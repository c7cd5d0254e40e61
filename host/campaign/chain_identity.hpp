// What makes a Markov chain the one it is: its settings, and the content of its start file but not that file's place.
#pragma once

#include <cstdint>

#include "host/campaign/ensemble_directory.hpp"

namespace fugacity {

/// Chains that differ in anything share no random numbers. `start_checksum` is 0 without a start file.
std::uint64_t chain_id(const Settings& settings, int chain, std::uint64_t start_checksum);

/// Throws InputError if the start file holds another field than the directory was begun with, or if it is needed and
/// cannot be read. The other fixed settings must have been checked.
void check_start_file(const EnsembleDirectory& ensemble);

}  // namespace fugacity
