// The inputs of a job, each with a checksum.
#pragma once

#include <cstdint>
#include <filesystem>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "host/model/measurement.hpp"

namespace fugacity {

struct InputRecord {
  std::string role;  ///< What it was read for, such as "measurements" or "temperatures".
  std::string path;  ///< As the user gave it. Empty for the histories, which the program finds itself.
  std::uint64_t checksum = 0;
  std::size_t count =
      0;  ///< The measurements, fields or chains behind the checksum. 0 for a file that is hashed whole.
};

using Inputs = std::vector<InputRecord>;

/// A table or a run file, with the XXH64 of its bytes. Throws InputError if it cannot be read.
InputRecord file_input(std::string role, const std::filesystem::path& file);

/// One record for many items. Its checksum depends neither on their order nor on repeats.
InputRecord joint_input(std::string role, std::string path, const std::set<std::uint64_t>& checksums);

/// A hash of a measurement's couplings, field, seed and results. It leaves out paths, timings, the device, the version
/// and the densities, so it is the same after a move, in a pack, and for any repetition that gives the same numbers.
std::uint64_t content_checksum(const Measurement& measurement);

/// A file that was found in or below one of the user's paths.
struct FoundFile {
  std::filesystem::path file;
  std::uint64_t checksum = 0;
};

/// One record for each of the user's `paths` that holds any of the files. Files that are named singly beside others of
/// their directory count as that directory, so that a shell's pattern for thousands of files gives one record.
Inputs inputs_below(const std::string& role, std::span<const std::filesystem::path> paths,
                    std::span<const FoundFile> files);

/// The records of inputs_below for measurements, of which the first were read from `files`. Any others stem from the
/// history of a quenched chain, and lie where its fields do.
Inputs measurement_inputs(std::span<const std::filesystem::path> paths, std::span<const std::filesystem::path> files,
                          std::span<const Measurement> measurements);

}  // namespace fugacity
