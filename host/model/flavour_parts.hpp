// Parts that each flavour has for itself.
#pragma once

#include "cuda/api/actions.hpp"
#include "host/support/parts.hpp"

namespace fugacity {

template <class T>
struct OfStrange : T {};

template <class T>
T& part_of(Parts& parts, Flavour flavour) {
  return flavour == Flavour::light ? parts.get<T>() : parts.get<OfStrange<T>>();
}

template <class T>
const T& part_of(const Parts& parts, Flavour flavour) {
  return flavour == Flavour::light ? parts.get<T>() : parts.get<OfStrange<T>>();
}

/// What names of its results end with.
inline const char* suffix_of(Flavour flavour) { return flavour == Flavour::light ? "" : "_strange"; }

}  // namespace fugacity
