// Safe use of the HDF5 C API, for the writer and the reader.
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <mutex>
#include <stdexcept>
#include <type_traits>
#include <utility>

namespace fugacity::hdf5 {

struct LibraryError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The lock to hold during every call of HDF5, since it is often built without locks. Also stops HDF5 from printing
/// errors.
[[nodiscard]] std::unique_lock<std::mutex> lock_library();

/// Throws LibraryError with the innermost cause on HDF5's error stack.
[[noreturn]] void throw_library_error();

/// Passes on a result of HDF5, which is negative after a failure.
template <class Result>
Result checked(Result result) {
  if (result < 0) throw_library_error();
  return result;
}

/// Owns an identifier of any kind.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }
  /// Closes now and throws if that fails, as it can for a file or dataset that was written.
  void close() { checked(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID))); }

 private:
  hid_t id_;
};

template <class Number>
hid_t native_type() {
  if constexpr (std::is_same_v<Number, double>) return H5T_NATIVE_DOUBLE;
  return std::is_signed_v<Number> ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64;
}

}  // namespace fugacity::hdf5
