#include "host/campaign/jobs/extrapolate.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <utility>

#include "host/analysis/analysis_options.hpp"
#include "host/analysis/limits/scan_sources.hpp"
#include "host/analysis/provenance/analysis_provenance.hpp"
#include "host/analysis/thermodynamics/evaluation/integral_method.hpp"
#include "host/io/text/text_file.hpp"

namespace fugacity {

Options options_of(ExtrapolationRequest& request) {
  ExtrapolationOptions& options = request.options;
  const auto set_free_gas = [&request](const std::string& list) {
    request.free_gas.clear();
    for (const std::string& item : list_items(list))
      option_for("free-gas", "", request.free_gas.emplace_back()).set(item);
  };
  Options all{{"at", "Temperatures, as T/T_pc or in MeV, such as 1.2,1.5:3:0.5 (default: those of the finest lattice)",
               [&options](const std::string& list) { options.temperatures = numbers_and_ranges(list, "at"); },
               Option::Form::list},
              {"quantity", "What to extrapolate, such as pressure,c2,chi4B_over_chi2B (default: the usual ones)",
               [&options](const std::string& list) { options.quantities = list_items(list); }, Option::Form::list},
              option_for("divide-by-free-gas", "Divide out the cutoff effects of the lattice's free gas",
                         options.divides_by_free_gas),
              option_for("tuned-csw", "Leave out the forms of order a, since c_SW is tuned non-perturbatively",
                         options.is_csw_tuned),
              {"free-gas", "Extrapolate the free gas at these N_t, such as 12,16,20,24,32, in place of measurements",
               set_free_gas, Option::Form::list}};
  // The other options of `analyze` concern results that have no limit here.
  const std::set<std::string> shared{"bin-size",
                                     "no-bias-correction",
                                     "skip",
                                     "mev",
                                     "r0-fm",
                                     "sqrt-t0-fm",
                                     "temperatures",
                                     "weights",
                                     "order",
                                     "no-control-variates",
                                     "window",
                                     "meson-range",
                                     "potential-time",
                                     "potential-range",
                                     "renormalized-anisotropy"};
  std::ranges::copy_if(options_of(request.analysis), std::back_inserter(all),
                       [&](const Option& own) { return shared.contains(own.name); });
  // A start holds for one line only, and limits are taken at μ = 0.
  std::ranges::copy_if(request.analysis.noting_given(options_of(request.analysis.thermodynamics)),
                       std::back_inserter(all),
                       [](const Option& own) { return own.name != "start-pressure" && own.name != "isentropes"; });
  return all;
}

Extrapolation extrapolate(const ExtrapolationRequest& request) {
  Provenance unused;
  return extrapolate(request, unused);
}

Extrapolation extrapolate(const ExtrapolationRequest& request, Provenance& provenance) {
  provenance = {};
  request.options.check();
  AnalysisRequest measured = request.analysis;
  if (measured.paths.empty() == request.free_gas.empty())
    throw InputError("give either measurements and tables, or " + setting_name("free-gas"));
  ExtrapolationOptions options = request.options;
  LatticeScans tabulated = free_gas_scans(request.free_gas);
  if (!request.free_gas.empty() && !std::exchange(options.temperatures, {}).empty())
    warn({Code::idle_option, setting_name("at"), "the free gas is the same at any temperature"});
  for (const auto& path : std::exchange(measured.paths, {})) {
    if (is_directory(path) || path.extension() == ".h5") {
      measured.paths.push_back(path);
    } else {
      add_scans(CsvTable(path), tabulated);
      provenance.inputs.push_back(file_input("table", path));
    }
  }
  LatticeScans scans;
  if (measured.paths.empty()) {
    for (const std::string& name : measured.given)
      warn({Code::idle_option, setting_name(name), "there are no measurements to analyse"});
  } else {
    measured.options.mus = {};
    measured.thermodynamics.isentropes = {};
    measured.takes_quenched_chains = true;
    const std::vector<EnsembleResult> results = analyze_ensembles(measured, provenance.inputs);
    const ScaleChain chain(results);
    const auto lines = integral_method(results, measured.thermodynamic_options(), chain.transitions).lines;
    scans = scans_of(results, chain.cold, lines);
    provenance = provenance_of_scans(results, provenance.inputs, lines);
  }
  scans.all.insert(scans.all.end(), tabulated.all.begin(), tabulated.all.end());
  scans.notes.add(tabulated.notes);

  Extrapolation result = extrapolate(std::move(scans), options);
  add_methods(result, provenance);
  if (result.has_limit()) return result;
  const std::vector<std::string> findings = result.findings();
  if (findings.empty()) throw InputError("no hot ensemble has a result with a limit, such as c2 or the pressure");
  throw InputError(fmt::format("these lattices support no limit:\n  {}", fmt::join(findings, "\n  ")));
}

}  // namespace fugacity
