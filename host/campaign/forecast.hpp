// What an ensemble or a measurement will cost, before it is run.
#pragma once

#include <map>

#include "host/campaign/field_task.hpp"
#include "host/campaign/settings.hpp"

namespace fugacity {

struct Forecast {
  std::int64_t trajectories = 0;  ///< Of all chains, with thermalisation.
  double generate_seconds = 0;    ///< On one device.
  double measure_seconds = 0;
  double memory_bytes = 0;
  double disk_bytes = 0;
};

/// Times the main steps once per lattice on the device, and scales them by typical iteration counts.
class Forecaster {
 public:
  explicit Forecaster(Device device) : device_(std::move(device)) {}
  Forecast operator()(const Settings& settings);
  /// What is left of one measurement.
  Forecast operator()(const FieldTask& task);

 private:
  struct Timings {
    double gauge_force = 0;
    double quark_force = 0;  ///< Without its solves.
    double rough_quark_force = 0;
    double single_iteration = 0;
    double batched_iteration = 0;  ///< Per source.
  };
  const Timings& timings(const Extents& extents);
  double measure_seconds(const TracePlan& plan, std::int64_t trace_solves, const CorrelatorPlan& correlators);

  Device device_;
  std::map<std::string, Timings> timings_;
};

}  // namespace fugacity
