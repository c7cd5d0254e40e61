// Input files of openQCD for tests, as edits of one for FASTSUM's Gen2.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "tests/support/scratch_directory.hpp"

namespace fugacity {

/// Each replaces the first place of a text.
using InputEdits = std::vector<std::pair<std::string, std::string>>;

inline std::string edited_input(const InputEdits& edits, std::string text) {
  for (const auto& [before, after] : edits) {
    const std::size_t at = text.find(before);
    if (at == std::string::npos) throw std::logic_error("the input lacks " + before);
    text.replace(at, before.size(), after);
  }
  return text;
}

inline std::string gen2_input(const InputEdits& edits = {}) {
  return edited_input(edits, read_bytes(FUGACITY_DATA_DIR "/../tests/host/io/gen2.in"));
}

/// The Iwasaki action with 2+1 flavours, as plain openQCD 2.4 takes it.
inline std::string plain_input(const InputEdits& edits = {}) {
  std::string text = gen2_input({{"1.5", "1.9"},
                                 {"1.6666667", "3.648"},
                                 {"0.278 0.276509", "0.137 0.1364"},
                                 {"csw    1.0", "isw    0\ncsw    1.715"}});
  const std::size_t start = text.find("[Anisotropy");
  return edited_input(edits, text.erase(start, text.find("[Boundary") - start));
}

}  // namespace fugacity
