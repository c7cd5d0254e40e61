// The curvature κ of the crossover line, T_pc(μ) = T_pc(0) (1 - κ μ²) with μ = μ_q / T.
#pragma once

#include "host/analysis/imaginary/t_prime.hpp"

namespace fugacity {

struct Curvature {
  std::string scan;
  std::string method;
  std::vector<std::pair<double, Estimate>> peaks{};  ///< θ = Im μ_q / T, and the β or K of the peak there.
  Estimate slope{kUndefined, std::nullopt};          ///< The slope of the peak's β or K against (Im μ_q / T)².
  Estimate kappa{kUndefined, std::nullopt};
  Remark remark{};
};

/// One curvature for each scan that was made at several imaginary μ, from the peaks of the Polyakov loop's
/// susceptibility. Then for each line of constant physics, from κ_2 of the T' expansion at T_pc.
std::vector<Curvature> curvatures(std::span<const EnsembleResult> results);

}  // namespace fugacity
