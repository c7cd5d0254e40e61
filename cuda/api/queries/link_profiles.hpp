// How plaquettes and Polyakov lines vary over one field.
#pragma once

#include <vector>

#include "cuda/api/respondent.hpp"

namespace fugacity {

/// The mean plaquettes, Re tr / 3, of one time slice.
struct SlicePlaquettes {
  double spatial = 0;
  double temporal = 0;  ///< The mean of the plaquettes that reach to the next slice.
};

/// Asks for the plaquettes of each time slice.
struct SlicePlaquetteQuery {
  using AnsweredBy = Engine;
  using Answer = std::vector<SlicePlaquettes>;  ///< One entry for each t.
};

/// Asks for the Polyakov loop at each spatial site.
struct PolyakovFieldQuery {
  using AnsweredBy = Engine;
  using Answer = std::vector<double>;  ///< Re tr / 3 of the Polyakov line at each spatial site, with x fastest.
};

}  // namespace fugacity
