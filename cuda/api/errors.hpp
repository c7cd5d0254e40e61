// The two ways in which a job fails. The command line turns them into exit statuses 2 and 1.
#pragma once

#include <stdexcept>

namespace fugacity {

/// The request cannot be served as given: a bad value, a damaged file, a missing device, too little memory.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A valid request failed on the way: a solver that does not converge, a failed write.
struct ComputationError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The device has failed, and no further work on that device can succeed.
struct DeviceError : ComputationError {
  using ComputationError::ComputationError;
};

}  // namespace fugacity
