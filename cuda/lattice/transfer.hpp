// Moves whole fields between the host's order, [site][object][component], and the device's.
#pragma once

#include <complex>
#include <span>

#include "cuda/api/errors.hpp"
#include "cuda/api/message.hpp"
#include "cuda/lattice/field.hpp"

namespace fugacity::FUGACITY_TARGET {

template <template <class> class Object, bool ToField>
struct Reorder {
  using Value = Lane<double>;
  Geometry geometry;
  View<Object, double> field;
  double* flat;
  int objects;

  FUGACITY_INLINE void operator()(int index, int copy) const {
    constexpr std::ptrdiff_t kComponents = View<Object, double>::kComponents;
    for (int lane = 0; lane < kWidth<Value>; ++lane) {
      const std::ptrdiff_t site = geometry.number(site_of(index, copy), lane);
      double* const in_order = flat + (site * objects + object_of(copy)) * kComponents;
      double* const in_field = field.template address<Value>(copy, index) + lane;
      for (std::ptrdiff_t i = 0; i < kComponents; ++i) {
        (ToField ? in_field[i * kTile] : in_order[i]) = ToField ? in_order[i] : in_field[i * kTile];
      }
    }
  }
};

/// `field` covers the whole lattice with `objects` objects per site.
template <template <class> class Object>
void upload(const Lattice& lattice, std::span<const std::complex<double>> host, View<Object, double> field,
            int objects) {
  const std::size_t reals = static_cast<std::size_t>(lattice.extents().volume()) * objects * field.kComponents;
  if (2 * host.size() != reals) {
    throw InputError(message("a field of ", host.size(), " complex numbers does not fit lattice ",
                             lattice.extents().to_string(), ", which needs ", reals / 2));
  }
  const Buffer<double> flat(std::span(reinterpret_cast<const double*>(host.data()), reals));
  for_each_site(lattice.both_parities(objects), Reorder<Object, true>{lattice.geometry(), field, flat.data(), objects});
}

template <template <class> class Object>
std::vector<std::complex<double>> download(const Lattice& lattice, View<Object, double> field, int objects) {
  const Buffer<double> flat(static_cast<std::size_t>(lattice.extents().volume()) * objects * field.kComponents);
  for_each_site(lattice.both_parities(objects),
                Reorder<Object, false>{lattice.geometry(), field, flat.data(), objects});
  std::vector<std::complex<double>> host(flat.size() / 2);
  flat.download({reinterpret_cast<double*>(host.data()), flat.size()});
  return host;
}

}  // namespace fugacity::FUGACITY_TARGET
