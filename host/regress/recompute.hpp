// Computes the values of a reference afresh, and compares them with the stored ones.
#pragma once

#include <string>
#include <vector>

#include "host/regress/reference.hpp"

namespace fugacity {

NamedValues recompute(const Reference& reference, const Device& device);

/// A tolerance that is wide enough for what differs between targets, which is rounding and the last iteration of a
/// solve.
double default_tolerance(const Assignments& settings);

struct Deviation {
  std::string quantity;
  double stored = 0;
  double computed = 0;
  double size = 0;  ///< The deviation: relative, or absolute if the stored value is below 1.
  bool passed = false;
};

struct CheckResult {
  std::string reference;
  std::string device;
  double tolerance = 0;
  double seconds = 0;
  std::vector<Deviation> deviations;
  std::string error;  ///< Why nothing could be compared.

  [[nodiscard]] bool passed() const;
};

/// A computation that fails is a failed check, not an exception.
CheckResult check_reference(const Reference& reference, const Device& device);

}  // namespace fugacity
