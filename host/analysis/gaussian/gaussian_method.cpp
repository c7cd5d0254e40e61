#include "host/analysis/gaussian/gaussian_method.hpp"

#include <algorithm>
#include <cmath>

#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/gaussian/reweighting.hpp"
#include "host/statistics/fits.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

constexpr double kSignificant = 3;  ///< In standard deviations.
constexpr double kFewestIndependentSamples = 50;
constexpr double kLargeR = 0.1;
constexpr double kLargestHiddenR = 0.3;
constexpr double kLargestNoiseVariance = 1;

using Window = std::array<std::vector<PhaseMoments>, kFitWindow.size()>;
using WindowValues = std::array<double, kFitWindow.size()>;

struct Overlap {
  double effective_samples = 0;
  double weight_variance = 0;
};

/// -S_g / β on the thin links of each configuration, up to a constant. It is 6 N_site (c_0 plaquette + 2 c_1 rectangle)
/// for the paper's action.
std::vector<double> gauge_action_slopes(const Ensemble& ensemble) {
  const LoopWeights weights = ensemble.parameters.gauge_action().weights();
  return transformed(ensemble.configurations, [&](const Measurement& m) {
    const TimeLoops time = m.gauge.in_time.value_or(TimeLoops{});
    const LoopSums per_plaquette{m.gauge.plaquette, 2 * m.gauge.rectangle, time.plaquette / 2, time.sst_rectangle / 2,
                                 time.stt_rectangle / 2};
    return 6.0 * m.extents.volume() * weights.of(per_plaquette);
  });
}

PhaseMoments without_subtraction(PhaseMoments m) {
  m.f2 = m.f * m.f;
  m.theta2 = m.theta * m.theta;
  m.theta4 = m.theta2 * m.theta2;
  m.theta2_f = m.theta2 * m.f;
  return m;
}

PhaseStatistics phase_statistics(std::span<const PhaseMoments> configurations, const Sampling& sampling) {
  std::vector<std::vector<double>> samples;
  for (const PhaseMoments& m : configurations) samples.push_back({m.theta2, m.theta4, m.f, m.f2, m.theta2_f});
  const std::vector<Resampled> e =
      sampling.resample(of_means(samples, sampling.weights(), [](std::span<const double> means) {
        const auto [theta2, theta4, f, f2, theta2_f] = std::array{means[0], means[1], means[2], means[3], means[4]};
        const double cumulant = theta4 - 3 * theta2 * theta2;
        const double f_variance = f2 - f * f;
        return std::vector{theta2, theta4, cumulant, theta2 > 0 ? cumulant / (12 * theta2) : kUndefined,
                           f_variance > 1e-12 * f2 ? (theta2_f - theta2 * f) / f_variance : kUndefined};
      }));
  return {e[0].estimate, e[1].estimate, e[2].estimate, e[3].uncorrected(), e[4].uncorrected()};
}

/// Appends ln Z across the window, its first two derivatives, and what tells of the overlap.
void append_local_fit(std::vector<double>& results, const WindowValues& ln_z, const Overlap& overlap) {
  const std::vector<double> parabola = fit_polynomial(kFitWindow, ln_z, 2);
  results.insert(results.end(), ln_z.begin(), ln_z.end());
  results.insert(results.end(), {parabola[1], 2 * parabola[2], overlap.effective_samples, overlap.weight_variance});
}

/// Reads what append_local_fit wrote, and moves past it.
Reweighted take_local_fit(std::span<const Resampled>& values, const Couplings& couplings) {
  const double per_volume = pressure_per_ln_z(couplings);
  Reweighted result;
  std::ranges::transform(values.first(kFitWindow.size()), result.ln_z.begin(), &Resampled::estimate);
  values = values.subspan(kFitWindow.size());
  result.delta_p = result.ln_z[kWindowCentre].times(per_volume);
  result.n_q = values[0].estimate.times(per_volume);
  result.chi_q = values[1].estimate.times(per_volume);
  result.effective_samples = values[2].plain;
  result.weight_variance = values[3].plain;
  values = values.subspan(4);
  return result;
}

/// One jackknife sample: x_1, x_2, the β shift, and the local fits with the shift, without it, and with the phase
/// factor e^(iθ).
std::vector<double> reweight_sample(const Window& window, const std::vector<double>& action_slopes, PhaseAnsatz ansatz,
                                    const SampleWeights& all_weights, Omission omission) {
  const SampleWeights prior = all_weights.without(omission);
  std::vector<double> results;
  std::array<std::vector<double>, kFitWindow.size()> logarithms;  // F - ⟨θ²⟩_F / 2, for the phase θ.
  WindowValues direct{};
  Overlap direct_overlap;
  for (std::size_t k = 0; k < window.size(); ++k) {
    const std::vector<PhaseMoments> sample = omission.applied_to(window[k]);
    const PhaseFit fit = fit_phase(sample, ansatz, prior);
    for (std::size_t i = 0; i < sample.size(); ++i) logarithms[k].push_back(sample[i].log_modulus - fit.theta2[i] / 2);
    const LogWeights weights(transformed(sample, &PhaseMoments::log_ratio), prior);
    direct[k] = weights.log_mean();
    if (k != kWindowCentre) continue;
    direct_overlap = {weights.effective_samples(), weights.variance_of_logarithms()};
    results = {fit.x1, fit.x2};
  }

  // β stays fixed across the window, so that the derivatives are taken at fixed temperature.
  const StandardForm action(omission.applied_to(action_slopes), prior);
  const double best_tilt = flattening_tilt(logarithms[kWindowCentre], action.values, prior);
  results.push_back(action.inverse_width > 0 ? best_tilt * action.inverse_width : 0);
  for (const double tilt : {best_tilt, 0.0}) {
    const LogWeights denominator(std::vector<double>(action.values.size()), tilt, action.values, prior);
    WindowValues ln_z{};
    Overlap overlap;
    for (std::size_t k = 0; k < window.size(); ++k) {
      const LogWeights numerator(logarithms[k], tilt, action.values, prior);
      ln_z[k] = numerator.log_mean() - denominator.log_mean();
      if (k != kWindowCentre) continue;
      overlap = {std::min(numerator.effective_samples(), denominator.effective_samples()),
                 std::max(numerator.variance_of_logarithms(), denominator.variance_of_logarithms())};
    }
    append_local_fit(results, ln_z, overlap);
  }
  append_local_fit(results, direct, direct_overlap);
  return results;
}

/// The Gaussian approximation for the phase θ leaves out ⟨θ⁴⟩_c / 24 = R ⟨θ²⟩ / 2 from ln Z.
void flag_phase_distribution(Reweighted& result, const PhaseStatistics& phase) {
  const Estimate omitted = phase.fourth_cumulant.times(1.0 / 24);
  const double error = result.ln_z[kWindowCentre].error.value_or(0);
  const double r = std::abs(phase.r.value);
  const double largest_r = r + phase.r.error.value_or(0);  // Undefined if the phase's ⟨θ²⟩ is lost in the noise.
  if (omitted.is_resolved(kSignificant) && (r > kLargeR || std::abs(omitted.value) > error)) {
    result.flags.emplace_back(name_of(Code::non_gaussian));
  } else if (!(largest_r <= kLargestHiddenR) && std::abs(omitted.value) + omitted.error.value_or(0) > error) {
    result.flags.emplace_back(name_of(Code::r_uncertain));
  }
}

bool has_overlap(const Reweighted& result, double configurations, double tau_int) {
  return result.weight_variance <= largest_weight_variance(configurations / (2 * tau_int)) &&
         result.effective_samples >= std::min(configurations / 2, 2 * tau_int * kFewestIndependentSamples);
}

void add_flags(GaussianPoint& point, std::span<const PhaseMoments> configurations, const SampleWeights& weights,
               double tau_int) {
  const double f_noise = average(configurations, &PhaseMoments::f_noise_variance, weights);
  const double phase_noise = average(configurations, &PhaseMoments::theta_noise_variance, weights);
  for (Reweighted* const result : {&point.shifted, &point.unshifted, &point.direct}) {
    const bool direct = result == &point.direct;
    if (!result->chi_q.error) result->flags.emplace_back(name_of(Code::no_error));
    if (result->chi_q.shortfall > 0) result->flags.emplace_back(name_of(Code::short_chain));
    if (!has_overlap(*result, weights.effective_samples(configurations.size()), tau_int))
      result->flags.emplace_back(name_of(Code::overlap));
    if (f_noise + (direct ? phase_noise : 0) > kLargestNoiseVariance) result->flags.emplace_back(name_of(Code::noise));
    if (!direct) flag_phase_distribution(*result, point.subtracted);
  }
}

}  // namespace

GaussianPoint gaussian_method(const Ensemble& ensemble, const GaussianSettings& settings, const Sampling& sampling,
                              double mu) {
  const Sampling for_tails = sampling.for_tails();
  Window window;
  for (const Measurement& measurement : ensemble.configurations) {
    for (std::size_t k = 0; k < window.size(); ++k) {
      window[k].push_back(phase_moments(measurement, settings.order, mu + kFitWindow[k]));
    }
  }

  GaussianPoint point;
  point.mu = mu;
  point.f = transformed(window[kWindowCentre], &PhaseMoments::f);
  point.theta = transformed(window[kWindowCentre], &PhaseMoments::theta);
  point.naive = phase_statistics(transformed(window[kWindowCentre], without_subtraction), for_tails);
  point.subtracted = phase_statistics(window[kWindowCentre], for_tails);

  // An exponential through values that scatter about zero would follow single configurations.
  const PhaseAnsatz ansatz = point.subtracted.theta2.is_resolved(kSignificant) ? settings.ansatz : PhaseAnsatz::linear;
  const std::vector<double> action_slopes = gauge_action_slopes(ensemble);
  const std::vector<Resampled> estimates = for_tails.resample(
      [&](Omission omission) { return reweight_sample(window, action_slopes, ansatz, sampling.weights(), omission); });
  point.x1 = estimates[0].uncorrected();
  point.x2 = estimates[1].uncorrected();
  point.beta_shift = estimates[2].uncorrected();
  std::span rest = std::span(estimates).subspan(3);
  for (Reweighted* const result : {&point.shifted, &point.unshifted, &point.direct}) {
    *result = take_local_fit(rest, ensemble.parameters);
  }
  add_flags(point, window[kWindowCentre], sampling.weights(), settings.tau_int);
  return point;
}

}  // namespace fugacity
