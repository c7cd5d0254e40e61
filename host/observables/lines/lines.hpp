// Correlators of Polyakov lines, and the heavy-quark free energies that follow from them. Their formulae are in
// host/analysis/screening.
#pragma once

#include "host/model/observable.hpp"

namespace fugacity {

class LineObservable final : public Observable {
 public:
  // measuring.cpp
  void declare_settings(std::vector<Parameter>& table) const override;
  [[nodiscard]] bool is_wanted(const Settings& settings) const override;
  void question(const Settings& settings, std::vector<std::string>& doubts) const override;
  void plan(const Settings& settings, FieldTask& task) const override;
  [[nodiscard]] std::string describe(const FieldTask& task) const override;
  [[nodiscard]] std::optional<Work> work_left(const FieldTask& task) const override;
  void measure(const FieldTask& task, FieldWorkers& workers, Measurement& measurement) const override;

  // storage.cpp
  [[nodiscard]] bool is_in(const Measurement& measurement) const override;
  void write(const Measurement& measurement, hdf5::Group& root) const override;
  void read(const hdf5::Group& root, Measurement& measurement) const override;

  // averages.cpp
  void declare_analysis_options(AnalysisOptions& options, std::vector<AnalysisOption>& table) const override;
  void check_options(const AnalysisOptions& options) const override;
  void check_data(const Measurement& measurement) const override;
  void fill_gap(Measurement& best, Measurement& other) const override;
  void add_doubts(const Measurement& measurement, Doubts& doubts) const override;
  [[nodiscard]] Averaging analyze(const EnsembleAnalysis& analysis) const override;

  // output.cpp
  void present_measurement(const Measurement& measurement, JsonAndText& output) const override;
  void present(const EnsembleResult& result, Presentation& presentation) const override;
  void present_scan(const Scan& scan, const std::string& prefix, Page& page) const override;
};

}  // namespace fugacity
