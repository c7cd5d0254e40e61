// From the scalar traces of an ensemble to the condensate, its susceptibility and its second derivative in μ.
#include <cmath>

#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/averages/condensate_windows.hpp"
#include "host/analysis/ensembles/binned_samples.hpp"
#include "host/analysis/ensembles/spacings.hpp"
#include "host/observables/condensate/scalar_moments.hpp"
#include "host/products/products.hpp"
#include "host/products/reachable_order.hpp"
#include "host/statistics/quadratic_error.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

/// Adds the disconnected and the full susceptibility. `origin` is near the mean of tr M⁻¹, so that nothing large
/// cancels.
void add_susceptibilities(CondensateResult& found, EnsembleResult& result, const Ensemble& ensemble,
                          const Sampling& sampling, double origin, Flavour flavour) {
  const BinnedSamples data(ensemble, sampling.for_tails(), [&](const Measurement& m) -> std::vector<double> {
    const CondensateData& own = m.condensate[flavour];
    if (own.replicas.empty() || std::isnan(own.noise_variance())) return {};
    const double deviation = own.mean().inverse - origin;
    return {deviation, deviation * deviation, own.noise_variance(), own.mean().inverse_squared};
  });
  found.disconnected = found.susceptibility = {kUndefined, std::nullopt};
  if (std::ssize(data.samples) < found.configurations) {
    result.notes.add({Code::few_scalar_replicas, found.configurations - std::ssize(data.samples)});
  }
  if (data.samples.size() < 2) return;
  const double factor = condensate_per_trace(result.parameters, flavour);
  const double weight = factor * factor * result.parameters.extents.volume();
  const Sampling::Analysis moments = data.analysis([](std::span<const double> means) {
    return std::vector{means[1] - means[0] * means[0], means[2], means[3]};
  });
  const std::vector<Estimate> parts = data.sampling.estimate([&](Omission omission) {
    const std::vector<double> own = moments(omission);
    const double count = data.sampling.effective_samples(omission);
    // Taking out the noise's variance leaves the mean product of two distinct replicas.
    const double disconnected = weight * (own[0] * count / (count - 1) - own[1]);
    return std::vector{disconnected, disconnected - 2 * result.parameters.quark.of(flavour).kappa * factor * own[2]};
  });
  found.disconnected = parts[0];
  found.susceptibility = parts[1];
  found.noise_share = moments({})[1] / moments({})[0];
  const auto history = transformed(data.samples, [](const std::vector<double>& sample) { return sample[0]; });
  const std::array families{history, history};
  const GaussianFluctuations fluctuations(families, data.sampling);
  for (Estimate* const estimate : {&found.disconnected, &found.susceptibility})
    fluctuations.raise_error(*estimate, [&](int m, int n) { return m + n == 0 ? 2 * weight : 0; });
}

/// ∂²⟨ψ̄ψ⟩/∂(μ_q/T)² from the whole volume. The noise of the determinant ratio is independent of the condensate's.
Estimate second_mu_derivative(const Ensemble& ensemble, const Sampling& sampling, double origin, Flavour flavour) {
  const BinnedSamples data(ensemble, sampling.for_tails(), [&](const Measurement& m) -> std::vector<double> {
    if (!m.condensate[flavour].scheme.has_derivatives || reachable_order(m) < 2) return {};
    const ScalarTraces traces = m.condensate[flavour].mean();
    const double own = shares_mu(m.quark, flavour) ? 1 : 0;
    // At μ a = i x the ratio is 1 - x B_1 - x² (B_2 - B_1²) / 2. Only that difference counts, so B_2 takes the noise of
    // the square.
    const Series ratio = determinant_ratio(m.dynamical_tiers(), Series(2));
    const double b1 = -(ratio(1, 0) + ratio(0, 1));
    const double b2 = b1 * b1 - 2 * (ratio(2, 0) + ratio(1, 1) + ratio(0, 2));
    const double c = traces.inverse - origin;
    const std::array moments = ScalarSums{{c, c}, own * traces.first_derivative, {b1, b1}, b2}.moments();
    std::vector sample(moments.begin(), moments.end());
    sample.push_back(own * traces.second_derivative);
    return sample;
  });
  if (data.samples.empty()) return {kUndefined, std::nullopt};
  const double factor =
      condensate_per_trace(ensemble.parameters, flavour) / std::pow(ensemble.parameters.extents[kTime], 2);
  return data.estimate([&](std::span<const double> means) {
    const std::array cumulants = scalar_cumulants(means, ensemble.parameters.quark.imaginary_mu == 0);
    return std::vector{factor * (means.back() + cumulants[scalar_term::pairs] + cumulants[scalar_term::triples])};
  })[0];
}

void average_condensate(EnsembleResult& result, const Ensemble& ensemble, const Sampling& sampling, Flavour flavour) {
  const BinnedSamples data(ensemble, sampling, [&](const Measurement& m) {
    const CondensateData& own = m.condensate[flavour];
    return own.replicas.empty() ? std::vector<double>{} : std::vector{own.mean().inverse, own.mean().inverse_squared};
  });
  result.warn_of_gaps(std::ssize(data.samples),
                      flavour == Flavour::light ? "the condensate" : "the strange condensate");
  if (data.samples.empty()) return;
  const std::vector<Estimate> traces = data.estimate([](auto means) { return std::vector{means[0], means[1]}; });
  const double factor = condensate_per_trace(ensemble.parameters, flavour);
  auto& found = result.condensate[flavour].emplace();
  found.configurations = static_cast<int>(data.samples.size());
  found.condensate = traces[0].times(factor);
  found.connected = traces[1].times(-2 * ensemble.parameters.quark.of(flavour).kappa * factor);
  add_susceptibilities(found, result, ensemble, sampling, traces[0].value, flavour);
  found.second_derivative = second_mu_derivative(ensemble, sampling, traces[0].value, flavour);
}

/// 1/2K is the mass in units of 1 / a_t. This turns the derivatives by it into those by m a_s.
void to_spatial_mass(CondensateResult& found, double spacing_ratio) {
  for (Estimate* const part : {&found.disconnected, &found.connected, &found.susceptibility})
    *part = part->times(1 / spacing_ratio);
}

}  // namespace

Averaging analyze_condensate(const EnsembleAnalysis& analysis) {
  const Ensemble& ensemble = analysis.ensemble;
  std::vector<double> history;
  for (const Measurement& m : ensemble.configurations) {
    if (!m.condensate.light.replicas.empty())
      history.push_back(condensate_per_trace(ensemble.parameters, Flavour::light) *
                        m.condensate[Flavour::light].mean().inverse);
  }
  if (history.empty()) return {};
  if (history.size() == ensemble.configurations.size())
    analysis.result.histories.push_back(make_history("condensate", history, ensemble));
  return [&analysis](const Sampling& sampling) {
    for (const Flavour flavour : analysis.ensemble.parameters.quark.measured_flavours()) {
      average_condensate(analysis.result, analysis.ensemble, sampling, flavour);
      apply_condensate_windows(analysis, sampling, flavour);
      if (auto& found = analysis.result.condensate[flavour])
        to_spatial_mass(*found, spacing_ratio(analysis.ensemble.parameters));
    }
  };
}

}  // namespace fugacity
