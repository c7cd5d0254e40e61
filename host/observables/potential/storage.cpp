// The group `wilson_loops` of a measurement file.
// Also the checks of those data, and how they are merged from several measurements.
#include <algorithm>
#include "host/io/hdf5/checked_values.hpp"
#include "host/observables/potential/potential.hpp"

namespace fugacity {

namespace {

/// The separation of each loop. It is stored beside the loops, so that a file explains itself.
hdf5::Array<double> separation_vectors(const Extents& extents) {
  const std::vector<Separation> separations = separations_on(extents);
  hdf5::Array<double> vectors{{separations.size(), 3}, {}};
  for (const Separation& separation : separations)
    std::ranges::copy(separation.vector(), std::back_inserter(vectors.values));
  return vectors;
}

}  // namespace

bool PotentialObservable::is_in(const Measurement& measurement) const {
  return !measurement.wilson_loops.loops.empty();
}

void PotentialObservable::write(const Measurement& measurement, hdf5::Group& root) const {
  if (!is_in(measurement)) return;
  const auto& [smearing, loops] = measurement.wilson_loops;
  hdf5::Group& group = root.groups["wilson_loops"];
  group.attributes = {{"stout_steps", std::int64_t{smearing.steps}}, {"stout_rho", smearing.rho}};
  group.datasets["r"] = separation_vectors(measurement.extents);
  group.datasets["W"] = hdf5::array_of_rows(loops);
}

void PotentialObservable::read(const hdf5::Group& root, Measurement& measurement) const {
  if (!root.groups.contains("wilson_loops")) return;
  const hdf5::Group& group = root.group("wilson_loops");
  const hdf5::Array<double> vectors = separation_vectors(measurement.extents);
  if (hdf5::finite_values<double>(group, "r", vectors.shape) != vectors.values)
    group.reject("r", "has other separations than this lattice");
  measurement.wilson_loops = {{bounded_attribute(group, "stout_steps", 0), finite_attribute(group, "stout_rho")},
                              finite_rows(group, "W", vectors.shape[0], measurement.extents[kTime] / 2)};
}

void PotentialObservable::add_doubts(const Measurement& measurement, Diagnostics& doubts) const {
  const auto [steps, rho] = measurement.wilson_loops.smearing;
  doubts.add(remark_if(steps > 0 && rho > kLargestSmoothingRho, Code::rough_smearing, rho));
}

void PotentialObservable::fill_gap(Measurement& best, Measurement& other) const {
  if (!is_in(best) || (is_sound(other) && !is_sound(best))) best.wilson_loops = std::move(other.wilson_loops);
}

}  // namespace fugacity
