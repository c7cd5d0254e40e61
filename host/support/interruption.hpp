// Lets a program that embeds the library end work that has no results to save.
#pragma once

#include <atomic>

#include "cuda/api/errors.hpp"

namespace fugacity {

inline std::atomic<bool> is_interrupted = false;

inline void throw_if_interrupted() {
  if (is_interrupted) throw ComputationError("interrupted");
}

}  // namespace fugacity
