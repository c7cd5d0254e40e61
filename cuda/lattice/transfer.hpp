// Moves whole fields between the host's order, [site][slot][component], and the device's.
#pragma once

#include <complex>
#include <span>

#include "cuda/api/errors.hpp"
#include "cuda/api/message.hpp"
#include "cuda/lattice/field.hpp"

namespace fugacity::FUGACITY_TARGET {

template <template <class> class Element, bool ToField>
struct Reorder {
  using Value = Lane<double>;
  Geometry geometry;
  View<Element, double> field;
  double* flat;
  int slots;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    constexpr std::ptrdiff_t kComponents = View<Element, double>::kComponents;
    for (int lane = 0; lane < kWidth<Value>; ++lane) {
      const std::ptrdiff_t site = geometry.number(site_of(index, layer), lane);
      double* const in_order = flat + (site * slots + slot_of(layer)) * kComponents;
      double* const in_field = field.template address<Value>(layer, index) + lane;
      for (std::ptrdiff_t i = 0; i < kComponents; ++i) {
        (ToField ? in_field[i * kTile] : in_order[i]) = ToField ? in_order[i] : in_field[i * kTile];
      }
    }
  }
};

/// Copies a field from the host to the device. `field` covers the whole lattice with `slots` slots per site.
template <template <class> class Element>
void upload(const Lattice& lattice, std::span<const std::complex<double>> host, View<Element, double> field,
            int slots) {
  const std::size_t reals = static_cast<std::size_t>(lattice.extents().volume()) * slots * field.kComponents;
  if (2 * host.size() != reals) {
    throw InputError(message("a field of ", host.size(), " complex numbers does not fit lattice ",
                             lattice.extents().to_string(), ", which needs ", reals / 2));
  }
  const Buffer<double> flat(std::span(reinterpret_cast<const double*>(host.data()), reals));
  for_each_site(lattice.both_parities(slots), Reorder<Element, true>{lattice.geometry(), field, flat.data(), slots});
}

template <template <class> class Element>
std::vector<std::complex<double>> download(const Lattice& lattice, View<Element, double> field, int slots) {
  const Buffer<double> flat(static_cast<std::size_t>(lattice.extents().volume()) * slots * field.kComponents);
  for_each_site(lattice.both_parities(slots), Reorder<Element, false>{lattice.geometry(), field, flat.data(), slots});
  std::vector<std::complex<double>> host(flat.size() / 2);
  flat.download({reinterpret_cast<double*>(host.data()), flat.size()});
  return host;
}

}  // namespace fugacity::FUGACITY_TARGET
