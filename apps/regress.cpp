// `fugacity regress`: checks each device against stored references, or records a new one.
#include <fmt/format.h>

#include "apps/bench_parts.hpp"
#include "host/io/atomic_file.hpp"
#include "host/parallel/progress.hpp"
#include "host/regress/check_tables.hpp"
#include "host/support/installation.hpp"

namespace fugacity::apps {
namespace {

struct RegressArguments {
  std::filesystem::path directory{};
  std::filesystem::path junit{};
  std::string only{};
  std::filesystem::path field{};  ///< The gauge file of --record.
  std::string name{};
  Assignments flags{};
  DeviceRequest devices{};
};

Output record_reference(const RegressArguments& arguments) {
  if (arguments.directory.empty()) throw InputError("--record needs the directory DIR to write to");
  Reference reference{arguments.name.empty() ? arguments.field.stem().string() : arguments.name,
                      "",
                      arguments.field,
                      arguments.flags,
                      default_tolerance(arguments.flags),
                      {}};
  // Tight solves let the tolerance be tight. The scheme is stored so that a new default cannot change the result.
  if (reference.settings.contains("trajectories")) {
    reference.settings.insert({{"thermalize", "0"}, {"force-tol", "1e-12"}, {"action-tol", "1e-12"}, {"steps", "10"}});
  } else {
    reference.settings.insert({{"tol", "1e-12"}, {"dilution", "probe2"}, {"noise", "2"}});
  }
  const std::filesystem::path file = reference_file(arguments.directory, reference.name);
  if (exists(file)) throw InputError(fmt::format("{} exists; choose another --name, or delete it", file.string()));
  warn(doubts_about_tolerances(with_assignments({}, reference.settings)));
  ensure_writable_directory(arguments.directory);
  const Device device = one_device(arguments.devices);
  reference.origin = fmt::format("fugacity {} on {}", program_version(), device.name);
  reference.values = recompute(reference, device);
  write_reference(arguments.directory, reference);
  return {{{"recorded", file.string()}},
          fmt::format("Recorded {} values in {}\n", reference.values.size(), file.string())};
}

Json check_json(const CheckResult& result) {
  Json json{{"reference", result.reference},
            {"device", result.device},
            {"passed", result.passed()},
            {"tolerance", result.tolerance}};
  if (!result.error.empty()) json["error"] = result.error;
  for (const Deviation& row : result.deviations) {
    json["values"].push_back(
        {{"quantity", row.quantity}, {"stored", row.stored}, {"computed", row.computed}, {"deviation", row.size}});
  }
  return json;
}

void question_reference(const Reference& reference) {
  constexpr double kLoosest = 1e-4;
  constexpr double kMeaningless = 0.1;
  if (reference.tolerance >= kMeaningless) {
    throw InputError(fmt::format(
        "the tolerance {} of the reference {} is too loose for a wrong result to fail; it is a fraction, such as 1e-7",
        reference.tolerance, reference.name));
  }
  warn(remark_if(reference.tolerance > kLoosest, Code::loose_reference, reference.tolerance, reference.name));
}

Output check_references(const RegressArguments& arguments) {
  for (const auto& [name, value] : arguments.flags) {
    if (name != "seed")
      throw InputError(fmt::format("--{} goes with --record; a reference holds its own settings", name));
  }
  std::vector<Reference> references =
      read_references(arguments.directory.empty() ? data_directory() / "regress" : arguments.directory);
  std::erase_if(references,
                [&](const Reference& reference) { return reference.name.find(arguments.only) == std::string::npos; });
  if (references.empty()) throw InputError(fmt::format("no reference has '{}' in its name", arguments.only));
  for (const Reference& reference : references) question_reference(reference);
  if (!arguments.junit.empty()) ensure_writable_directory(absolute(arguments.junit).parent_path());

  const Team team = assemble_team(arguments.devices);
  std::vector<CheckResult> results(references.size() * team.size());
  Progress progress("regress", static_cast<double>(results.size()));
  const bool passed = team.on_every_worker([&](const Worker& worker) {
    bool all_passed = true;
    for (std::size_t i = 0; i < references.size(); ++i) {
      CheckResult& result = results[worker.index * references.size() + i];
      result = check_reference(references[i], worker.device);
      all_passed = all_passed && result.passed();
      progress.advance(1);
    }
    return all_passed;
  });

  if (!arguments.junit.empty()) write_atomically(arguments.junit, junit_xml(results));
  Output output{{{"passed", passed}}, "", passed ? 0 : 1};
  for (const CheckResult& result : results) {
    output.json["checks"].push_back(check_json(result));
    output.text += deviation_table(result);
  }
  output.text += passed ? "All references are reproduced.\n" : "Some references are NOT reproduced.\n";
  return output;
}

}  // namespace

Output check_shipped_references(const DeviceRequest& devices, const std::string& only) {
  return check_references({.only = only, .devices = devices});
}

Action define_regress(CLI::App& command) {
  const auto arguments = std::make_shared<RegressArguments>();
  command.add_option("DIR", arguments->directory, "Directory of references (default: the shipped ones)");
  command.add_option("--junit", arguments->junit, "Write the results to this file as JUnit XML");
  command.add_option("--only", arguments->only, "Check only references with this text in their name");
  add_options(command, options_of(arguments->devices));
  command.add_option("--record", arguments->field, "Record a reference on this gauge file, with the settings below");
  command.add_option("--name", arguments->name, "Its name (default: that of the gauge file)");
  add_parameters(command, {"lattice",         "beta",
                           "kappa",           "csw",
                           "gauge-action",    "seed",
                           "trajectories",    "length",
                           "line-speed",      "steps",
                           "integrator",      "gauge-integrator",
                           "gauge-steps",     "hasenbusch",
                           "order",           "dilution",
                           "dilution-rest",   "noise",
                           "noise-rest",      "tol",
                           "imaginary-mu",    "kappa-strange",
                           "time-scales",     "c1",
                           "tadpole",         "quark-stout-steps",
                           "quark-stout-rho", "quark-stout-directions",
                           "anisotropy",      "quark-speed",
                           "csw-space",       "csw-time"},
                 arguments->flags);
  return [arguments] { return arguments->field.empty() ? check_references(*arguments) : record_reference(*arguments); };
}

}  // namespace fugacity::apps
