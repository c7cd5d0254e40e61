// The gauge field, and paths of links on it.
#pragma once

#include <cstdint>
#include <optional>

#include "cuda/api/actions.hpp"
#include "cuda/lattice/stored_matrix.hpp"

namespace fugacity::FUGACITY_TARGET {

inline constexpr int kPlanes = 6;

/// Planes 0 to 2 are magnetic, (y, z), (z, x), (x, y); planes 3 to 5 are electric, (x, t), (y, t), (z, t).
constexpr int first_axis(int plane) { return plane < 3 ? (plane + 1) % 3 : plane - 3; }
constexpr int second_axis(int plane) { return plane < 3 ? (plane + 2) % 3 : kTime; }

/// One value for the magnetic planes, and one for the electric ones.
template <class T>
struct ByPlane {
  T magnetic, electric;
  [[nodiscard]] constexpr T operator[](int plane) const { return plane < 3 ? magnetic : electric; }
};

/// Reads the links from a site to its neighbours.
template <class Real>
struct PathsOf {
  Geometry geometry;
  MatrixView<Real> links;

  [[nodiscard]] FUGACITY_INLINE Site step(Site site, int direction) const { return geometry.step(site, direction); }

  /// The link from a site in any of the eight directions. Backwards, it is the adjoint of the neighbour's link.
  [[nodiscard]] FUGACITY_INLINE StoredMatrix<Real> link(Site site, int direction) const {
    return {links, is_backward(direction) ? step(site, direction) : site, axis(direction), is_backward(direction)};
  }

  /// The product of the links along the path +side, +direction, -side.
  [[nodiscard]] FUGACITY_INLINE Matrix<Lane<Real>> staple(Site site, int direction, int side) const {
    const Site corner = step(site, side);
    return link(site, side) * link(corner, direction) * link(step(corner, direction), reverse(side));
  }
};
using Paths = PathsOf<double>;

/// An engine's links. Whatever is derived from them compares revisions to see whether it is out of date.
class Links {
 public:
  explicit Links(const Lattice& lattice) : lattice_(lattice), field_(range()) {}

  [[nodiscard]] const Lattice& lattice() const { return lattice_; }
  [[nodiscard]] Range range() const { return lattice_.both_parities(kDimensions); }
  [[nodiscard]] const MatrixField<double>& field() const { return field_; }
  [[nodiscard]] Paths paths() const { return {lattice_.geometry(), field_.view()}; }
  [[nodiscard]] std::uint64_t revision() const { return revision_; }

  /// The sums of the plaquettes and of the rectangles. They come from compute() if the links have changed.
  template <class Compute>
  const LoopSums& loop_sums(const Compute& compute) const {
    if (!loop_sums_) loop_sums_ = compute();
    return *loop_sums_;
  }

  MatrixField<double>& modify() {
    ++revision_;
    loop_sums_.reset();
    return field_;
  }

 private:
  const Lattice& lattice_;
  MatrixField<double> field_;
  std::uint64_t revision_ = 1;
  mutable std::optional<LoopSums> loop_sums_;
};

}  // namespace fugacity::FUGACITY_TARGET
