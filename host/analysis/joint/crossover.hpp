// The condensate with that of a cold ensemble taken away, and the crossover from its susceptibility.
#pragma once

#include "host/analysis/scale/transition.hpp"

namespace fugacity {

/// Hot minus cold, in units of the temperature. Wilson quarks' additive terms cancel in it.
struct SubtractedCondensate {
  const EnsembleResult* hot;
  const EnsembleResult* cold;
  Estimate condensate;      ///< In units of T³.
  Estimate disconnected;    ///< In units of T².
  Estimate susceptibility;  ///< In units of T².
  Estimate strange;         ///< The strange condensate in units of T³, if both ensembles have one.
};

/// One difference for each ensemble that has a cold one with its couplings. Of several, the largest lattice counts.
std::vector<SubtractedCondensate> subtracted_condensates(std::span<const EnsembleResult> results);

/// The scans of find_transitions that have the condensate throughout, with the peak of its disconnected susceptibility.
std::vector<Transition> chiral_crossovers(std::span<const EnsembleResult> results);

}  // namespace fugacity
