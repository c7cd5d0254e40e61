// Solves M e = d in sloppy precision with the sweeps of dirac/ssor_sweeps.hpp. They need half the steps of the even-odd
// system, but go from site to site, so only CPUs have them.
#pragma once

#include <memory>

#include "cuda/solvers/rough_solver.hpp"

namespace fugacity::FUGACITY_TARGET {

/// This function is defined only where kHasSweeps is true.
std::unique_ptr<RoughSolver> make_ssor_solver(const Lattice& lattice, const QuarkMatrix& matrix, int batch_size);

}  // namespace fugacity::FUGACITY_TARGET
