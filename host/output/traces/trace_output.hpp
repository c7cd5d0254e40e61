// The results from the traces as rows.
#pragma once

#include "host/analysis/results.hpp"
#include "host/output/formats/records.hpp"

namespace fugacity {

Record record_of(const TaylorPoint& point);
Record record_of(const RadiusEstimate& radius);
/// The statistics of the determinant's phase θ, and the β shift: all but the three ways of reweighting.
Record record_of(const GaussianPoint& point);
Record record_of(const Reweighted& result);

/// The three ways of reweighting, by name.
std::vector<std::pair<std::string, const Reweighted*>> reweightings(const GaussianPoint& point);

}  // namespace fugacity
