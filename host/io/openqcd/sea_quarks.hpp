// The flavours that an openQCD run simulates, from the product of the determinants of its pseudofermion actions.
#pragma once

#include "host/io/openqcd/parameter_file.hpp"

namespace fugacity {

struct OpenQcdSea {
  double kappa = 0;          ///< Of the two light flavours as the file gives it, or 0 for a quenched run.
  double kappa_strange = 0;  ///< Of a third flavour, or 0.
  double regulator = 0;      ///< The twisted mass that the light quarks keep, and that reweighting has to remove.
  bool has_rational_function = false;
};

/// Counts only the actions that the run lists, whatever other sections the file has. Throws InputError unless they
/// make whole determinants of no, two or 2+1 flavours.
OpenQcdSea find_sea_quarks(const OpenQcdParameters& input);

}  // namespace fugacity
