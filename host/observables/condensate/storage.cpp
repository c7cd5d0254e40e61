// The group `condensate` of a measurement file.
#include "host/io/hdf5/checked_values.hpp"
#include "host/model/measurement.hpp"
#include "host/noise/dilution.hpp"
#include "host/observables/condensate/condensate.hpp"

namespace fugacity {

bool CondensateObservable::is_in(const Measurement& measurement) const {
  return !measurement.parts.get<CondensateData>().replicas.empty();
}

void CondensateObservable::write(const Measurement& measurement, hdf5::Group& root) const {
  if (!is_in(measurement)) return;
  const auto& [scheme, replicas] = measurement.parts.get<CondensateData>();
  std::vector<std::vector<double>> rows;
  for (const auto& [inverse, squared, first, second] : replicas)
    rows.push_back(scheme.has_derivatives ? std::vector{inverse, squared, first, second}
                                          : std::vector{inverse, squared});
  hdf5::Group& group = root.groups["condensate"];
  group.attributes = {{"dilution", scheme.name()},
                      {"tolerance", scheme.tolerance},
                      {"derivatives", std::int64_t{scheme.has_derivatives ? 1 : 0}},
                      {"replicas", std::int64_t{std::ssize(rows)}}};
  group.datasets["traces"] = hdf5::array_of_rows(rows);
}

void CondensateObservable::read(const hdf5::Group& root, Measurement& measurement) const {
  if (!root.groups.contains("condensate")) return;
  const hdf5::Group& group = root.group("condensate");
  const std::optional<int> pieces = probing_pieces(group.attribute<std::string>("dilution"));
  if (!pieces) group.reject("dilution", "is unknown");
  auto& [scheme, replicas] = measurement.parts.get<CondensateData>();
  scheme = {pieces.value_or(1), finite_attribute(group, "tolerance"),
            bounded_attribute(group, "derivatives", 0, 1) == 1};
  for (std::vector<double>& row :
       finite_rows(group, "traces", bounded_attribute(group, "replicas", 1), scheme.has_derivatives ? 4 : 2)) {
    row.resize(4);
    replicas.push_back({row[0], row[1], row[2], row[3]});
  }
}

}  // namespace fugacity
