// The Wilson flow: E, t_0, w_0 and the topological charge.
#pragma once

#include "cuda/api/extents.hpp"
#include "cuda/api/queries/wilson_flow.hpp"
#include "host/analysis/fitted_value.hpp"
#include "host/model/observable.hpp"

namespace fugacity {

struct FlowOptions {
  double time = 0;
  double step = 0.05;
};

/// Beyond this step the fastest modes of a smooth field grow.
inline constexpr double kLongestStableFlowStep = 0.15;

struct FlowData {
  double step = 0;
  std::vector<FlowPoint> points;  ///< From t = 0. Empty if the flow was not measured.

  [[nodiscard]] double last_time() const { return step * (static_cast<double>(points.size()) - 1); }
};

struct FlowMeans {
  double time = 0;
  Estimate energy;
  Estimate slope;  ///< t d(t² E)/dt
  Estimate charge_squared;
};

/// t_0 and w_0 are among the GluonicScales.
struct FlowResult {
  std::vector<FlowMeans> curve;
  /// These three are at the end of the flow.
  std::vector<double> charges;
  FittedValue charge;
  FittedValue susceptibility;  ///< ⟨Q²⟩ / N_site
};

/// The time at which the flow smears over half of the shortest extent.
double longest_fitting_flow(const Extents& extents);
/// Why a flow up to this time does not fit into the lattice, or nothing.
std::string doubt_about_flow_time(double time, const Extents& extents);

class FlowObservable final : public Observable {
 public:
  // measuring.cpp
  void declare_settings(std::vector<Parameter>& table) const override;
  [[nodiscard]] bool is_wanted(const Settings& settings) const override;
  void question(const Settings& settings, std::vector<std::string>& doubts) const override;
  [[nodiscard]] std::string describe(const FieldTask& task) const override;
  void reconcile(FieldTask& task, Measurement& stored, std::vector<std::string>& obstacles) const override;
  [[nodiscard]] std::optional<Work> work_left(const FieldTask& task) const override;
  void measure(const FieldTask& task, FieldWorkers& workers, Measurement& measurement) const override;

  // storage.cpp
  [[nodiscard]] bool is_in(const Measurement& measurement) const override;
  void write(const Measurement& measurement, hdf5::Group& root) const override;
  void read(const hdf5::Group& root, Measurement& measurement) const override;

  // averages.cpp
  void fill_gap(Measurement& best, Measurement& other) const override;
  void add_doubts(const Measurement& measurement, Doubts& doubts) const override;
  [[nodiscard]] Averaging analyze(const EnsembleAnalysis& analysis) const override;

  // output.cpp
  void present_measurement(const Measurement& measurement, JsonAndText& output) const override;
  void present(const EnsembleResult& result, Presentation& presentation) const override;
};

}  // namespace fugacity
