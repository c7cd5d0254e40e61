#include "host/analysis/provenance/ensemble_recipe.hpp"

#include <algorithm>
#include <cmath>

namespace fugacity {

EnsembleRecipe recipe_of(const Ensemble& ensemble, const AnalysisOptions& options, const EnsembleResult& result) {
  EnsembleRecipe recipe{ensemble.parameters};
  for (const std::span<const Measurement> chain : ensemble.chains()) {
    const std::optional<ChainPosition>& position = chain.front().position;
    const auto known = position ? options.backgrounds.find(position->chain_id) : options.backgrounds.end();
    const std::optional<ChainRecipe> history = known == options.backgrounds.end() ? std::nullopt : known->second.recipe;
    if (history) recipe.add(*history);
    for (const Measurement& measurement : chain) recipe.add(measurement, history.has_value());
  }
  recipe.analysis = {result.order, options.skip, result.bin_size, options.windows.window};

  const auto has_value = [](const ScreeningFit& fit) { return std::isfinite(fit.estimate.value); };
  const bool has_errors = result.plaquette.error.has_value();
  for (const auto& [method, is_used] : std::initializer_list<std::pair<Method, bool>>{
           {Method::weights, !ensemble.weights.is_flat()},
           {Method::taylor_expansion, !result.coefficients.empty()},
           {Method::windows, result.windows.configurations > 0},
           {Method::control_variates, result.has_control_variates},
           {Method::resummation, !result.windows.resummed.empty()},
           {Method::gaussian_method, !result.gaussian.empty()},
           {Method::screening_fits, result.heavy_quarks && std::ranges::any_of(result.heavy_quarks->fits, has_value)},
           {Method::meson_fits, result.mesons.has_value()},
           {Method::sommer_scale, result.scales.r0.exists()},
           {Method::flow_scale_t0, result.scales.t0.exists()},
           {Method::flow_scale_w0, result.scales.w0.exists()},
           {Method::paper_temperature, result.tabulated && !options.temperatures.find(result.parameters)},
           {Method::paper_comparison, !result.published.empty() && !result.coefficients.empty()},
           {Method::gamma_method, has_errors && !options.bin_size},
           {Method::fixed_bins, has_errors && options.bin_size},
           {Method::bias_correction, has_errors && options.bias_correction}}) {
    if (is_used) recipe.methods.insert(method);
  }
  return recipe;
}

}  // namespace fugacity
