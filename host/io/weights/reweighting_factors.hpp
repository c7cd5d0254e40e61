// The reweighting factors of Markov chains, from openQCD's ms1.dat or from a table. docs/measuring.md has the rules.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace fugacity {

/// The factor is sign × exp(ln_modulus), which holds any range.
struct ReweightingFactor {
  double ln_modulus = 0;
  int sign = 1;  ///< 1, -1, or 0 for a factor that vanishes.
};

/// The factors that one file gives for one chain.
struct ChainFactors {
  enum class Kind {
    table,
    ms1,
    signs,  ///< A table of signs alone. They multiply the factors of the chain's other files.
    none,   ///< The statement that the chain needs no factors.
  };

  std::map<std::int64_t, ReweightingFactor> by_number{};
  std::string chain{};  ///< The chain as the user has named it, or nothing.
  std::filesystem::path file{};
  Kind kind = Kind::table;
  /// Whether the numbers are the N of file names such as openQCD's RUNnN, and not trajectories.
  bool counts_configurations = false;
  int product_of = 1;  ///< How many factors of an ms1.dat each entry is the product of.
};

/// Reads an ms1.dat in the layout of openQCD 1.2, 1.4 to 1.6, or 2, or else a table, which may hold several chains.
/// Throws InputError for a file that is cut off, a number that occurs twice, or a factor that is not finite.
std::vector<ChainFactors> read_reweighting_factors(const std::filesystem::path& file);

/// Reads the items of `analyze --weights`. Each is FILE, CHAIN=FILE or CHAIN=none.
std::vector<ChainFactors> read_named_factors(const std::vector<std::string>& items);

}  // namespace fugacity
