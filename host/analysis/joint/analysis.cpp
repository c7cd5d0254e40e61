#include "host/analysis/joint/analysis.hpp"

#include <algorithm>

#include "host/analysis/limits/scan_sources.hpp"
#include "host/analysis/thermodynamics/evaluation/integral_method.hpp"

namespace fugacity {

Analysis::Analysis(std::vector<EnsembleResult> results, const ScaleTables& tables, const ThermodynamicOptions& options)
    : ensembles(std::move(results)),
      scale(ensembles),
      phase_diagram(phase_diagram_of(scale)),
      spectrum(ensembles),
      subtracted_condensates(fugacity::subtracted_condensates(ensembles)),
      chiral_crossovers(fugacity::chiral_crossovers(ensembles)),
      paper(agreement_with_paper(ensembles)),
      thermodynamics(integral_method(ensembles, options, scale.transitions)),
      limits(extrapolate(scans_of(ensembles, scale.cold, thermodynamics.lines))) {
  if (tables.transitions || tables.scale) table_fits = fit_tables(tables);
  if (std::ranges::all_of(ensembles, [](const EnsembleResult& result) { return theta_of(result) == 0; })) return;
  imaginary = imaginary_results(ensembles);
  curvatures = fugacity::curvatures(ensembles);
}

}  // namespace fugacity
