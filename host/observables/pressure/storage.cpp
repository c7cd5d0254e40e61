// The groups `pressure` and `pressure_strange` of a measurement file, and how they are merged from several
// measurements.
#include "host/io/hdf5/checked_values.hpp"
#include "host/model/tolerances.hpp"
#include "host/observables/pressure/pressure.hpp"
#include "host/observables/work/probing_storage.hpp"

namespace fugacity {

namespace {

std::string pressure_group(Flavour flavour) { return std::string("pressure") + suffix_of(flavour); }

}  // namespace

bool PressureObservable::is_in(const Measurement& measurement) const {
  return !measurement.pressure.light.replicas.empty();
}

void PressureObservable::write(const Measurement& measurement, hdf5::Group& root) const {
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    const auto& [scheme, replicas] = measurement.pressure[flavour];
    if (replicas.empty()) continue;
    std::vector<std::vector<double>> rows;
    for (const auto& [by_kappa, by_csw] : replicas) rows.push_back({by_kappa, by_csw});
    hdf5::Group& group = root.groups[pressure_group(flavour)];
    encode_probing(scheme, std::ssize(rows), group);
    group.datasets["slopes"] = hdf5::array_of_rows(rows);
  }
}

void PressureObservable::read(const hdf5::Group& root, Measurement& measurement) const {
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    if (!root.groups.contains(pressure_group(flavour))) continue;
    const hdf5::Group& group = root.group(pressure_group(flavour));
    const auto [scheme, replicas] = decode_probing(group);
    PressureData data{scheme, {}};
    for (const std::vector<double>& row : finite_rows(group, "slopes", replicas, 2))
      data.replicas.push_back({row[0], row[1]});
    measurement.pressure[flavour] = std::move(data);
  }
}

void PressureObservable::add_doubts(const Measurement& measurement, Diagnostics& doubts) const {
  for (const Flavour flavour : measurement.quark.measured_flavours())
    doubts.add(kSolverLimit.doubt(measurement.pressure[flavour].scheme.tolerance));
}

void PressureObservable::drop_strange(Measurement& measurement) const { measurement.pressure.strange = {}; }

void PressureObservable::fill_gap(Measurement& best, Measurement& other) const {
  const auto merit = [](const PressureData& data) { return probing_merit(data.scheme, data.replicas.size()); };
  for (const Flavour flavour : best.quark.measured_flavours()) {
    if (merit(other.pressure[flavour]) > merit(best.pressure[flavour]))
      best.pressure[flavour] = std::move(other.pressure[flavour]);
  }
}

}  // namespace fugacity
