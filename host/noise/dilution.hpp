// The ways to cut one noise vector into sources. All pieces of a vector together are one replica.
#pragma once

#include <string>
#include <vector>

#include <optional>
#include "cuda/api/engine.hpp"

namespace fugacity {

/// N for "probeN", kEverySite for "exact", and nothing for any other name.
std::optional<int> probing_pieces(const std::string& name);

class Dilution {
 public:
  /// "paper", "time", "probeN" with N a power of two, or "exact". Throws InputError for any other name.
  explicit Dilution(std::string name);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool is_exact() const { return spatial_pieces_ == kEverySite; }
  /// Whether the noise of each source lies within one time slice.
  [[nodiscard]] bool separates_slices() const { return slices_ != Slices::together; }

  /// Whether one time slice stands for all. That holds for each whole D_n, but not for its terms.
  [[nodiscard]] bool uses_one_slice() const { return slices_ == Slices::one; }

  /// The loosest residual whose correction adds little to the noise of this scheme, or 0 if it takes no loose solves.
  [[nodiscard]] double loose_tolerance() const;

  /// The sources of the replica that `noise` names. If the scheme uses one slice, successive replicas take successive
  /// ones.
  [[nodiscard]] std::vector<Source> sources(const Extents& extents, const RandomStream& noise) const {
    return sources_on(noise.replica % extents[kTime], extents, noise);
  }
  /// The sources of a replica, with `own_slice` as its time slice if the scheme uses only one.
  [[nodiscard]] std::vector<Source> sources_on(int own_slice, const Extents& extents, const RandomStream& noise) const;
  /// The factor from the sum over a replica's sources to the trace, after projection on the real or imaginary part.
  [[nodiscard]] double weight(const Extents& extents) const;

 private:
  enum class Slices { together, each, one };

  std::string name_;
  Slices slices_ = Slices::one;
  int spatial_pieces_ = 1;
};

}  // namespace fugacity
