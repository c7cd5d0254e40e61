// How plaquettes and Polyakov lines vary over one field.
#pragma once

#include <vector>

#include "cuda/api/respondent.hpp"

namespace fugacity {

/// Means of Re tr / 3 over one time slice.
struct SlicePlaquettes {
  double spatial = 0;
  double temporal = 0;  ///< Of those that reach to the next slice.
};

/// For Engine::ask.
struct SlicePlaquetteQuery {
  using AnsweredBy = Engine;
  using Answer = std::vector<SlicePlaquettes>;  ///< By t.
};

/// For Engine::ask.
struct PolyakovFieldQuery {
  using AnsweredBy = Engine;
  using Answer = std::vector<double>;  ///< Re tr / 3 of the Polyakov line at each spatial site, with x fastest.
};

}  // namespace fugacity
