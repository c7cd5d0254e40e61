// The Wilson flow: E, t_0, w_0 and the topological charge.
#pragma once

#include "cuda/api/extents.hpp"
#include "host/model/observable.hpp"

namespace fugacity {

/// The time at which the flow smears over half of the shortest extent.
double longest_fitting_flow(const Extents& extents);
/// Why a flow up to this time does not fit into the lattice, or nothing.
Remark doubt_about_flow_time(double time, const Extents& extents);

class FlowObservable final : public Observable {
 public:
  FlowObservable() : Observable(Topic::flow) {}

  // measuring.cpp
  void declare_settings(std::vector<Parameter>& table) const override;
  [[nodiscard]] bool is_wanted(const Settings& settings) const override;
  void question(const Settings& settings, Diagnostics& doubts) const override;
  void plan(const Settings& settings, FieldTask& task) const override;
  [[nodiscard]] std::string describe(const FieldTask& task) const override;
  void reconcile(FieldTask& task, Measurement& stored, std::vector<std::string>& obstacles) const override;
  [[nodiscard]] std::optional<Work> work_left(const FieldTask& task) const override;
  void measure(const FieldTask& task, FieldWorkers& workers, Measurement& measurement) const override;

  // storage.cpp
  [[nodiscard]] bool is_in(const Measurement& measurement) const override;
  void write(const Measurement& measurement, hdf5::Group& root) const override;
  void read(const hdf5::Group& root, Measurement& measurement) const override;
  void fill_gap(Measurement& best, Measurement& other) const override;
  void add_doubts(const Measurement& measurement, Diagnostics& doubts) const override;
};

}  // namespace fugacity
