// The tables and figures of the fluctuations of baryon number, charge and strangeness.
#pragma once

#include "host/analysis/charges/fluctuations.hpp"
#include "host/output/presentation.hpp"
#include "host/output/scan.hpp"

namespace fugacity {

std::vector<ResultTable> fluctuation_tables(const EnsembleResult& result);
std::vector<Figure> fluctuation_figures(const Scan& of_light_quarks);

/// `BQS` and `ratios`, as for an ensemble but without errors.
Json gas_json(const Susceptibilities& chi);

}  // namespace fugacity
