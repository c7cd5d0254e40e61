// Wilson loops, and the static potential with r_0 and σ.
#pragma once

#include "host/model/observable.hpp"

namespace fugacity {

class PotentialObservable final : public Observable {
 public:
  PotentialObservable() : Observable(Topic::potential) {}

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
