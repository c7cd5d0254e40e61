// The state of a chain on disk. docs/files.md gives the layout.
#pragma once

#include <filesystem>
#include <optional>

#include "host/hmc/chain.hpp"
#include "host/io/hdf5/hdf5.hpp"

namespace fugacity {

struct Checkpoint {
  ChainState state;
  GaugeField field;
  std::string
      action{};  ///< The couplings as text, for an action that needs_new_format. The chain's id vouches for them.
};

/// All of a checkpoint but its links.
hdf5::Group encode_chain(const ChainState& state);
ChainState decode_chain(const hdf5::Group& root);

/// Writes a checkpoint. The file that it replaces is kept beside it as a spare.
void write_checkpoint(const std::filesystem::path& file, const Checkpoint& checkpoint);

struct FoundCheckpoint {
  std::optional<Checkpoint> checkpoint;  ///< Empty if the chain has none yet.
  std::string damage;                    ///< Why the spare was taken, if the newest one is damaged.
};

/// Reads the newest sound checkpoint. Throws InputError if there are checkpoints, but no sound one.
FoundCheckpoint find_checkpoint(const std::filesystem::path& file);

/// Whether the file or its spare exists.
bool has_checkpoint(const std::filesystem::path& file);

struct DamagedCheckpoint {
  std::filesystem::path file;
  std::string description;  ///< The file, the fault, and what follows for the chain.
  bool stops_chain = false;
};

/// The damaged ones among a checkpoint and its spare. Their chain may be running.
std::vector<DamagedCheckpoint> damaged_checkpoints(const std::filesystem::path& file);

/// Renames a damaged newest checkpoint, so that it neither replaces the spare nor is lost.
void set_aside_checkpoint(const std::filesystem::path& file);

}  // namespace fugacity
