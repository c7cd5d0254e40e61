// Sums of Wilson loops and other traces of links.
#pragma once

#include "cuda/lattice/links.hpp"
#include "cuda/targets/reducer.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Re tr / 3 of the plaquette, of both rectangles, and of the one that is long along the second axis. Slots are planes.
struct WilsonLoops {
  using Value = Lane<double>;
  static constexpr int kSums = 3;
  Paths paths;

  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer) const {
    const Site x = site_of(index, layer);
    const int mu = first_axis(slot_of(layer));
    const int nu = second_axis(slot_of(layer));
    // The staples on the two sides of a link close to a rectangle.
    const Matrix<Value> above = paths.staple(x, mu, nu);
    const Value plaquette = inner(above, paths.link(x, mu).value()).re;
    const Value tall = inner(above, paths.staple(x, mu, reverse(nu))).re;
    const Value rectangles = tall + inner(paths.staple(x, nu, mu), paths.staple(x, nu, reverse(mu))).re;
    return {plaquette / 3, rectangles / 3, tall / 3};
  }
};

/// The sums of WilsonLoops over the lattice. `reducer` has room for all planes.
inline LoopSums sum_of_loops(const Links& links, Reducer& reducer) {
  return links.loop_sums([&] {
    const auto layers = reducer.sum_each_layer(links.lattice().both_parities(kPlanes), WilsonLoops{links.paths()});
    LoopSums sums;
    for (int layer = 0; layer < std::ssize(layers); ++layer) {
      const auto& loops = layers[layer];
      sums.plaquettes += loops[0];
      sums.rectangles += loops[1];
      if (second_axis(slot_of(layer)) != kTime) continue;
      sums.time_plaquettes += loops[0];
      sums.sst_rectangles += loops[1] - loops[2];
      sums.stt_rectangles += loops[2];
    }
    return sums;
  });
}

/// The product of the links once round the time direction, from x back to x.
FUGACITY_INLINE Matrix<Lane<double>> polyakov_line(const Paths& paths, Site x) {
  Matrix<Lane<double>> line = identity<Lane<double>>();
  FUGACITY_KEEP_LOOP
  for (int t = 0; t < paths.geometry.extents[kTime]; ++t, x = paths.step(x, kTime)) line = line * paths.link(x, kTime);
  return line;
}

/// tr / 3 of the Polyakov line through each site, and Re tr / 3 of its four links.
struct LineTraces {
  using Value = Lane<double>;
  static constexpr int kSums = 3;
  Paths paths;

  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer) const {
    const Site x = site_of(index, layer);
    Value link_traces{};
    FUGACITY_KEEP_LOOP
    for (int mu = 0; mu < kDimensions; ++mu) link_traces += trace(paths.link(x, mu).value()).re;
    const Matrix<Value> line = polyakov_line(paths, x);
    return {trace(line).re / 3, trace(line).im / 3, link_traces / 3};
  }
};

}  // namespace fugacity::FUGACITY_TARGET
