// The whole analysis: the results of each ensemble, and all that follows from several together.
#pragma once

#include "host/analysis/imaginary/curvature.hpp"
#include "host/analysis/imaginary/imaginary_results.hpp"
#include "host/analysis/joint/crossover.hpp"
#include "host/analysis/joint/paper_agreement.hpp"
#include "host/analysis/limits/extrapolation.hpp"
#include "host/analysis/scale/phase_diagram.hpp"
#include "host/analysis/scale/table_fits.hpp"
#include "host/analysis/thermodynamics/thermodynamic_options.hpp"
#include "host/provenance/inputs.hpp"

namespace fugacity {

/// Its members point into `ensembles`, so it can be moved but not copied.
struct Analysis {
  std::vector<EnsembleResult> ensembles;
  ScaleChain scale;  ///< From the peaks of the Polyakov loop's susceptibility to T_c.
  PhaseDiagram phase_diagram;
  SpectrumFits spectrum;
  std::optional<TableFits> table_fits;     ///< Only if tables were given.
  std::vector<ImaginaryResult> imaginary;  ///< This and `curvatures` are empty if every ensemble has μ = 0.
  std::vector<Curvature> curvatures;
  std::vector<SubtractedCondensate> subtracted_condensates;
  std::vector<Transition> chiral_crossovers;
  PaperAgreement paper;
  Thermodynamics thermodynamics;
  Extrapolation limits;  ///< The scans of each lattice, and their limits with the default options.
  Inputs inputs;         ///< The files behind the results, if a job has read them.

  /// Takes the results of `analyze`, and makes all joint fits.
  explicit Analysis(std::vector<EnsembleResult> results, const ScaleTables& tables = {},
                    const ThermodynamicOptions& options = {});
  Analysis(Analysis&&) = default;
  Analysis& operator=(Analysis&&) = default;
};

}  // namespace fugacity
