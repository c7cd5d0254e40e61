// The forecast of a whole job: its time, memory and disk.
#pragma once

#include "host/campaign/planning/forecast.hpp"

namespace fugacity {

struct EnsembleForecast {
  std::filesystem::path path;
  Outlook outlook;
  Forecast forecast;
  double seconds = 0;
};

struct JobForecast {
  double seconds = 0;       ///< For `run`, from the start.
  double memory_bytes = 0;  ///< On each device, at least.
  double disk_bytes = 0;
  int workers = 0;
  Device device{};                            ///< That of the first worker.
  std::vector<EnsembleForecast> ensembles{};  ///< Only `run` has them.
};

JobForecast forecast_run(std::span<const EnsembleDirectory> ensembles, const Team& team_of_chains, const Team& team);
JobForecast forecast_measuring(std::span<const FieldTask> tasks, const Team& team);

}  // namespace fugacity
