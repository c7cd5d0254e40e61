// Runs Markov chains into their directories, from wherever they stand.
#pragma once

#include <list>
#include <span>
#include <vector>

#include "cuda/api/memory_needs.hpp"
#include "host/campaign/ensemble_directory.hpp"
#include "host/hmc/checkpoint.hpp"
#include "host/parallel/claims.hpp"
#include "host/parallel/team.hpp"

namespace fugacity {

struct ChainTask {
  const EnsembleDirectory* ensemble;
  int chain;
};

/// The shard's part of all chains of all ensembles.
std::vector<ChainTask> chain_tasks(std::span<const EnsembleDirectory> ensembles, Shard shard);

/// The bytes that one chain needs on its device.
double generation_memory(const Settings& settings);

/// Throws InputError unless the settings are valid and agree with the directory, the start file is sound, and the
/// work fields fit on each local device. Writes nothing.
void check_generation(const EnsembleDirectory& ensemble, Scope scope, const Team& team);

/// The chain that needs most memory, which decides how many run side by side.
struct LargestChain {
  Extents extents{};
  double bytes = 0;  ///< Its generation_memory.

  explicit LargestChain(std::span<const ChainTask> tasks);
  /// How many such chains suit the GPU and fit into its memory, which may be none.
  [[nodiscard]] int suiting(const Device& gpu, int gpus_on_host) const;
  /// Throws InputError unless so many fit. `chains_per_gpu` is what the user has asked for, or 0.
  void require_room(const Device& device, EngineCount chains, int chains_per_gpu) const;
};

/// A team with `chains_per_gpu` workers on each GPU. For 0 it has as many as suit the GPU and fit into its memory.
/// Throws InputError if the chains that would run side by side do not fit.
Team team_for_chains(const Team& team, std::span<const ChainTask> tasks, int chains_per_gpu);

/// Throws InputError if a chain has another's checkpoint, or would overwrite another's field.
void check_chains(std::span<const ChainTask> tasks);

/// Calls check_chains, claims the chains for this job, and stores the settings of their ensembles. Keep the result
/// while working.
std::list<Claims> claim_chains(std::span<const ChainTask> tasks, Scope scope);

/// Returns whether all chains have reached their length; false after a request to stop.
/// If a chain fails, the others run to their end before ComputationError is thrown. A device that fails
/// gets no further chain.
bool generate(std::span<const ChainTask> tasks, const Team& whole_team);

/// Like `generate`, but chain i pauses at trajectory `stops[i]`, which is its last or one whose field is saved. A chain
/// of this rank that fails adds its message to `failures`, and stays short of its stop.
bool generate_until(std::span<const ChainTask> tasks, std::span<const int> stops, const Team& whole_team,
                    std::vector<std::string>& failures);
/// Throws ComputationError if there are any.
void throw_chain_failures(std::span<const std::string> failures);

/// A chain as its checkpoint has it, with an empty history if there is none.
/// Throws InputError if there are checkpoints, but no sound one, or if it belongs to another chain.
ChainState stored_chain(const EnsembleDirectory& ensemble, int chain);
/// The stored_chain of each chain. A chain without a sound checkpoint gets a warning and an empty history.
std::vector<ChainState> stored_chains(const EnsembleDirectory& ensemble);
std::vector<DamagedCheckpoint> damaged_checkpoints(const EnsembleDirectory& ensemble);

}  // namespace fugacity
