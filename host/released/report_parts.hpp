// Parts of a Presentation, by their names in version 0.1.
#pragma once

#include "host/analysis/results.hpp"
#include "host/output/figures/figure.hpp"
#include "host/output/formats/records.hpp"

namespace fugacity {

Records paper_rows(const EnsembleResult& ensemble);
std::vector<Figure> measurement_health_figures(const EnsembleResult& ensemble);

}  // namespace fugacity
