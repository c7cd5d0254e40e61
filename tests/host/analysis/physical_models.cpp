#include "tests/host/analysis/physical_models.hpp"

#include <cmath>

namespace fugacity::synthetic {
namespace {

constexpr int kModelTime = 4;
constexpr double kModelVolume = 64;  // (N_s / N_t)³

/// A unit Gaussian that has this correlation with `leader`.
double following(double leader, double correlation, double other) {
  return correlation * leader + std::sqrt(1 - correlation * correlation) * other;
}

/// The coefficient of (μ_q / T)ⁿ in ln Z = ⟨F⟩ + (var F - var θ) / 2. `isospin` gives c_n^I in place of c_n.
double model_term(const TraceModel& model, int n, bool isospin) {
  const auto [w1, w2, w3, w4] = model.widths;
  const double odd = TraceModel::kOddCorrelation * w1 * w3;
  const std::array<double, 4> cumulants{model.means[1] - (isospin ? 0 : w1 * w1),
                                        model.means[3] + (isospin ? w2 * w2 - 2 * odd : 3 * w2 * w2 - 4 * odd),
                                        15 * TraceModel::kEvenCorrelation * w2 * w4 - 10 * w3 * w3, 35 * w4 * w4};
  return cumulants.at(n / 2 - 1) / factorial(n) / std::pow(kModelTime, n);
}

/// What a unit of the variable behind D_2 adds to the k-th derivative of F.
double pull_on_f(const TraceModel& model, int k, double mu) {
  return model.widths[1] / 2 / std::pow(kModelTime, 2) * taylor_weight(2, k, mu) +
         TraceModel::kEvenCorrelation * model.widths[3] / 24 / std::pow(kModelTime, 4) * taylor_weight(4, k, mu);
}

}  // namespace

std::vector<Measurement> TraceModel::draw(Random& random, int configurations, double tau, int spacing,
                                          TrajectoryHistories* histories) const {
  const Extents extents(16, 16, 16, kModelTime);
  std::array<std::vector<double>, 7> x;
  for (auto& history : x) {
    history = markov_history(random, configurations * spacing, std::pow(correlation_for(tau), 1.0 / spacing));
  }
  std::normal_distribution<double> normal;
  std::vector<Measurement> ensemble;
  for (int i = 0; i < configurations * spacing; ++i) {
    const double action = kActionWidth * following(x[1][i], kActionCorrelation, x[4][i]) / (6.0 * extents.volume());
    const GaugeObservables gauge{
        0.6 + action / GaugeAction{}.c0(),
        0.4,
        0,
        {0.3 + kLoopWidth * following(x[1][i], 0.9, x[5][i]), kLoopWidth * following(x[0][i], 0.93, x[6][i])}};
    if (histories != nullptr) (*histories)[1].push_back(gauge);
    if ((i + 1) % spacing != 0) continue;
    const std::array unit{x[0][i], x[1][i], following(x[0][i], kOddCorrelation, x[2][i]),
                          following(x[1][i], kEvenCorrelation, x[3][i])};
    Tier tier{"probe2", "all", 1, false, std::vector(4, Traces(4))};
    for (Traces& replica : tier.replicas) {
      for (int n = 0; n < 4; ++n) replica[n] = means[n] + widths[n] * unit[n] + noise[n] * normal(random);
    }
    Measurement& m = ensemble.emplace_back(measurement(i + 1, {tier}));
    m.extents = extents;
    m.gauge = gauge;
  }
  return ensemble;
}

double TraceModel::coefficient(std::string_view which) const {
  return model_term(*this, which[1] - '0', which.ends_with("isospin")) / kModelVolume;
}

double TraceModel::pressure(int k, double mu, double shift) const {
  double sum = shift * kActionWidth * kActionCorrelation * pull_on_f(*this, k, mu);
  for (const int n : {2, 4, 6, 8}) sum += model_term(*this, n, false) * taylor_weight(n, k, mu);
  return sum / kModelVolume;
}

double TraceModel::best_shift(double mu) const { return -kActionCorrelation * pull_on_f(*this, 0, mu) / kActionWidth; }

// Im D_1 = σ ξ and D_2 = 3 + σ η with Gaussian ξ and η. Then O = exp(i a ξ + b η + (a² - b²) / 2) has
// ln ⟨O⟩ = -a σ μ + b σ μ² / 2, which can be given any coefficients.
std::vector<Measurement> screened_ensemble(Random& random, int configurations, double noise_in_traces, double tau,
                                           std::array<double, 2> widths) {
  std::normal_distribution<double> normal;
  std::vector<Measurement> ensemble;
  const std::vector<double> odd_history = markov_history(random, configurations, correlation_for(tau));
  const std::vector<double> even_history = markov_history(random, configurations, correlation_for(tau));
  for (int i = 0; i < configurations; ++i) {
    const double xi = odd_history[i];
    const double eta = even_history[i];
    const auto observable = [&](const std::array<double, 3>& ln) {
      const double a = -ln[1] * kModelTime / widths[0];
      const double b = 2 * ln[2] * kModelTime * kModelTime / widths[1];
      return std::exp(std::complex(ln[0] + b * eta + (a * a - b * b) / 2, a * xi)) * (1 + 0.002 * normal(random));
    };
    Measurement& m = ensemble.emplace_back(
        measurement(i, {noisy_tier(random, {widths[0] * xi, 3 + widths[1] * eta}, 4, noise_in_traces)}));
    m.extents = Extents(16, 16, 16, kModelTime);
    m.gauge.polyakov = observable(kLoopLogarithm);
    LineCorrelators& lines = m.lines.emplace();
    lines.r2 = {1, 2, 3, 4, 5, 6, 8, 9, 11, 12, 14, 16, 20, 25, 36, 192};
    for (int channel = 0; channel < kChannels; ++channel) {
      for (const int r2 : lines.r2) {
        const auto& truth = kTrueScreening;
        const double r = std::sqrt(r2) / kModelTime;
        const double shape = kCasimir[channel] * std::exp(-truth.at("mD0") * r) / r;
        const double odd = is_quark_pair(channel) ? 2 * kLoopLogarithm[1] - shape * truth.at("alpha1") : 0;
        lines.channels[channel].push_back(observable(
            {2 * kLoopLogarithm[0] - shape * truth.at("alpha0"), odd,
             2 * kLoopLogarithm[2] - shape * (truth.at("alpha2") - truth.at("alpha0") * truth.at("mD2") * r)}));
      }
    }
  }
  return ensemble;
}

}  // namespace fugacity::synthetic
