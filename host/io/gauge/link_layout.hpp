// Links as binary files store them: row by row, each entry as its real and imaginary part.
#pragma once

#include <array>
#include <bit>
#include <complex>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "cuda/api/engine.hpp"
#include "host/io/input_file.hpp"

namespace fugacity {

struct LinkLayout {
  std::size_t rows = 3;
  std::size_t real_bytes = sizeof(double);
  std::endian order = std::endian::big;

  [[nodiscard]] std::size_t bytes() const { return rows * 6 * real_bytes; }
  [[nodiscard]] std::uint64_t bytes(const Extents& extents) const { return bytes() * kDimensions * extents.volume(); }

  /// One link from its bytes. A missing third row is the conjugate of the cross product of the others.
  [[nodiscard]] std::array<std::complex<double>, 9> decode(const char* stored) const;
  /// Whether `stored` begins with a matrix that has the norm of a unitary one. A wrong layout does not.
  [[nodiscard]] bool fits(std::string_view stored) const;
  /// This layout, but little-endian if only that fits the link at `offset`.
  [[nodiscard]] LinkLayout with_order_of(InputFile& file, std::uint64_t offset) const;

  /// Throws InputError unless a field takes exactly `present` bytes.
  void check_size(const Extents& extents, std::uint64_t present) const;
  /// The links in the order of the file. `observe` sees all their bytes, in pieces of whole sites.
  [[nodiscard]] GaugeField read(InputFile& file, std::uint64_t offset, const Extents& extents,
                                const std::function<void(std::string_view)>& observe) const;
  /// The bytes of all these entries, whatever `rows` is.
  [[nodiscard]] std::string encode(std::span<const std::complex<double>> entries) const;
};

/// The checksums of MILC and SciDAC: the XOR of the i-th value rotated left by i mod 29, and by i mod 31.
struct RotatingSums {
  std::uint32_t sum29 = 0;
  std::uint32_t sum31 = 0;
  std::uint64_t count = 0;

  void add(std::uint32_t value) {
    sum29 ^= std::rotl(value, static_cast<int>(count % 29));
    sum31 ^= std::rotl(value, static_cast<int>(count++ % 31));
  }
  /// Throws InputError if the sums differ from the stated ones. Returns false for two zeros, which writers without
  /// checksums leave.
  [[nodiscard]] bool verify(std::uint64_t stated29, std::uint64_t stated31) const;
};

}  // namespace fugacity
