// The public headers of the library. Others are installed only if these include them, or if an earlier version offered
// them.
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

// The jobs of the command line: run, generate, measure, analyze, eos, extrapolate and status.
#include "host/campaign/jobs/analyze.hpp"
#include "host/campaign/jobs/eos.hpp"
#include "host/campaign/jobs/extrapolate.hpp"
#include "host/campaign/jobs/measure.hpp"
#include "host/campaign/jobs/run.hpp"
#include "host/campaign/jobs/status.hpp"

// Their steps.
#include "host/campaign/generation.hpp"
#include "host/campaign/measuring.hpp"
#include "host/campaign/pack.hpp"
#include "host/campaign/stored_histories.hpp"

// Results.
#include "cuda/api/setting_names.hpp"
#include "host/analysis/baselines/free_gas.hpp"
#include "host/analysis/baselines/hadron_gas.hpp"
#include "host/analysis/samples.hpp"
#include "host/output/report/report.hpp"

// How a result was made.
#include "host/analysis/provenance/analysis_provenance.hpp"
#include "host/campaign/provenance/job_provenance.hpp"
#include "host/output/provenance/methods.hpp"
#include "host/provenance/commit.hpp"
#include "host/provenance/invocation.hpp"
