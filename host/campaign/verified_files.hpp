// The first step of a file survey: reads and verifies each gauge file, and notes what speaks against measuring it.
#pragma once

#include <map>

#include "host/campaign/file_survey.hpp"
#include "host/parallel/file_traffic.hpp"

namespace fugacity {

/// Counts the cases of one finding, and keeps the first as an example.
struct FindingTally {
  std::size_t count = 0;
  std::string example{};

  void add(const std::string& text) {
    if (count++ == 0) example = text;
  }
  [[nodiscard]] std::string examples() const { return count > 1 ? example + ", ..." : example; }
  void report(CheckedCode<2> code, Diagnostics& notes) const {
    notes.add(remark_if(count > 0, code, count, examples()));
  }
};

struct VerifiedFiles {
  std::vector<Measurement> fields;    ///< A description of each file, with the couplings that the user gave.
  std::vector<ReadAhead::File> kept;  ///< The content of each file, or null if it must be read again.
  /// The indices of our own double-precision files, by directory and name.
  std::map<std::pair<std::string, std::string>, std::size_t> precise;
  Diagnostics notes;
};

/// Files that have one of the `results` are not kept. Throws InputError for a damaged file or for bad settings.
VerifiedFiles verify_files(std::span<const std::filesystem::path> files, const Settings& settings,
                           const SurveyOptions& options, std::span<const StoredResult> results);

/// The name that the user gave to the chain of the outside fields, or an empty one.
inline std::string chosen_chain(const SurveyOptions& options) {
  return options.chain == "auto" ? "" : options.chain.value_or("");
}

}  // namespace fugacity
