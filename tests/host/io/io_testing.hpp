// What the tests of host/io share.
#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <string>

#include "cuda/api/errors.hpp"
#include "tests/support/scratch_directory.hpp"

namespace fugacity {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;

/// The message of the Error that `action` throws.
template <class Error = InputError, class Action>
std::string error_of(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

inline fs::path rough_field_file() { return FUGACITY_DATA_DIR "/reference/rough_4x6x4x4.nersc"; }

}  // namespace fugacity
