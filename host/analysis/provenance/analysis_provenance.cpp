#include "host/analysis/provenance/analysis_provenance.hpp"

#include <algorithm>
#include <cmath>

namespace fugacity {
namespace {

void add_lines(std::span<const ThermodynamicLine> lines, Provenance& provenance) {
  for (const ThermodynamicLine& line : lines) {
    if (line.points.empty()) continue;
    provenance.methods.insert(Method::integral_method);
    if (line.scale) provenance.line_scales.emplace(name_of(*line.scale));
    provenance.start_pressure.add(line.points.front().pressure.estimate.value);
  }
}

}  // namespace

Provenance provenance_of(std::span<const EnsembleResult> results, Inputs inputs) {
  Provenance provenance{std::move(inputs)};
  std::set<std::uint64_t> histories;
  for (const EnsembleResult& result : results) {
    // A client may have filled in a result itself, which then has no recipe.
    if (result.recipe.configurations > 0) provenance.ensembles.push_back(result.recipe);
    for (const ChainRecipe& chain : result.recipe.chains)
      histories.insert(chain.checksums.begin(), chain.checksums.end());
  }
  if (!histories.empty()) provenance.inputs.push_back(joint_input("histories", "", histories));
  return provenance;
}

Provenance provenance_of(const Analysis& analysis) {
  Provenance provenance = provenance_of(analysis.ensembles, analysis.inputs);
  const auto has_t_prime = [](const ImaginaryResult& result) { return result.t_prime.has_value(); };
  const auto has_critical_kappa = [](const auto& at_beta) { return std::isfinite(at_beta.second.kappa.value); };
  const auto& tables = analysis.table_fits;
  const bool has_table_fits = tables && !tables->variants.empty();
  for (const auto& [method, is_used] : std::initializer_list<std::pair<Method, bool>>{
           {Method::imaginary_mu_fits, !analysis.imaginary.empty()},
           {Method::t_prime_expansion, std::ranges::any_of(analysis.imaginary, has_t_prime)},
           {Method::transition_peaks, !analysis.scale.transitions.empty()},
           {Method::constant_physics, std::ranges::any_of(analysis.spectrum.critical, has_critical_kappa)},
           {Method::chiral_fits, !analysis.scale.chiral_fits.empty() || has_table_fits},
           {Method::paper_transitions, has_table_fits && tables->is_papers}}) {
    if (is_used) provenance.methods.insert(method);
  }
  add_lines(analysis.thermodynamics.lines, provenance);
  add_methods(analysis.limits, provenance);
  return provenance;
}

Provenance provenance_of_scans(std::span<const EnsembleResult> results, Inputs inputs,
                               std::span<const ThermodynamicLine> lines) {
  Provenance provenance = provenance_of(results, std::move(inputs));
  provenance.keep_only({Method::traces, Method::mesons, Method::wilson_loops, Method::flow, Method::determinant_slopes,
                        Method::taylor_expansion, Method::windows, Method::control_variates, Method::meson_fits,
                        Method::sommer_scale, Method::flow_scale_t0, Method::flow_scale_w0, Method::paper_temperature});
  add_lines(lines, provenance);
  return provenance;
}

void add_methods(const Extrapolation& extrapolation, Provenance& provenance) {
  for (const ScanFamily& family : extrapolation.families) {
    for (const Limit& limit : family.limits) {
      if (!limit.fit.result.exists()) continue;
      provenance.methods.insert(limit.time_extent ? Method::volume_limit : Method::continuum_limit);
      if (limit.is_divided) provenance.methods.insert(Method::free_gas_division);
    }
  }
}

}  // namespace fugacity
