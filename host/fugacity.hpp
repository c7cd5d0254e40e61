// The public headers of the library. Others are installed only if these include them, or if version 0.1 offered them.
#pragma once

// Field work on one device.
#include "cuda/api/engine.hpp"
#include "host/hmc/chain.hpp"
#include "host/noise/replicas.hpp"

// Files.
#include "host/io/gauge/gauge_file.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/settings/run_file.hpp"
#include "host/support/installation.hpp"

// Whole ensembles, in their directories.
#include "host/campaign/generation.hpp"
#include "host/campaign/measuring.hpp"
#include "host/campaign/pack.hpp"
#include "host/campaign/stored_histories.hpp"

// Results.
#include "cuda/api/setting_names.hpp"
#include "host/analysis/baselines/free_gas.hpp"
#include "host/analysis/baselines/hadron_gas.hpp"
#include "host/analysis/imaginary/curvature.hpp"
#include "host/analysis/imaginary/imaginary_results.hpp"
#include "host/analysis/results.hpp"
#include "host/analysis/windows/window_results.hpp"
#include "host/output/report/report.hpp"
