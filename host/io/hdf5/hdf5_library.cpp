#include "host/io/hdf5/hdf5_library.hpp"

#include <string>

namespace fugacity::hdf5 {

std::unique_lock<std::mutex> lock_library() {
  static std::mutex mutex;
  std::unique_lock lock(mutex);
  // We leave nothing open, and after a damaged file HDF5's clean-up at exit prints "infinite loop closing library".
  H5dont_atexit();
  // Turns off the printing of errors, which is a setting of each thread.
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return lock;
}

void throw_library_error() {
  const auto keep_description = [](unsigned /*depth*/, const H5E_error2_t* error, void* text) -> herr_t {
    if (error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  std::string cause = "HDF5 gives no cause";
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, keep_description, &cause);
  throw LibraryError(cause);
}

}  // namespace fugacity::hdf5
