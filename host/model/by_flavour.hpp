// One value for the light quarks and one for the strange quark.
#pragma once

#include "cuda/api/actions.hpp"

namespace fugacity {

template <class T>
struct ByFlavour {
  T light{};
  T strange{};

  T& operator[](Flavour flavour) { return flavour == Flavour::light ? light : strange; }
  const T& operator[](Flavour flavour) const { return flavour == Flavour::light ? light : strange; }
};

/// The ending of the names of a flavour's results and stored groups.
inline const char* suffix_of(Flavour flavour) { return flavour == Flavour::light ? "" : "_strange"; }

}  // namespace fugacity
