// The output of `eos`, and its table for other programs.
#pragma once

#include "host/campaign/jobs/eos.hpp"
#include "host/output/results_output.hpp"

namespace fugacity {

/// Does the job, and writes the table if one is wanted.
JsonAndText eos_output(const EosRequest& request, Verbosity verbosity);

}  // namespace fugacity
