#include "host/model/line_modes.hpp"

#include <algorithm>
#include <complex>
#include <numbers>

namespace fugacity {

LineModes lowest_line_modes(const Extents& extents, std::span<const double> loops) {
  LineModes modes{};
  for (int axis = 0; axis < kTime; ++axis) {
    std::vector<double> planes(extents[axis]);
    for (int site = 0; site < std::ssize(loops); ++site)
      planes[site / extents.stride(axis) % extents[axis]] += loops[site];
    std::complex<double> mode = 0;
    for (int x = 0; x < extents[axis]; ++x)
      mode += planes[x] * std::polar(1.0, 2 * std::numbers::pi * x / extents[axis]);
    modes.at(std::size_t{2} * axis) = mode.real() / extents.spatial_volume();
    modes.at(std::size_t{2} * axis + 1) = mode.imag() / extents.spatial_volume();
  }
  return modes;
}

std::optional<LoopBound> loop_bound(std::span<const std::vector<LineModes>> chains) {
  constexpr std::ptrdiff_t kFewestTrajectories = 20;
  std::vector<double> parts;
  std::vector<int> lengths;
  for (const std::vector<LineModes>& chain : chains) {
    // A chain that an earlier release began has the modes only from some trajectory on.
    const std::span<const LineModes> known(std::find(chain.rbegin(), chain.rend(), LineModes{}).base(), chain.end());
    for (std::size_t part = 0; std::ssize(known) >= kFewestTrajectories && part < LineModes{}.size(); ++part) {
      for (const LineModes& modes : known) parts.push_back(modes.at(part));
      lengths.push_back(static_cast<int>(known.size()));
    }
  }
  if (parts.empty()) return std::nullopt;
  // A mode's squared modulus has two parts, from cos and sin.
  return LoopBound{2 * autocovariance(parts, lengths, 0), gamma_method(parts, lengths)};
}

}  // namespace fugacity
