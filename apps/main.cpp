// Parses the command line, runs one subcommand, and turns its result or its failure into output and a status.
#include <fmt/format.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <iostream>
#include <utility>
#include <vector>

#include "apps/command.hpp"
#include "apps/misspelling.hpp"
#include "apps/version.hpp"
#include "cuda/api/errors.hpp"
#include "cuda/api/setting_names.hpp"
#include "host/parallel/ranks.hpp"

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

struct Subcommand {
  std::string_view group;
  const char* name;
  const char* summary;
  const char* example;
  Job (*define)(CLI::App&);  ///< Null for a group.
};

constexpr std::array<Subcommand, 25> kSubcommands{{
    {"", "run", "Generate, measure and analyse the ensembles of a run file", "data/runs/quickstart.toml -o results",
     define_run},
    {"", "generate", "Make gauge fields by hybrid Monte Carlo",
     "--lattice 8x8x8x4 --beta 2.4 --kappa 0.133395 --trajectories 200 -o fields", define_generate},
    {"", "measure", "Measure the traces D_n and correlators on gauge fields", "fields --correlators -o traces",
     define_measure},
    {"", "analyze", "Compute results from stored measurements", "traces --mu 0.5,1", define_analyze},
    {"", "report", "Write the results as an HTML page with figures and tables", "traces -o report", define_report},
    {"", "pack", "Put measurements and their chains' histories into one file", "results -o results.h5", define_pack},
    {"", "scale", "Set the scale and find the chiral limit", "chiral-fit data/paper/paper_transition.csv", nullptr},
    {"scale", "chiral-fit", "Fit transition points by O(4) scaling",
     "data/paper/paper_transition.csv --nt 4 --mass kappa --beta-range 1.70 1.95", define_scale_chiral_fit},
    {"scale", "kc", "Extrapolate m_PS to the critical hopping parameter", "cold", define_scale_kc},
    {"scale", "lcp", "Interpolate K to a line of constant m_PS/m_V", "cold --ratio 0.8 --nt 4 -o scan",
     define_scale_lcp},
    {"scale", "tc", "Find K_t, T_pc/m_V and T_c from hot scans and cold ensembles", "hot cold", define_scale_tc},
    {"scale", "temperature", "Compute T/T_pc from m_PS and m_V", "masses.csv --nt 4", define_scale_temperature},
    {"", "free-gas", "Compute the free quark gas on a lattice", "--lattice 16x16x16x4", define_free_gas},
    {"", "hadron-gas", "Compute the hadron resonance gas", "--temperature 150,170", define_hadron_gas},
    {"", "status", "Show how far a run has come", "results", define_status},
    {"", "inspect", "Verify and describe a gauge file", "data/reference/rough_4x4x4x4.nersc", define_inspect},
    {"", "convert", "Write a gauge file in another format", "data/reference/rough_4x4x4x4.nersc rough.ildg",
     define_convert},
    {"", "regress", "Recompute stored reference results on each device", "--backend cpu --junit results.xml",
     define_regress},
    {"", "devices", "Show what will be used, and why", "--json", define_devices},
    {"", "bench", "Benchmarks", "solve fields/chain0_000100.nersc --beta 2.4 --kappa 0.133395", nullptr},
    {"bench", "all", "Check a device, and time all kinds of work on it beside the model", "--json", define_bench_all},
    {"bench", "model", "Show what the model expects of three GPUs", "--lattice 32x32x32x8", define_bench_model},
    {"bench", "solve", "Time the solver on 12 colour-spin noise sources",
     "fields/chain0_000100.nersc --beta 2.4 --kappa 0.133395 --tol 1e-6", define_bench_solve},
    {"bench", "kernels", "Time each solver kernel, and the memory", "--lattice 16x16x16x4", define_bench_kernels},
    {"bench", "noise", "Compare dilution schemes by variance times cost",
     "fields/chain0_000100.nersc --beta 2.4 --kappa 0.133395", define_bench_noise},
}};

int run_command_line(int argc, char** argv) {
  CLI::App program("Lattice QCD at finite temperature and density", "fugacity");
  program.set_version_flag("--version", version_report);
  program.require_subcommand(0, 1);
  bool json = false;
  std::vector<std::pair<CLI::App*, Job>> jobs;
  for (const Subcommand& entry : kSubcommands) {
    CLI::App& parent = entry.group.empty() ? program : *program.get_subcommand(std::string(entry.group));
    CLI::App* const command = parent.add_subcommand(entry.name, entry.summary);
    command->footer(fmt::format("Example:\n  fugacity {}{}{} {}", entry.group, entry.group.empty() ? "" : " ",
                                entry.name, entry.example));
    if (entry.define == nullptr) {
      command->require_subcommand(1);
      continue;
    }
    jobs.emplace_back(command, entry.define(*command));
    command->add_flag("--json", json, "Print the result as one JSON object");
  }
  program.footer("Example:\n  fugacity run data/runs/quickstart.toml -o results");

  try {
    program.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return program.exit(request);
  } catch (const CLI::ParseError& error) {
    const std::vector<std::string> words(argv + 1, argv + argc);
    return fail(misspelling(program, words).value_or(error.what() + std::string("; see --help")), kBadInput, json);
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
  fugacity::name_settings_as(fugacity::SettingStyle::flag);
  const int status = fugacity::apps::run_command_line(argc, argv);
  fugacity::ranks::leave(status);
  return status;
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
