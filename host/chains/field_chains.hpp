// Which configurations there are, in which Markov chains and in what order. `measure` and `analyze` both ask here.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/diagnostics/diagnostics.hpp"
#include "host/model/measurement.hpp"

namespace fugacity {

/// One step of a chain.
struct ChainEntry {
  /// All measured fields that stand for this step, never none. Those of this chain come before copies.
  std::vector<std::size_t> fields;
  std::int64_t number = 0;  ///< The trajectory, or the rank in a chain without numbers.
  std::string file{};
  int repeat = 0;  ///< How many entries before it have the same links, after rejected trajectories.
};

enum class Numbering { position, headers, names, none };
constexpr auto vocabulary(Numbering /*any*/) {
  return Vocabulary<4>{"numbering", {"position", "headers", "names", "none"}};
}

struct FieldChain {
  std::string name;
  Numbering numbering = Numbering::none;  ///< `position` for a chain of this program.
  std::vector<ChainEntry> entries{};
  std::string pattern{};  ///< The pattern of the file names, as NumberedName::family.

  [[nodiscard]] bool is_own() const { return numbering == Numbering::position; }
};

/// Puts every field into exactly one entry, and needs of a Measurement only what describes the field.
/// Outside chains come first, by name, and then our own, by id. Equal links count again only as the next number of one
/// chain. Otherwise they are copies, which go to our own chain, or else to the longest one that has them.
std::vector<FieldChain> arrange_chains(std::span<const Measurement> fields);

/// Names the first of the steps between `numbers` that are longer than `usual`, and counts them.
Remark gap_note(std::span<const std::int64_t> numbers, std::span<const std::string> files, std::int64_t usual);

/// Gaps in a chain of outside fields, and different fields under one number.
Diagnostics numbering_notes(const FieldChain& chain);

/// Says if chains of outside fields look like pieces of one.
Remark division_note(std::span<const FieldChain> chains);

}  // namespace fugacity
