// The groups `condensate` and `condensate_strange` of a measurement file.
// Also the checks of those data, and how they are merged from several measurements.
#include "host/io/hdf5/checked_values.hpp"
#include "host/io/hdf5/density_storage.hpp"
#include "host/model/tolerances.hpp"
#include "host/observables/condensate/condensate.hpp"
#include "host/observables/condensate/scalar_moments.hpp"
#include "host/observables/work/probing_storage.hpp"
#include "host/products/box_shapes.hpp"

namespace fugacity {

namespace {

std::string condensate_group(Flavour flavour) { return std::string("condensate") + suffix_of(flavour); }

hdf5::Group encode_condensate(const CondensateData& data, const Extents& extents) {
  const auto& [scheme, replicas, densities, boxes, keeps_densities] = data;
  std::vector<std::vector<double>> rows;
  for (const auto& [inverse, squared, first, second] : replicas)
    rows.push_back(scheme.has_derivatives ? std::vector{inverse, squared, first, second}
                                          : std::vector{inverse, squared});
  hdf5::Group group;
  encode_probing(scheme, std::ssize(rows), group);
  group.attributes["derivatives"] = std::int64_t{scheme.has_derivatives ? 1 : 0};
  group.datasets["traces"] = hdf5::array_of_rows(rows);
  if (keeps_densities) group.attributes["keeps_densities"] = std::int64_t{1};
  encode_densities(densities, scheme.density_orders(), extents, group);
  if (!boxes.empty()) group.datasets["boxes"] = hdf5::array_of_rows(boxes);
  return group;
}

CondensateData decode_condensate(const hdf5::Group& group, const Extents& extents) {
  const ProbingPlan stored = decode_probing(group);
  CondensateData data;
  auto& [scheme, replicas, densities, boxes, keeps_densities] = data;
  scheme = stored.scheme;
  scheme.has_derivatives = bounded_attribute(group, "derivatives", 0, 1) == 1;
  for (std::vector<double>& row : finite_rows(group, "traces", stored.replicas, scheme.has_derivatives ? 4 : 2)) {
    row.resize(4);
    replicas.push_back({row[0], row[1], row[2], row[3]});
  }
  keeps_densities = keeps_densities_in(group);
  densities = decode_densities(group, replicas.size(), scheme.density_orders(), extents);
  if (group.datasets.contains("boxes")) {
    const std::vector<std::size_t>& shape = group.dataset<double>("boxes").shape;
    const bool has_all = scheme.has_derivatives && !shape.empty() && shape.back() == kScalarMoments;
    boxes = hdf5::finite_rows(group, "boxes", BoxShapes(extents, BoxShapes::largest_window_for(extents)).size() + 1,
                              has_all ? kScalarMoments : kVarianceMoments);
  }
  return data;
}

}  // namespace

bool CondensateObservable::is_in(const Measurement& measurement) const {
  return !measurement.condensate.light.replicas.empty();
}

void CondensateObservable::write(const Measurement& measurement, hdf5::Group& root) const {
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    const auto& data = measurement.condensate[flavour];
    if (!data.replicas.empty()) root.groups[condensate_group(flavour)] = encode_condensate(data, measurement.extents);
  }
}

void CondensateObservable::read(const hdf5::Group& root, Measurement& measurement) const {
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    if (root.groups.contains(condensate_group(flavour)))
      measurement.condensate[flavour] = decode_condensate(root.group(condensate_group(flavour)), measurement.extents);
  }
}

void CondensateObservable::check_data(const Measurement& measurement) const {
  const Extents& extents = measurement.extents;
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    const auto& boxes = measurement.condensate[flavour].boxes;
    if (boxes.empty()) continue;
    const std::size_t moments = boxes.front().size() == kVarianceMoments ? kVarianceMoments : kScalarMoments;
    if (std::ssize(boxes) != BoxShapes(extents, BoxShapes::largest_window_for(extents)).size() + 1 ||
        !std::ranges::all_of(boxes, [&](const auto& row) { return row.size() == moments; })) {
      throw InputError(
          fmt::format("the condensate of '{}' has boxes that do not match its lattice", measurement.field_file));
    }
  }
}

// The condensate's derivatives in μ need the traces too.
void CondensateObservable::add_doubts(const Measurement& measurement, Diagnostics& doubts) const {
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    const ProbingScheme& scheme = measurement.condensate[flavour].scheme;
    doubts.add(kSolverLimit.doubt(std::max(scheme.tolerance, scheme.has_derivatives ? measurement.tolerance : 0)));
  }
}

void CondensateObservable::drop_strange(Measurement& measurement) const {
  measurement.condensate[Flavour::strange] = {};
}

void CondensateObservable::fill_gap(Measurement& best, Measurement& other) const {
  const auto merit = [](const CondensateData& data) {
    return probing_merit(data.scheme, data.replicas.size(), !data.boxes.empty());
  };
  for (const Flavour flavour : best.quark.measured_flavours()) {
    auto& own = best.condensate[flavour];
    if (auto& its = other.condensate[flavour]; merit(its) > merit(own)) own = std::move(its);
  }
}

}  // namespace fugacity
