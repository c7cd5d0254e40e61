// The geometry on the device: sites, their neighbours and their coordinates.
#pragma once

#include <type_traits>

#include "cuda/api/memory_needs.hpp"
#include "cuda/lattice/site_tables.hpp"
#include "cuda/targets/buffer.hpp"

namespace fugacity::FUGACITY_TARGET {

inline constexpr int kEven = 0;
inline constexpr int kOdd = 1;

/// The sites of all lanes of a kernel call: lane l has the site index ^ l. For the call's own sites, `index` is a
/// multiple of the number of lanes. For their neighbours it need not be a multiple, as site_tables.hpp explains.
struct Site {
  int parity;
  int index;
};

/// A field over the whole lattice has slots: the directions of links, or the right-hand sides of a solver. Each slot is
/// two layers, one for each parity.
constexpr int layer_of(int slot, int parity) { return 2 * slot + parity; }
constexpr int slot_of(int layer) { return layer / 2; }
constexpr Site site_of(int index, int layer) { return {layer % 2, index}; }

constexpr int axis(int direction) { return direction % kDimensions; }
constexpr bool is_backward(int direction) { return direction >= kDimensions; }
constexpr int reverse(int direction) { return direction ^ kDimensions; }

/// What kernels hold of the lattice.
struct Geometry {
  const int* neighbours;
  const int* lexicographic;
  int half_volume;
  Tensor<int, kDimensions> extents;

  [[nodiscard]] FUGACITY_INLINE Site step(Site site, int direction) const {
    const auto index = static_cast<unsigned>(site.index);
    const std::conditional_t<kSublattices == 1, unsigned, std::size_t> row = site.parity * kDirections + direction;
    const int of_lane_zero = neighbours[(row * half_volume + index) / kSublattices];
    return {1 - site.parity, of_lane_zero ^ static_cast<int>(index % kSublattices)};
  }

  /// The number of one lane's site, with x fastest. It is the same on every target.
  [[nodiscard]] FUGACITY_INLINE int number(Site site, int lane) const {
    return lexicographic[site.parity * half_volume + (site.index ^ lane)];
  }

  [[nodiscard]] FUGACITY_INLINE int spatial_volume() const { return extents[0] * extents[1] * extents[2]; }
  [[nodiscard]] FUGACITY_INLINE int time_slice(Site site, int lane) const {
    return number(site, lane) / spatial_volume();
  }
};

class Lattice {
 public:
  Lattice(Device device, const Extents& extents)
      : Lattice(std::move(device), extents, make_site_tables(extents, kSublattices)) {}

  [[nodiscard]] const Device& device() const { return device_; }
  [[nodiscard]] const Extents& extents() const { return extents_; }
  [[nodiscard]] int half_volume() const { return extents_.volume() / 2; }
  [[nodiscard]] Geometry geometry() const {
    return {
        neighbours_.data(), lexicographic_.data(), half_volume(), {extents_[0], extents_[1], extents_[2], extents_[3]}};
  }

  /// A launch over one parity, or over both, in this many slots.
  [[nodiscard]] Range one_parity(int slots = 1) const { return {half_volume(), slots}; }
  [[nodiscard]] Range both_parities(int slots = 1) const { return {half_volume(), 2 * slots}; }

  /// Directs this thread's work to this engine. Every call from the host starts with this, since a thread may serve
  /// several engines in turn.
  void activate() const { context_.activate(); }

  /// free_memory and require_memory of memory_needs.hpp, counting as free the idle memory that this engine has kept
  /// from earlier work.
  [[nodiscard]] double free_bytes() const { return free_memory(device_) + context_.idle_bytes(); }
  void require_bytes(double bytes, std::string_view job) const {
    require_memory(device_, extents_, bytes - context_.idle_bytes(), job);
  }

 private:
  Lattice(Device device, const Extents& extents, const SiteTables& tables)
      : device_(std::move(device)),
        context_(device_),
        extents_(extents),
        neighbours_(std::span(tables.neighbours)),
        lexicographic_(std::span(tables.lexicographic)) {}

  Device device_;
  Context context_;
  Extents extents_;
  Buffer<int> neighbours_;
  Buffer<int> lexicographic_;
};

}  // namespace fugacity::FUGACITY_TARGET
