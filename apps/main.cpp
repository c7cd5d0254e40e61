// Parses the command line, runs one subcommand, and turns its result or its failure into output and a status.
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <iostream>
#include <utility>
#include <vector>

#include "apps/command.hpp"
#include "cuda/errors.hpp"
#include "host/campaign/ranks.hpp"
#include "host/installation.hpp"

namespace fugacity::apps {
namespace {

constexpr int kFailed = 1;
constexpr int kBadInput = 2;

void print(const Json& json) { std::cout << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n'; }

int fail(const std::string& cause, int status, bool json) {
  std::cerr << "error: " + cause + "\n";
  if (json) print({{"error", cause}});
  return status;
}

int run_job(const Job& job, bool json) {
  try {
    const Output output = job();
    if (ranks::rank() != 0) return 0;
    if (json) {
      print(output.json);
    } else {
      std::cout << output.text;
    }
    return std::cout.flush() ? output.exit_status : fail("cannot write to standard output", kFailed, false);
  } catch (const InputError& error) {
    return fail(error.what(), kBadInput, json);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", kFailed, json);
  } catch (const std::exception& error) {
    return fail(error.what(), kFailed, json);
  }
}

int run_command_line(int argc, char** argv) {
  CLI::App program("Lattice QCD at finite temperature and density", "fugacity");
  program.set_version_flag("--version", "fugacity " + program_version());
  program.require_subcommand(0, 1);
  bool json = false;
  std::vector<std::pair<CLI::App*, Job>> jobs;
  const auto add = [&](CLI::App& parent, const char* name, const char* summary, Job (*define)(CLI::App&)) {
    CLI::App* const command = parent.add_subcommand(name, summary);
    jobs.emplace_back(command, define(*command));
    command->add_flag("--json", json, "Print the result as one JSON object");
  };
  add(program, "run", "Generate, measure and analyse the ensembles of a run file", define_run);
  add(program, "generate", "Make gauge fields by hybrid Monte Carlo", define_generate);
  add(program, "measure", "Measure the traces D_n on gauge fields", define_measure);
  add(program, "analyze", "Compute results from stored measurements", define_analyze);
  add(program, "report", "Write the results as an HTML page with figures and tables", define_report);
  add(program, "free-gas", "Compute the free quark gas on a lattice", define_free_gas);
  add(program, "hadron-gas", "Compute the hadron resonance gas", define_hadron_gas);
  add(program, "status", "Show how far a run has come", define_status);
  add(program, "inspect", "Verify and describe a gauge file", define_inspect);
  add(program, "regress", "Recompute stored reference results on each device", define_regress);
  add(program, "devices", "Show what will be used, and why", define_devices);
  CLI::App& bench = *program.add_subcommand("bench", "Benchmarks")->require_subcommand(1);
  add(bench, "solve", "Time the solver on 12 colour-spin noise sources", define_bench_solve);
  add(bench, "noise", "Compare dilution schemes by variance times cost", define_bench_noise);

  try {
    program.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return program.exit(request);
  } catch (const CLI::ParseError& error) {
    return fail(std::string(error.what()) + "; see --help", kBadInput, json);
  }
  for (const auto& [command, job] : jobs) {
    if (command->parsed()) return run_job(job, json);
  }
  std::cerr << program.help();
  return kBadInput;
}

}  // namespace
}  // namespace fugacity::apps

int main(int argc, char** argv) try {
  std::signal(SIGXFSZ, SIG_IGN);  // A write beyond a file size limit then fails with a message.
  const int status = fugacity::apps::run_command_line(argc, argv);
  fugacity::ranks::leave(status);
  return status;
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
