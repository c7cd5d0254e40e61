// What a subcommand is: it declares its options, and returns the job to run once they are parsed.
#pragma once

#include <CLI/CLI.hpp>
#include <functional>
#include <string>

#include "host/output/formats/record_output.hpp"

namespace fugacity::apps {

/// A result in both forms. main prints one of them on standard output; all else goes to standard error.
struct Output {
  Json json = Json::object();
  std::string text;
  int exit_status = 0;
};

using Job = std::function<Output()>;

Job define_run(CLI::App& command);
Job define_generate(CLI::App& command);
Job define_measure(CLI::App& command);
Job define_analyze(CLI::App& command);
Job define_report(CLI::App& command);
Job define_pack(CLI::App& command);
Job define_free_gas(CLI::App& command);
Job define_hadron_gas(CLI::App& command);
Job define_scale_chiral_fit(CLI::App& command);
Job define_scale_kc(CLI::App& command);
Job define_scale_lcp(CLI::App& command);
Job define_scale_tc(CLI::App& command);
Job define_scale_temperature(CLI::App& command);
Job define_inspect(CLI::App& command);
Job define_convert(CLI::App& command);
Job define_bench_all(CLI::App& command);
Job define_bench_model(CLI::App& command);
Job define_bench_solve(CLI::App& command);
Job define_bench_kernels(CLI::App& command);
Job define_bench_noise(CLI::App& command);
Job define_devices(CLI::App& command);
Job define_status(CLI::App& command);
Job define_manual(CLI::App& command);
Job define_regress(CLI::App& command);

}  // namespace fugacity::apps
