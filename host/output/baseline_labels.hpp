// The labels of the curves that results are compared with, in gnuplot's markup. Each says whether the curve is the
// lattice's or the continuum's.
#pragma once

#include <string>

#include "cuda/api/extents.hpp"
#include "host/output/formats/notation.hpp"

namespace fugacity {

inline constexpr const char* kPaperLabel = "Ejiri et al. (2010)";
inline constexpr const char* kHadronGasLabel = "hadron gas, continuum";
inline constexpr const char* kHadronColour = "#1b8a6b";

inline std::string free_in_continuum(const std::string& particles) { return "free " + particles + ", continuum"; }

inline std::string free_on_lattice(const std::string& particles, const Extents& extents) {
  return "free " + particles + ", " + gnuplot_markup(extents.to_string()) + " lattice";
}

}  // namespace fugacity
