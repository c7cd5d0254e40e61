#include "apps/command_line.hpp"

#include <fmt/ranges.h>

#include <array>
#include <csignal>
#include <iostream>

#include "apps/help.hpp"
#include "apps/version.hpp"
#include "cuda/api/errors.hpp"
#include "cuda/api/setting_names.hpp"
#include "host/io/text/text_file.hpp"
#include "host/output/provenance/provenance_output.hpp"
#include "host/parallel/ranks.hpp"
#include "host/provenance/invocation.hpp"
#include "host/support/terminal.hpp"

namespace fugacity::apps {

namespace {

constexpr int kFailed = 1;
constexpr int kBadInput = 2;

struct Subcommand {
  std::string_view group;
  const char* name;
  const char* summary;
  const char* example;
  Action (*define)(CLI::App&);  ///< Null for a group of subcommands, such as `scale`.
};

constexpr std::array<Subcommand, 28> kSubcommands{{
    {"", "run", "Generate, measure and analyse the ensembles of a run file", "data/runs/quickstart.toml -o results",
     define_run},
    {"", "generate", "Make gauge fields by hybrid Monte Carlo",
     "--lattice 8x8x8x4 --beta 2.4 --kappa 0.133395 --trajectories 200 -o fields", define_generate},
    {"", "measure", "Measure the traces D_n and correlators on gauge fields",
     "data/reference/rough_4x4x4x4.nersc --beta 2.4 --kappa 0.133395 -o traces", define_measure},
    {"", "analyze", "Compute results from stored measurements", "data/measurements/scan --mu 0.2:1:0.2",
     define_analyze},
    {"", "eos", "Pressure, energy, entropy and sound from hot and cold ensembles",
     "data/measurements/quenched_eos --table eos.dat --table-line 1", define_eos},
    {"", "report", "Write the results as an HTML page with figures and tables", "data/measurements/scan -o report",
     define_report},
    {"", "extrapolate", "Take scans to infinite volume and to the continuum", "--free-gas 12,16,20,24,32",
     define_extrapolate},
    {"", "pack", "Put measurements and their chains' histories into one file", "data/sample -o sample.h5", define_pack},
    {"", "scale", "Set the scale and find the chiral limit", "chiral-fit data/paper/paper_transition.csv", nullptr},
    {"scale", "chiral-fit", "Fit transition points by O(4) scaling",
     "data/paper/paper_transition.csv --nt 4 --mass kappa --beta-range 1.70 1.95", define_scale_chiral_fit},
    {"scale", "kc", "Extrapolate m_PS to the critical hopping parameter", "data/measurements/small_scale",
     define_scale_kc},
    {"scale", "lcp", "Interpolate K to a line of constant m_PS/m_V",
     "data/measurements/small_scale --ratio 0.8 --nt 4 -o scan", define_scale_lcp},
    {"scale", "tc", "Find K_t, T_pc/m_V and T_c from hot scans and cold ensembles", "data/measurements/small_scale",
     define_scale_tc},
    {"scale", "temperature", "Compute T/T_pc from m_PS and m_V", "data/measurements/small_scale --nt 4",
     define_scale_temperature},
    {"", "free-gas", "Compute the free quark gas on a lattice", "--lattice 16x16x16x4", define_free_gas},
    {"", "hadron-gas", "Compute the hadron resonance gas", "--temperature 150,170", define_hadron_gas},
    {"", "status", "Show how far a run has come", "data/measurements/scan", define_status},
    {"", "inspect", "Verify and describe a gauge file", "data/reference/rough_4x4x4x4.nersc", define_inspect},
    {"", "convert", "Write a gauge file in another format", "data/reference/rough_4x4x4x4.nersc rough.ildg",
     define_convert},
    {"", "regress", "Recompute stored reference results on each device", "--backend cpu --junit results.xml",
     define_regress},
    {"", "devices", "Show what will be used, and why", "--json", define_devices},
    {"", "manual", "Print the manual page, or the completion for a shell", "bash", define_manual},
    {"", "bench", "Benchmarks", "solve data/reference/rough_4x4x4x4.nersc --beta 2.4 --kappa 0.133395", nullptr},
    {"bench", "all", "Check a device, and time all kinds of work on it beside the model", "--json", define_bench_all},
    {"bench", "model", "Show what the model expects of several GPUs", "--lattice 32x32x32x8", define_bench_model},
    {"bench", "solve", "Time the solver on 12 colour-spin noise sources",
     "data/reference/rough_4x4x4x4.nersc --beta 2.4 --kappa 0.133395 --tol 1e-6", define_bench_solve},
    {"bench", "kernels", "Time each solver kernel, and the memory", "--lattice 16x16x16x4", define_bench_kernels},
    {"bench", "noise", "Compare dilution schemes by variance times cost",
     "data/reference/rough_4x4x4x4.nersc --beta 2.4 --kappa 0.133395", define_bench_noise},
}};

/// An unset variable of a shell leaves an empty word, which CLI11 would take for the default. An empty value of
/// --hasenbusch is left for assign() to judge.
void refuse_empty_words(const std::vector<std::string>& words) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    const bool lacks_value = word.starts_with("--") && word.find('=') == word.size() - 1;
    if (!word.empty() && !lacks_value) continue;
    const std::string flag = lacks_value ? word.substr(0, word.size() - 1) : i > 0 ? words[i - 1] : "";
    if (flag == "--hasenbusch") continue;
    throw InputError(flag.starts_with('-') ? fmt::format("{} has an empty value", flag) : "an argument is empty");
  }
}

/// CLI11 2.5 and later would fill an example like a paragraph, and so break its command in two.
void keep_examples_whole(auto& formatter) {
  if constexpr (requires { formatter.enable_footer_formatting(false); }) formatter.enable_footer_formatting(false);
}

Invocation invocation_of(const CLI::App& command, const std::vector<std::string>& words) {
  Invocation invocation{words};
  for (const CLI::Option* const option : command.get_options()) {
    if (option->count() == 0 || option->get_lnames().empty() || option->check_lname("json")) continue;
    const bool is_flag = option->get_expected_max() == 0;
    invocation.options[replaced(option->get_lnames().front(), "-", "_")] =
        is_flag ? fmt::to_string(CLI::detail::to_flag_value(option->results().back()) > 0)
                : fmt::to_string(fmt::join(option->results(), ","));
  }
  return invocation;
}

class CommandLine {
 public:
  CommandLine() : program_("Lattice QCD at finite temperature and density", "fugacity") {
    program_.set_version_flag("--version", version_report);
    program_.require_subcommand(0, 1);
    keep_examples_whole(*program_.get_formatter());
    program_.footer([] { return example_text("run data/runs/quickstart.toml -o results"); });
    for (const Subcommand& entry : kSubcommands) {
      CLI::App& parent = entry.group.empty() ? program_ : *program_.get_subcommand(std::string(entry.group));
      CLI::App* const command = parent.add_subcommand(entry.name, entry.summary);
      command->footer([&entry] {
        return example_text(
            fmt::format("{}{}{} {}", entry.group, entry.group.empty() ? "" : " ", entry.name, entry.example));
      });
      if (entry.define == nullptr) {
        command->require_subcommand(1);
        continue;
      }
      actions_.emplace_back(command, entry.define(*command));
      command->add_flag("--json", wants_json, "Print the result as one JSON object");
      group_options(*command);
    }
  }

  Output run(const std::vector<std::string>& words) {
    refuse_empty_words(words);
    try {
      program_.parse(std::vector(words.rbegin(), words.rend()));
    } catch (const CLI::Success& request) {
      std::ostringstream text;
      program_.exit(request, text);
      wants_json = false;
      return {{}, text.str()};
    } catch (const CLI::ParseError& error) {
      throw InputError(misspelling(program_, words).value_or(error.what() + std::string("; see --help")));
    }
    for (const auto& [command, action] : actions_) {
      if (!command->parsed()) continue;
      const InvocationScope scope(invocation_of(*command, words));
      Output output = action();
      output.json = with_provenance(std::move(output.json));
      return output;
    }
    std::cerr << program_.help();
    return {{}, "", kBadInput};
  }

  bool wants_json = false;

 private:
  CLI::App program_;
  std::vector<std::pair<CLI::App*, Action>> actions_;
};

void print(const Json& json) {
  std::cout << with_given_warnings(json).dump(2, ' ', false, Json::error_handler_t::replace) << std::endl;
}

int fail(const std::string& cause, int status, bool json) {
  notify("error: " + cause);
  if (json) print({{"error", cause}});
  return status;
}

int run_and_print(const std::vector<std::string>& words) {
  CommandLine line;
  try {
    const Output output = line.run(words);
    if (ranks::rank() != 0) return 0;
    if (line.wants_json) {
      print(output.json);
    } else {
      std::cout << output.text;
    }
    return std::cout.flush() ? output.exit_status : fail("cannot write to standard output", kFailed, false);
  } catch (const InputError& error) {
    return fail(error.what(), kBadInput, line.wants_json);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", kFailed, line.wants_json);
  } catch (const std::exception& error) {
    return fail(error.what(), kFailed, line.wants_json);
  }
}

}  // namespace

Json run_command(const std::vector<std::string>& words) { return CommandLine().run(words).json; }

int run_program(const std::vector<std::string>& words) {
  std::signal(SIGXFSZ, SIG_IGN);  // A write beyond a file size limit then fails with a message.
  name_settings_as(SettingStyle::flag);
  const int status = run_and_print(words);
  ranks::leave(status);
  return status;
}

}  // namespace fugacity::apps
