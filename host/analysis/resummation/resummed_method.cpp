#include "host/analysis/resummation/resummed_method.hpp"

#include <algorithm>
#include <cmath>

#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/gaussian/phase_fit.hpp"
#include "host/analysis/gaussian/reweighting.hpp"
#include "host/analysis/resummation/remainders.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// The differences of a window enlarge what noise leaves in a box, so a box bears less of it than the whole volume.
constexpr double kLargestBoxNoiseVariance = 0.5;

/// The remainder's window at each μ, by the rule for the terms of the series. The error that counts is that of all of
/// Δp.
std::vector<TermWindow> remainder_windows(const Remainders& remainders, std::span<const TermWindow> candidates,
                                          std::span<const TaylorPoint> series, const Sampling& sampling) {
  const auto points = static_cast<int>(series.size());
  const std::vector<Estimate> plain = sampling.estimate([&](Omission omission) {
    const CumulantTable table = remainders.without(omission);
    std::vector<double> values;
    for (int point = 0; point < points; ++point) {
      for (const TermWindow& own : candidates) values.push_back(table[own.window][point * kPressureDerivatives]);
    }
    return values;
  });
  const CumulantTable central = remainders.without({});
  std::vector<TermWindow> windows;
  for (int point = 0; point < points; ++point) {
    const auto own = std::span(plain).subspan(point * candidates.size(), candidates.size());
    // A box without overlap leaves its window, and all larger ones, without an error.
    const auto usable = std::ranges::find(own.subspan(1), std::optional<double>{}, &Estimate::error) - own.begin();
    windows.push_back(candidates[first_large_enough(usable, [&](std::size_t i) {
      return ErrorParts{std::hypot(own[i].error.value_or(0), series[point].delta_p.error.value_or(0)),
                        candidates[i].truncation(central, point * kPressureDerivatives)};
    })]);
  }
  return windows;
}

/// `parts` are the series, the remainder and their sum, as the jackknife gives them. The series' final error also holds
/// its truncations, which add linearly to that of the remainder.
Estimate resummed_estimate(std::span<const Estimate> parts, const Estimate& series, double truncation) {
  Estimate sum = parts[2];
  if (!sum.error) return sum;
  const double excess = std::pow(series.error.value_or(0), 2) - std::pow(parts[0].error.value_or(0), 2);
  sum.error = std::hypot(*sum.error, std::sqrt(std::max(0.0, excess)) + std::abs(truncation));
  return sum;
}

// A box has its share of the lattice's variances. The phase θ counts half: unlike e^F, e^(iθ) has no rare large values.
void add_box_flags(ResummedPoint& point, const Resummation& input) {
  const WindowCumulants& cumulants = input.windowed.cumulants();
  std::vector<PhaseMoments> moments;
  std::vector<bool> kept;
  for (const Measurement& measurement : input.configurations) {
    kept.push_back(has_ratios(measurement, cumulants.algebra().order()));
    if (kept.back()) moments.push_back(phase_moments(measurement, cumulants.algebra().order(), point.mu));
  }
  const SampleWeights weights = cumulants.weights().restricted_to(kept);
  const auto mean = [&](double PhaseMoments::*part) { return average(moments, part, weights); };
  int volume = 0;
  for (const BoxShapes::Part& part : cumulants.shapes().parts_of(point.window))
    volume = std::max(volume, cumulants.shapes().volume(part.shape));
  const double share = 1.0 * volume / cumulants.extents().spatial_volume();
  const double variance =
      mean(&PhaseMoments::f2) - std::pow(mean(&PhaseMoments::f), 2) + mean(&PhaseMoments::theta2) / 2;

  if (!point.chi_q.error) point.flags.emplace_back(name_of(Code::no_error));
  if (point.delta_p.shortfall > 0) point.flags.emplace_back(name_of(Code::short_chain));
  if (share * variance >
      largest_weight_variance(weights.effective_samples(moments.size()) / (2 * input.tau_int * share)))
    point.flags.emplace_back(name_of(Code::overlap));
  if (share * (mean(&PhaseMoments::f_noise_variance) + mean(&PhaseMoments::theta_noise_variance)) >
      kLargestBoxNoiseVariance)
    point.flags.emplace_back(name_of(Code::noise));
}

}  // namespace

std::vector<ResummedPoint> Resummation::at(std::span<const TaylorPoint> series, const Sampling& sampling) const {
  // The widest term of the remainder's lowest order has only factors D_1.
  const WindowCumulants& cumulants = windowed.cumulants();
  const int next_order = cumulants.algebra().order() + 2;
  const std::vector<TermWindow> candidates =
      windows_with_tails(cumulants.extents(), inverse_temperature(configurations.front().couplings()),
                         cumulants.largest_window(), decay, next_order, next_order);
  if (candidates.empty()) return {};
  std::vector<Series> forms;
  for (const TaylorPoint& point : series) {
    for (int derivative = 0; derivative < kPressureDerivatives; ++derivative)
      forms.push_back(summed_form(coefficients, CoefficientKind::quark, derivative, point.mu));
  }
  const Remainders remainders(configurations, windowed, coefficients, transformed(series, &TaylorPoint::mu));
  const std::vector<TermWindow> windows = remainder_windows(remainders, candidates, series, sampling.for_fits());

  constexpr std::size_t kParts = 3;
  const Sampling::Analysis of_series = partition_function.analysis_of(forms);
  const std::vector<Estimate> parts = sampling.estimate([&](Omission omission) {
    const std::vector<double> sums = of_series(omission);
    const CumulantTable table = remainders.without(omission);
    std::vector<double> values;
    for (int result = 0; result < std::ssize(sums); ++result) {
      const double remainder = windows[result / kPressureDerivatives].value(table, result);
      values.insert(values.end(), {sums[result], remainder, sums[result] + remainder});
    }
    return values;
  });

  const CumulantTable central = remainders.without({});
  std::vector<ResummedPoint> points;
  for (int i = 0; i < std::ssize(series); ++i) {
    const int first = i * kPressureDerivatives;
    const auto total = [&](int derivative, const Estimate& of_taylor) {
      return resummed_estimate(std::span(parts).subspan(kParts * (first + derivative), kParts), of_taylor,
                               windows[i].truncation(central, first + derivative));
    };
    Estimate remainder = parts[kParts * first + 1];
    if (remainder.error) remainder.error = std::hypot(*remainder.error, windows[i].truncation(central, first));
    add_box_flags(points.emplace_back(ResummedPoint{series[i].mu, total(0, series[i].delta_p), total(1, series[i].n_q),
                                                    total(2, series[i].chi_q), remainder, windows[i].window}),
                  *this);
  }
  return points;
}

}  // namespace fugacity
