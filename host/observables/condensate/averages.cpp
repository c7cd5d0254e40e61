// From the scalar traces of an ensemble to the condensate, its susceptibility and its second derivative in μ.
#include <fmt/format.h>
#include <cmath>

#include "cuda/api/setting_names.hpp"
#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/ensembles/binned_samples.hpp"
#include "host/analysis/taylor/products.hpp"
#include "host/analysis/taylor/reachable_order.hpp"
#include "host/analysis/windows/box_shapes.hpp"
#include "host/model/tolerances.hpp"
#include "host/observables/condensate/condensate.hpp"
#include "host/observables/condensate/scalar_moments.hpp"
#include "host/observables/condensate/windowed_parts.hpp"
#include "host/statistics/quadratic_error.hpp"

namespace fugacity {

namespace {

const CondensateData& condensate_in(const Measurement& measurement, Flavour flavour) {
  return part_of<CondensateData>(measurement.parts, flavour);
}

/// `origin` is near the mean of tr M⁻¹, so that nothing large cancels.
void add_susceptibilities(EnsembleResult& result, const Ensemble& ensemble, const Sampling& sampling, double origin,
                          Flavour flavour) {
  const BinnedSamples data(ensemble, sampling.for_tails(), [&](const Measurement& m) -> std::vector<double> {
    const CondensateData& own = condensate_in(m, flavour);
    if (own.replicas.empty() || std::isnan(own.noise_variance())) return {};
    const double deviation = own.mean().inverse - origin;
    return {deviation, deviation * deviation, own.noise_variance(), own.mean().inverse_squared};
  });
  auto& found = part_of<CondensateResult>(result.parts, flavour);
  found.disconnected = found.susceptibility = {kUndefined, std::nullopt};
  if (std::ssize(data.samples) < found.configurations) {
    result.notes.push_back(
        fmt::format("{} configurations are left out of the chiral susceptibility, which needs {} 2 or more",
                    found.configurations - std::ssize(data.samples), setting_name("condensate-noise")));
  }
  if (data.samples.size() < 2) return;
  const double factor = condensate_per_trace(result.parameters, flavour);
  const double weight = factor * factor * result.parameters.extents.volume();
  const Sampling::Analysis moments = of_means(data.samples, [](std::span<const double> means) {
    return std::vector{means[1] - means[0] * means[0], means[2], means[3]};
  });
  const std::vector<Estimate> parts = data.sampling.estimate([&](Omission omission) {
    const std::vector<double> own = moments(omission);
    const double count = static_cast<double>(data.samples.size()) - omission.count;
    // Taking out the noise's variance leaves the mean product of two distinct replicas.
    const double disconnected = weight * (own[0] * count / (count - 1) - own[1]);
    return std::vector{disconnected, disconnected - 2 * result.parameters.quark.of(flavour).kappa * factor * own[2]};
  });
  found.disconnected = parts[0];
  found.susceptibility = parts[1];
  found.noise_share = moments({})[1] / moments({})[0];
  std::vector<double> history;
  for (const std::vector<double>& sample : data.samples) history.push_back(sample[0]);
  const std::array families{history, history};
  const GaussianFluctuations fluctuations(families, data.sampling);
  for (Estimate* const estimate : {&found.disconnected, &found.susceptibility})
    fluctuations.raise_error(*estimate, [&](int m, int n) { return m + n == 0 ? 2 * weight : 0; });
}

/// The noise of the determinant ratio is independent of the condensate's.
Estimate second_mu_derivative(const Ensemble& ensemble, const Sampling& sampling, double origin, Flavour flavour) {
  const BinnedSamples data(ensemble, sampling.for_tails(), [&](const Measurement& m) -> std::vector<double> {
    if (!condensate_in(m, flavour).scheme.has_derivatives || reachable_order(m) < 2) return {};
    const ScalarTraces traces = condensate_in(m, flavour).mean();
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
    const CondensateData& own = condensate_in(m, flavour);
    return own.replicas.empty() ? std::vector<double>{} : std::vector{own.mean().inverse, own.mean().inverse_squared};
  });
  result.warn_of_gaps(std::ssize(data.samples),
                      flavour == Flavour::light ? "the condensate" : "the strange condensate");
  if (data.samples.empty()) return;
  const std::vector<Estimate> traces = data.estimate([](auto means) { return std::vector{means[0], means[1]}; });
  const double factor = condensate_per_trace(ensemble.parameters, flavour);
  auto& found = part_of<CondensateResult>(result.parts, flavour);
  found.configurations = static_cast<int>(data.samples.size());
  found.condensate = traces[0].times(factor);
  found.connected = traces[1].times(-2 * ensemble.parameters.quark.of(flavour).kappa * factor);
  add_susceptibilities(result, ensemble, sampling, traces[0].value, flavour);
  found.second_derivative = second_mu_derivative(ensemble, sampling, traces[0].value, flavour);
}

}  // namespace

double condensate_per_trace(const Couplings& couplings, Flavour flavour) {
  const QuarkAction own = couplings.quark.of(flavour);
  return 2 * own.kappa * own.flavours / couplings.extents.volume();
}

ScalarTraces sum_of(std::span<const ScalarTraces> parts, double factor) {
  ScalarTraces sum;
  for (const ScalarTraces& part : parts) {
    sum.inverse += factor * part.inverse;
    sum.inverse_squared += factor * part.inverse_squared;
    sum.first_derivative += factor * part.first_derivative;
    sum.second_derivative += factor * part.second_derivative;
  }
  return sum;
}

ScalarTraces CondensateData::mean() const { return sum_of(replicas, 1 / static_cast<double>(replicas.size())); }

double CondensateData::noise_variance() const {
  if (scheme.is_exact()) return 0;
  const auto count = static_cast<double>(replicas.size());
  const double centre = mean().inverse;
  double squares = 0;
  for (const ScalarTraces& replica : replicas) squares += std::pow(replica.inverse - centre, 2);
  return count > 1 ? squares / (count * (count - 1)) : kUndefined;
}

void CondensateObservable::check_data(const Measurement& measurement) const {
  const Extents& extents = measurement.extents;
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    const auto& boxes = condensate_in(measurement, flavour).boxes;
    if (boxes.empty()) continue;
    const std::size_t moments = boxes.front().size() == kVarianceMoments ? kVarianceMoments : kScalarMoments;
    if (std::ssize(boxes) != BoxShapes(extents, BoxShapes::largest_window_for(extents)).size() + 1 ||
        !std::ranges::all_of(boxes, [&](const auto& row) { return row.size() == moments; })) {
      throw InputError(
          fmt::format("the condensate of '{}' has boxes that do not match its lattice", measurement.field_file));
    }
  }
}

// Its derivatives in μ need the traces too.
void CondensateObservable::add_doubts(const Measurement& measurement, Doubts& doubts) const {
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    const CondensateScheme& scheme = condensate_in(measurement, flavour).scheme;
    kSolverLimit.judge(std::max(scheme.tolerance, scheme.has_derivatives ? measurement.tolerance : 0), doubts);
  }
}

void CondensateObservable::drop_strange(Measurement& measurement) const {
  part_of<CondensateData>(measurement.parts, Flavour::strange) = {};
}

void CondensateObservable::fill_gap(Measurement& best, Measurement& other) const {
  const auto merit = [](const CondensateData& data) {
    return std::tuple(!data.replicas.empty(), data.scheme.tolerance <= kSolverLimit.loosest,
                      data.scheme.has_derivatives, !data.boxes.empty(), data.scheme.is_exact(),
                      data.scheme.pieces * data.replicas.size());
  };
  for (const Flavour flavour : best.quark.measured_flavours()) {
    auto& own = part_of<CondensateData>(best.parts, flavour);
    if (auto& its = part_of<CondensateData>(other.parts, flavour); merit(its) > merit(own)) own = std::move(its);
  }
}

Observable::Averaging CondensateObservable::analyze(const EnsembleAnalysis& analysis) const {
  const Ensemble& ensemble = analysis.ensemble;
  std::vector<double> history;
  for (const Measurement& m : ensemble.configurations) {
    if (is_in(m))
      history.push_back(condensate_per_trace(ensemble.parameters, Flavour::light) *
                        condensate_in(m, Flavour::light).mean().inverse);
  }
  if (history.empty()) return [](const Sampling& /*sampling*/) {};
  if (history.size() == ensemble.configurations.size())
    analysis.result.histories.push_back(make_history("condensate", history, ensemble));
  return [&analysis](const Sampling& sampling) {
    for (const Flavour flavour : analysis.ensemble.parameters.quark.measured_flavours()) {
      average_condensate(analysis.result, analysis.ensemble, sampling, flavour);
      apply_condensate_windows(analysis, sampling, flavour);
    }
  };
}

}  // namespace fugacity
