// Wilson loops, and the static potential with r_0 and σ.
#pragma once

#include <array>

#include "cuda/api/queries/wilson_loops.hpp"
#include "host/analysis/fitted_value.hpp"
#include "host/model/observable.hpp"

namespace fugacity {

struct LoopOptions {
  bool is_wanted = false;
  int stout_steps = StoutSmearing{}.steps;
  double stout_rho = StoutSmearing{}.rho;

  [[nodiscard]] StoutSmearing smearing() const { return {stout_steps, stout_rho}; }
};

/// A larger stout step makes the links rougher.
inline constexpr double kLargestSmoothingRho = 1.0 / 6;

struct LoopData {
  StoutSmearing smearing;
  WilsonLoopQuery::Answer loops;  ///< Empty if they were not measured.
};

struct PotentialOptions {
  std::optional<int> first_time;
  std::pair<double, double> distances{0, 0};  ///< Both 0 for the default.
};

struct PotentialPoint {
  Separation separation;
  Estimate potential;               ///< Undefined without a plateau.
  int last_time = 0;                ///< Of the loops that stand out of their errors.
  double artefact = 0;              ///< Of its Coulomb term, by the fit.
  std::vector<Estimate> effective;  ///< ln W(t) / W(t + 1), from t = 1.
};

/// r_0 and σ are among the GluonicScales.
struct PotentialResult {
  int configurations = 0;
  int first_time = 0;
  std::vector<PotentialPoint> points;  ///< By rising distance.
  /// V = constant - coulomb / r + σ r.
  FittedValue constant;
  FittedValue coulomb;
  std::pair<double, double> distances{kUndefined, kUndefined};
  double scatter = kUndefined;  ///< Of the points about the fit, beyond their errors.
};

class PotentialObservable final : public Observable {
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
  void declare_analysis_options(AnalysisOptions& options, std::vector<AnalysisOption>& table) const override;
  void check_options(const AnalysisOptions& options) const override;
  void fill_gap(Measurement& best, Measurement& other) const override;
  void add_doubts(const Measurement& measurement, Doubts& doubts) const override;
  [[nodiscard]] Averaging analyze(const EnsembleAnalysis& analysis) const override;

  // output.cpp
  void present_measurement(const Measurement& measurement, JsonAndText& output) const override;
  void present(const EnsembleResult& result, Presentation& presentation) const override;
};

}  // namespace fugacity
