// What the names of gauge files tell: which belong together, and how they are numbered.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace fugacity {

/// The last part of the path, without .gz, .bz2, .xz or .zst.
std::string uncompressed_name(const std::filesystem::path& file);

/// The uncompressed name with each run of digits as one 0, so that lat.90 and lat.100 are alike.
std::string name_skeleton(const std::filesystem::path& file);

struct NumberedName {
  std::string family;  ///< The name with * for its counter, and without the extension of a format: "runr1n*".
  std::optional<std::int64_t> number{};
};

/// Finds the counter in each of the uncompressed names of one directory. Of the numbers that vary between names of one
/// shape it is one that is marked as a counter (n12, cfg_12, a final .12), or else the one with most values that is not
/// marked as a coupling or a stream. Names without a counter have the family "*" and no number. A family has ? where a
/// date, a job number or a hash changes along the chain.
std::vector<NumberedName> number_names(std::span<const std::string> names);

/// The lower median of the positive steps between rising numbers, or 0 if there is none.
std::int64_t usual_step(std::span<const std::int64_t> numbers);

/// The digits of β, K and the masses in a name such as l328f21b6390m00181m0509a.*, by their labels.
std::map<std::string, std::string> couplings_in_name(const std::string& family);

/// The couplings with a decimal point anywhere in a path, such as {"beta", "2.40"} for b2p40/conf.*. The innermost
/// counts.
std::map<std::string, std::string> decimal_couplings(const std::filesystem::path& path);

}  // namespace fugacity
