// From the loops and the derivatives of ln det M in an ensemble to the derivatives of ln Z by the couplings.
#include <algorithm>
#include <functional>

#include "cuda/api/setting_names.hpp"
#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/averages/trajectory_samples.hpp"
#include "host/analysis/ensembles/binned_samples.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

/// The derivative by β of the logarithm of the field's weight per site, which is -S_g / (β N_site).
double beta_slope(const Couplings& couplings, const GaugeObservables& gauge) {
  return couplings.gauge_action().weights().of(gauge.loops_per_site());
}

/// The derivatives of the logarithm of the field's weight per site, in the order of PathCoupling. Empty if a sea quark
/// lacks its measurement. Those of a quark with K = 0 vanish.
std::vector<double> weight_slopes(const Couplings& couplings, const Measurement& measurement) {
  std::vector<double> slopes(kPathCouplings);
  slopes[path_beta] = beta_slope(couplings, measurement.gauge);
  const QuarkAction sea = couplings.dynamical().quark;
  for (const Flavour flavour : sea.measured_flavours()) {
    if (sea.of(flavour).kappa == 0) continue;
    if (measurement.pressure[flavour].replicas.empty()) return {};
    const DeterminantSlopes mean = measurement.pressure[flavour].mean();
    const double factor = 1.0 * sea.of(flavour).flavours / couplings.extents.volume();
    slopes[flavour == Flavour::light ? path_kappa : path_kappa_strange] = factor * mean.by_kappa;
    slopes[path_csw] += factor * mean.by_csw;
  }
  return slopes;
}

std::string obstacle_in_ensemble(const Ensemble& ensemble) {
  if (std::string obstacle = obstacle_to_slopes(ensemble.parameters); !obstacle.empty()) return obstacle;
  if (!std::ranges::all_of(ensemble.configurations, [](const Measurement& m) { return m.c1.has_value(); }))
    return "its gauge action is unknown; measure it with " + setting_name("gauge-action");
  return "";
}

/// The derivative by β from every trajectory, and their number. Empty if only the configurations can be used.
std::optional<std::pair<Estimate, int>> beta_slope_of_trajectories(const Ensemble& ensemble,
                                                                   const AnalysisOptions& options) {
  const std::optional<TrajectorySamples> all = TrajectorySamples::of(ensemble, options);
  if (!all) return std::nullopt;
  const auto slopes = transformed(all->fields, std::bind_front(beta_slope, std::cref(ensemble.parameters)));
  return std::pair(all->sampling_for(slopes).mean(slopes), static_cast<int>(slopes.size()));
}

/// The covariances of the samples' entries, times their number. `histories` is [entry][sample].
std::vector<std::vector<double>> scatter_matrix(std::vector<std::vector<double>> histories,
                                                const SampleWeights& weights) {
  for (std::vector<double>& history : histories) {
    const double mean = weights.mean(history);
    history = transformed(weights.linearised(history), [mean](double value) { return value - mean; });
  }
  return transformed(histories, [&](const std::vector<double>& row) {
    return transformed(histories, [&](const std::vector<double>& column) { return inner(row, column); });
  });
}

// The derivatives are strongly correlated, and partly cancel along a line of constant physics. So each is split into
// its regression on the earlier ones and a rest, and each rest gets its own error. The first is the derivative by β. If
// every trajectory gives that, it thereby also serves the others as a control variate.
void average_weight_slopes(PressureSlopes& found, const EnsembleAnalysis& analysis, const Sampling& sampling) {
  const Ensemble& ensemble = analysis.ensemble;
  const BinnedSamples data(ensemble, sampling, std::bind_front(weight_slopes, std::cref(ensemble.parameters)));
  if (data.samples.empty()) {
    found.obstacle = "it lacks the derivatives of ln det M; measure it with " + setting_name("pressure");
    return;
  }
  std::vector<std::vector<double>> rests;
  for (std::size_t k = 0; k < kPathCouplings; ++k)
    rests.push_back(transformed(data.samples, [k](const std::vector<double>& sample) { return sample[k]; }));
  const auto columns = cholesky_columns(scatter_matrix(rests, data.sampling.weights()));
  const auto of_trajectories = beta_slope_of_trajectories(ensemble, analysis.options);
  CorrelatedValues slopes{std::vector<double>(kPathCouplings)};
  for (std::size_t k = 0; k < kPathCouplings; ++k) {
    const bool fluctuates = columns[k][k] > 0;
    const Estimate rest = k == path_beta && of_trajectories ? of_trajectories->first : data.sampling.mean(rests[k]);
    if ((fluctuates || k == path_beta) && !(rest.error > 0.0)) {
      found.obstacle = "it has too few configurations for an error";
      return;
    }
    std::vector<double>& mode = slopes.modes.emplace_back(kPathCouplings);
    for (std::size_t i = k; i < kPathCouplings; ++i) {
      const double share = i == k ? 1 : fluctuates ? columns[k][i] / columns[k][k] : 0;
      slopes.values[i] += share * rest.value;
      mode[i] = share * rest.error.value_or(0);
      for (std::size_t n = 0; i > k && n < data.samples.size(); ++n) rests[i][n] -= share * rests[k][n];
    }
    if (fluctuates || k == path_beta) found.shortfall = std::max(found.shortfall, rest.shortfall);
  }
  found.of_ln_z = slopes;
  found.trajectories = of_trajectories ? of_trajectories->second : 0;
}

void average_determinant_slopes(const EnsembleAnalysis& analysis, const Sampling& sampling, Flavour flavour) {
  const BinnedSamples data(analysis.ensemble, sampling, [&](const Measurement& m) -> std::vector<double> {
    if (m.pressure[flavour].replicas.empty()) return {};
    const DeterminantSlopes mean = m.pressure[flavour].mean();
    return {mean.by_kappa, mean.by_csw};
  });
  if (data.samples.empty()) return;
  analysis.result.warn_of_gaps(std::ssize(data.samples), flavour == Flavour::light
                                                             ? "the derivatives of ln det M"
                                                             : "the derivatives of the strange quark's ln det M");
  const std::vector<Estimate> means = data.estimate([](auto all) { return std::vector(all.begin(), all.end()); });
  analysis.result.slopes.determinants[flavour] = {means[0], means[1]};
}

}  // namespace

std::string obstacle_to_slopes(const Couplings& couplings) {
  if (couplings.is_anisotropic()) return "it is anisotropic, and the derivatives by its further couplings are unknown";
  if (couplings.sea) return "it was measured with other quarks than those of its fields";
  if (couplings.quark.imaginary_mu != 0) return "it has an imaginary chemical potential";
  if (!couplings.beta) return "its beta is unknown";
  return "";
}

Averaging analyze_pressure(const EnsembleAnalysis& analysis) {
  const Ensemble& ensemble = analysis.ensemble;
  const auto has_slopes = [](const Measurement& m) { return !m.pressure.light.replicas.empty(); };
  if (ensemble.parameters.quark.kappa > 0 && std::ranges::all_of(ensemble.configurations, has_slopes)) {
    const auto by_kappa = [](const Measurement& m) { return m.pressure.light.mean().by_kappa; };
    analysis.result.histories.push_back(
        make_history("d_ln_det_d_kappa", transformed(ensemble.configurations, by_kappa), ensemble));
  }
  return [&analysis](const Sampling& sampling) {
    for (const Flavour flavour : analysis.ensemble.parameters.quark.measured_flavours())
      average_determinant_slopes(analysis, sampling, flavour);
    PressureSlopes& found = analysis.result.slopes;
    found.obstacle = obstacle_in_ensemble(analysis.ensemble);
    if (found.obstacle.empty()) average_weight_slopes(found, analysis, sampling);
  };
}

}  // namespace fugacity
