// The action of a run of openQCD 1.4 to 2.4 or openQCD-FASTSUM 1.0, from its input file and in our conventions.
#pragma once

#include <filesystem>

#include "host/model/further_couplings.hpp"

namespace fugacity {

struct OpenQcdAction {
  double beta = 0;
  double c1 = 0;
  double kappa = 0;  ///< 0 for a quenched run.
  double kappa_strange = 0;
  double csw = 0;  ///< c_R with an anisotropy.
  FurtherCouplings further{};
  double regulator = 0;                ///< The twisted mass of the light sea quarks, which reweighting has to remove.
  bool has_rational_function = false;  ///< openQCD leaves its error to reweighting too.
};

/// Throws InputError, with the cause, for a file that is no input of a simulation, and for an action that we lack.
OpenQcdAction read_openqcd_action(const std::filesystem::path& input_file);

}  // namespace fugacity
