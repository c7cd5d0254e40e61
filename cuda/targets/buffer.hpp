// A typed array in the target's memory.
#pragma once

#include <span>

#include "cuda/targets/target.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Owns its memory; it can be moved but not copied.
template <class T>
class Buffer {
 public:
  explicit Buffer(std::size_t size) : memory_(size * sizeof(T)), size_(size) {}
  explicit Buffer(std::span<const T> values) : Buffer(values.size()) { upload(values); }
  Buffer(Buffer&&) noexcept = default;
  Buffer& operator=(Buffer&&) noexcept = default;

  [[nodiscard]] T* data() const { return static_cast<T*>(memory_.data()); }
  [[nodiscard]] std::size_t size() const { return size_; }

  /// `upload` fills and `download` reads the first values.size() elements.
  void upload(std::span<const T> values) { send_bytes(data(), values.data(), values.size_bytes()); }
  void download(std::span<T> values) const { receive_bytes(values.data(), data(), values.size_bytes()); }
  void copy_from(const Buffer& other) { copy_bytes(data(), other.data(), size_ * sizeof(T)); }

 private:
  Memory memory_;
  std::size_t size_;
};

}  // namespace fugacity::FUGACITY_TARGET
