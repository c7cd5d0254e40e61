#include "apps/help.hpp"

#include <algorithm>
#include <array>

#include "host/io/text/text_file.hpp"
#include "host/settings/settings.hpp"
#include "host/support/installation.hpp"

namespace fugacity::apps {

namespace {

constexpr std::array<std::pair<const char*, std::string_view>, 10> kOptionGroups{
    {{"Options", " help output json full samples dry-run card title "},
     {"Ensemble", " name lattice beta kappa csw gauge-action imaginary-mu kappa-strange quenched-strange seed "},
     {"Other actions",
      " c1 tadpole quark-stout-steps quark-stout-rho quark-stout-directions anisotropy quark-speed csw-space csw-time "
      "renormalized-anisotropy "},
     {"Chains",
      " start thermalize trajectories target-error save-every delete-fields chains heat-bath overrelaxation "},
     {"Traces", " order dilution dilution-rest noise noise-rest tol "},
     {"Solver", " solver max-iterations "},
     {"Devices and jobs", " backend gpus threads chains-per-gpu shard max-time "},
     {"Outside fields", " openqcd-input chain ignore-header-numbers one-ensemble "},
     {"Errors", " bin-size no-bias-correction skip weights no-control-variates "},
     {"Temperatures", " temperatures mev r0-fm sqrt-t0-fm w0-fm tpc-mev line-scale critical-beta transitions scale "}}};

std::string group_of(const std::string& name, bool takes_settings) {
  if (!takes_settings && name == "order") return "Results";
  if (!takes_settings && name == "renormalized-anisotropy") return "Temperatures";
  if (!takes_settings && name == "target-error") return "Errors";
  for (const auto& [group, names] : kOptionGroups) {
    if (names.find(' ' + name + ' ') != std::string_view::npos) return group;
  }
  const auto parameter = std::ranges::find(parameters(), name, &Parameter::name);
  if (parameter == parameters().end()) return takes_settings ? "Options" : "Results";
  if (parameter->is_for_analysis) return "Results";
  return parameter->scope == Scope::generate ? "Integration" : "Further observables";
}

}  // namespace

void group_options(CLI::App& command) {
  constexpr std::size_t kFewOptions = 12;
  if (command.get_options().size() <= kFewOptions) return;
  const bool takes_settings = command.get_option_no_throw("--kappa") != nullptr;
  for (CLI::Option* const option : command.get_options()) {
    if (!option->get_lnames().empty()) option->group(group_of(option->get_lnames().front(), takes_settings));
  }
}

std::string example_text(const std::string& arguments) {
  std::string directory = "data";
  try {
    directory = data_directory();
  } catch (const InputError&) {
    // Help must not need the data.
  }
  if (directory.find(' ') != std::string::npos) directory = '"' + directory + '"';
  return "Example:\n  fugacity " + replaced(arguments, " data/", ' ' + directory + '/');
}

}  // namespace fugacity::apps
