// The group `flow` of a measurement file.
// Also the checks of those data, and how they are merged from several measurements.
#include "host/io/hdf5/checked_values.hpp"
#include "host/observables/flow/flow.hpp"

namespace fugacity {

bool FlowObservable::is_in(const Measurement& measurement) const { return !measurement.flow.points.empty(); }

void FlowObservable::write(const Measurement& measurement, hdf5::Group& root) const {
  if (!is_in(measurement)) return;
  const auto& [step, points] = measurement.flow;
  hdf5::Group& group = root.groups["flow"];
  group.attributes = {{"step", step}, {"steps", std::int64_t{std::ssize(points) - 1}}};
  for (const auto& [name, member] : {std::pair{"E", &FlowPoint::energy}, {"Q", &FlowPoint::charge}}) {
    hdf5::Array<double> array{{points.size()}, {}};
    for (const FlowPoint& point : points) array.values.push_back(point.*member);
    group.datasets[name] = array;
  }
}

void FlowObservable::read(const hdf5::Group& root, Measurement& measurement) const {
  if (!root.groups.contains("flow")) return;
  const hdf5::Group& group = root.group("flow");
  auto& [step, points] = measurement.flow;
  step = finite_attribute(group, "step");
  if (step <= 0) group.reject("step", "is not positive");
  const std::size_t count = std::size_t{1} + bounded_attribute(group, "steps", 1);
  const std::span<const double> energies = hdf5::finite_values<double>(group, "E", {count});
  const std::span<const double> charges = hdf5::finite_values<double>(group, "Q", {count});
  for (std::size_t i = 0; i < count; ++i) points.push_back({energies[i], charges[i]});
}

void FlowObservable::add_doubts(const Measurement& measurement, Diagnostics& doubts) const {
  doubts.add(measurement.flow.doubt_about_step());
}

void FlowObservable::fill_gap(Measurement& best, Measurement& other) const {
  const auto merit = [this](const Measurement& m) { return std::pair(is_sound(m), m.flow.last_time()); };
  if (merit(other) > merit(best)) best.flow = std::move(other.flow);
}

}  // namespace fugacity
