// What a subcommand is: it declares its options, and returns what to do once they are parsed.
#pragma once

#include <CLI/CLI.hpp>
#include <functional>
#include <memory>
#include <string>

#include "host/output/formats/record_output.hpp"

namespace fugacity::apps {

/// A command's result as JSON and as text. run_program prints one of them, and nothing else, on standard output.
struct Output {
  Json json = Json::object();
  std::string text;
  int exit_status = 0;
};

using Action = std::function<Output()>;

Action define_run(CLI::App& command);
Action define_generate(CLI::App& command);
Action define_measure(CLI::App& command);
Action define_analyze(CLI::App& command);
Action define_eos(CLI::App& command);
Action define_report(CLI::App& command);
Action define_extrapolate(CLI::App& command);
Action define_pack(CLI::App& command);
Action define_free_gas(CLI::App& command);
Action define_hadron_gas(CLI::App& command);
Action define_scale_chiral_fit(CLI::App& command);
Action define_scale_kc(CLI::App& command);
Action define_scale_lcp(CLI::App& command);
Action define_scale_tc(CLI::App& command);
Action define_scale_temperature(CLI::App& command);
Action define_inspect(CLI::App& command);
Action define_convert(CLI::App& command);
Action define_bench_all(CLI::App& command);
Action define_bench_model(CLI::App& command);
Action define_bench_solve(CLI::App& command);
Action define_bench_kernels(CLI::App& command);
Action define_bench_noise(CLI::App& command);
Action define_devices(CLI::App& command);
Action define_status(CLI::App& command);
Action define_manual(CLI::App& command);
Action define_regress(CLI::App& command);

}  // namespace fugacity::apps
