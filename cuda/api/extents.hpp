// The size of a periodic four-dimensional lattice.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace fugacity {

inline constexpr int kDimensions = 4;
inline constexpr int kTime = 3;  ///< Directions are x, y, z, t.

/// Always valid: the constructors throw InputError unless every extent is even and at least 4.
class Extents {
 public:
  Extents() = default;
  Extents(int x, int y, int z, int t);
  /// Reads extents of the form "XxYxZxT".
  static Extents parse(std::string_view text);

  int operator[](int direction) const { return size_[direction]; }
  /// How far a step along the axis moves a site's number, with x fastest.
  [[nodiscard]] int stride(int mu) const {
    int product = 1;
    for (int nu = 0; nu < mu; ++nu) product *= (*this)[nu];
    return product;
  }
  [[nodiscard]] int spatial_volume() const { return size_[0] * size_[1] * size_[2]; }
  [[nodiscard]] int smallest_spatial() const { return std::min({size_[0], size_[1], size_[2]}); }
  [[nodiscard]] int volume() const { return spatial_volume() * size_[kTime]; }
  [[nodiscard]] std::string to_string() const;
  bool operator==(const Extents&) const = default;

 private:
  std::array<int, kDimensions> size_{4, 4, 4, 4};
};

}  // namespace fugacity
