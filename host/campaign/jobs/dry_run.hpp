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
  double seconds = 0;       ///< The time of the job. For `run` it includes the work that is done already.
  double memory_bytes = 0;  ///< The least memory that each device needs.
  double disk_bytes = 0;
  int workers = 0;
  Device device{};                            ///< The device of the first worker.
  std::vector<EnsembleForecast> ensembles{};  ///< Only `run` forecasts each ensemble.
};

JobForecast forecast_run(std::span<const EnsembleDirectory> ensembles, const Team& team_of_chains, const Team& team);
JobForecast forecast_measuring(std::span<const FieldTask> tasks, const Team& team);

}  // namespace fugacity
