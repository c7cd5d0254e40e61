// Tables from text, and their refusals.
#pragma once

#include <gmock/gmock.h>

#include "cuda/api/errors.hpp"
#include "host/io/text/csv_table.hpp"
#include "tests/support/scratch_directory.hpp"

namespace fugacity {

inline CsvTable csv_from(std::string_view text) {
  const ScratchDirectory scratch;
  write_bytes(scratch / "t.csv", text);
  return CsvTable(scratch / "t.csv");
}

inline auto refusal_naming(const std::string& cause) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr(cause));
}

}  // namespace fugacity
