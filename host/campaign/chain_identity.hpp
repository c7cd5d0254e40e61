// What makes a Markov chain the one it is: its settings, and the content of its start file but not that file's place.
#pragma once

#include <cstdint>
#include <span>

#include "host/campaign/ensemble_directory.hpp"
#include "host/hmc/chain.hpp"

namespace fugacity {

/// The id that keys a chain's random numbers. Chains that differ in anything share no random numbers. `start_checksum`
/// is 0 without a start file.
std::uint64_t chain_id(const Settings& settings, int chain, std::uint64_t start_checksum);

/// Throws InputError if the start file holds another field than the directory was begun with, or if it is needed and
/// cannot be read. The other fixed settings must have been checked.
void check_start_file(const EnsembleDirectory& ensemble);

/// Throws InputError if the checkpoint of this chain is not one that the ensemble's settings have made.
void check_stored_chain(const EnsembleDirectory& ensemble, int chain, const ChainState& state);

/// Throws InputError if one of these chains has another's checkpoint, or if a file that it has yet to write holds a
/// field of another chain or program.
void check_chains(const EnsembleDirectory& ensemble, std::span<const int> chains);

}  // namespace fugacity
