// The derivatives of ln det M by K and c_SW, which the pressure at μ = 0 needs.
#pragma once

#include "host/model/observable.hpp"

namespace fugacity {

class PressureObservable final : public Observable {
 public:
  PressureObservable() : Observable(Topic::pressure) {}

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
  void add_doubts(const Measurement& measurement, Diagnostics& doubts) const override;
  void drop_strange(Measurement& measurement) const override;
};

}  // namespace fugacity
