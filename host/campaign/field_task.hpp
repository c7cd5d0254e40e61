// One configuration to measure: where it is, what is wanted, and what an earlier run has already stored.
#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "host/campaign/generation.hpp"
#include "host/measure/measurement.hpp"

namespace fugacity {

struct FieldTask {
  std::filesystem::path result_file;
  TracePlan plan;
  Measurement measurement;  ///< With the replicas that exist so far.
  CorrelatorPlan correlators{};

  [[nodiscard]] std::int64_t solves_left() const;
  [[nodiscard]] bool is_finished() const;
  /// Throws InputError if the gauge file has been replaced by another field.
  void check_field(const std::optional<ChainPosition>& position, std::uint64_t checksum) const;
};

/// The shard's part of the gauge files in or below `inputs`, each verified.
/// Couplings that `settings` lacks are taken from the files. Throws InputError if a stored result does not match.
std::vector<FieldTask> tasks_for_files(std::span<const std::filesystem::path> inputs, const Settings& settings,
                                       const std::filesystem::path& output, Shard shard);

/// Every `save_every`-th field that the chain has reached. No field is read.
std::vector<FieldTask> tasks_for_chain(const EnsembleDirectory& ensemble, int chain, const ChainState& state);

}  // namespace fugacity
