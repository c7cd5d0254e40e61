// Meson correlators from point sources, and the masses that follow from them.
#pragma once

#include "cuda/api/extents.hpp"
#include "host/model/observable.hpp"

namespace fugacity {

class MesonObservable final : public Observable {
 public:
  MesonObservable() : Observable(Topic::mesons) {}

  // measuring.cpp
  void declare_settings(std::vector<Parameter>& table) const override;
  [[nodiscard]] bool is_wanted(const Settings& settings) const override;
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
  void drop_strange(Measurement& measurement) const override;
};

inline const char* axis_name(int axis) { return axis == kTime ? "t" : "z"; }

/// Site numbers: evenly spaced along the axis, and otherwise random for each configuration.
std::vector<int> point_sources(const Measurement& measurement, int axis, int count);

}  // namespace fugacity
