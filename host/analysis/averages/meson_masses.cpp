#include "host/analysis/averages/meson_masses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/ensembles/binned_samples.hpp"
#include "host/analysis/ensembles/spacings.hpp"
#include "host/statistics/checks/fit_checks.hpp"
#include "host/statistics/fits.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// The means of the three correlators, folded about the middle, for the distances 0 to `middle`.
struct Folded {
  std::span<const double> means;
  int middle;

  [[nodiscard]] double pseudoscalar(int n) const { return means[3 * static_cast<std::size_t>(n)]; }
  [[nodiscard]] double vector(int n) const { return means[3 * n + 1]; }
  /// The symmetric difference of the axial correlator, which is odd about the middle, over twice the pseudoscalar.
  [[nodiscard]] double awi(int n) const {
    const double ahead = n < middle ? means[3 * n + 5] : -means[3 * n - 1];
    return (ahead - means[3 * n - 1]) / (4 * pseudoscalar(n));
  }
};
using Correlator = double (Folded::*)(int) const;

std::vector<double> fold(const MesonCorrelators& c) {
  std::vector<double> sample;
  for (std::size_t length = c.axial.size(), n = 0; n <= length / 2; ++n) {
    const std::size_t mirror = (length - n) % length;
    sample.insert(sample.end(), {(c.pseudoscalar[n] + c.pseudoscalar[mirror]) / 2, (c.vector[n] + c.vector[mirror]) / 2,
                                 (c.axial[n] - c.axial[mirror]) / 2});
  }
  return sample;
}

/// On one state the symmetric difference is sinh m where the derivative is m.
double to_derivative(double mass) { return mass / std::sinh(mass); }

/// Solves cosh(m k) / cosh(m (k - 1)) = C(n) / C(n + 1), with k = middle - n.
double effective_mass(const Folded& folded, Correlator correlator, int n) {
  const double ratio = (folded.*correlator)(n) / (folded.*correlator)(n + 1);
  if (!(ratio > 1) || !std::isfinite(ratio)) return kUndefined;
  const int k = folded.middle - n;
  return rising_root([&](double m) { return std::cosh(m * k) / std::cosh(m * (k - 1)) - ratio; }, std::log(ratio),
                     std::acosh(ratio));
}

/// m_PS, m_V, their ratio and m_AWI, each followed by its χ²/dof.
Sampling::Analysis mass_fits(const BinnedSamples& data, int middle, MesonRange range) {
  std::vector<double> x;
  for (int n = range.first; n <= range.second; ++n) x.push_back(n);
  const auto values = [x, middle](std::span<const double> means, Correlator correlator) {
    const Folded folded{means, middle};
    return transformed(x, [&](double n) { return (folded.*correlator)(static_cast<int>(n)); });
  };
  const auto errors_of = [&](Correlator correlator) {
    const Sampling::Analysis points = data.analysis([&](auto means) { return values(means, correlator); });
    std::vector<double> errors = fit_errors(data.sampling, points);
    // Without errors every distance gets the same relative weight.
    std::ranges::transform(errors, points({}), errors.begin(),
                           [](double error, double value) { return error > 0 ? error : std::abs(value); });
    return errors;
  };
  const std::array errors{errors_of(&Folded::pseudoscalar), errors_of(&Folded::vector), errors_of(&Folded::awi)};
  const auto shape = [middle](double n, double mass) { return std::cosh(mass * (middle - n)); };
  return data.analysis([=](std::span<const double> means) {
    const auto cosh_fit = [&](Correlator correlator, const std::vector<double>& weights) {
      const double start = effective_mass({means, middle}, correlator, std::min(range.first, middle - 1));
      return fit_amplitude_and_mass(shape, x, values(means, correlator), weights, start);
    };
    const Fit pion = cosh_fit(&Folded::pseudoscalar, errors[0]);
    const Fit rho = cosh_fit(&Folded::vector, errors[1]);
    const Fit quark = fit_powers(x, values(means, &Folded::awi), errors[2], {0});
    const double m_ps = std::abs(pion.parameters[1]);
    const double m_v = std::abs(rho.parameters[1]);
    return std::vector{m_ps,
                       pion.chi2_per_dof,
                       m_v,
                       rho.chi2_per_dof,
                       m_ps / m_v,
                       kUndefined,
                       quark.parameters[0] * to_derivative(m_ps),
                       quark.chi2_per_dof};
  });
}

std::vector<EffectiveMasses> effective_masses(const BinnedSamples& data, int middle) {
  std::vector<EffectiveMasses> rows;
  for (int n = 1; n < middle; ++n) {
    const std::vector<Estimate> masses = data.estimate([&](std::span<const double> means) {
      const Folded folded{means, middle};
      const double m_ps = effective_mass(folded, &Folded::pseudoscalar, n);
      return std::vector{m_ps, effective_mass(folded, &Folded::vector, n), folded.awi(n) * to_derivative(m_ps)};
    });
    rows.push_back({n, masses[0], masses[1], masses[2]});
  }
  return rows;
}

/// Why a mass that has a value is doubtful, or nothing.
Remark doubt_about_mass(const FitOutcome& fit, MesonRange range) {
  constexpr double kClear = 3;
  const Estimate& mass = fit.value.estimate;
  if (!mass.error) return Code::no_error;
  if (range.second - range.first < 3) return {Code::untested_plateau, "three distances cannot show excited states"};
  if (std::abs(fit.range_shift.value) > 2 * *mass.error) return Code::range_dependent;
  if (!mass.is_resolved(kClear)) return {Code::weak_signal, "within three errors of 0"};
  return doubt_about_fit(fit);
}

void add_fits(MesonMasses& result, const BinnedSamples& data, int middle, const MesonKind& kind) {
  const auto [first, last] = result.range;
  const Sampling::Analysis own = mass_fits(data, middle, result.range);
  const Sampling::Analysis later = mass_fits(data, middle, {first + 1, last});
  const std::vector<Resampled> fitted = data.sampling.resample(own);
  const std::vector<Resampled> shifts = data.sampling.resample([&](Omission omission) {
    std::vector<double> differences = later(omission);
    std::ranges::transform(differences, own(omission), differences.begin(), std::minus{});
    return differences;
  });
  std::size_t next = 0;
  const std::string ratio_name = fmt::format("{}/{}", kind.pseudoscalar, kind.vector);
  for (const auto& [name, fit, parameters] : {std::tuple{kind.pseudoscalar, &result.pseudoscalar, 2},
                                              {kind.vector, &result.vector, 2},
                                              {ratio_name.c_str(), &result.ratio, 2},
                                              {kind.quark, &result.awi, 1}}) {
    const Estimate& mass = fitted[next].estimate;
    *fit = {mass, std::abs(shifts[next].plain), mass.error ? fitted[next + 1].plain : kUndefined};
    if (std::isnan(mass.value)) {
      fit->remark = {Code::no_fit, fmt::format("its correlator does not fall like a cosh from {} to {}", first, last)};
      result.notes.add({Code::mass_left_out, name, fit->remark});
    } else {
      fit->remark = doubt_about_mass(
          {fitted[next], fit->chi2_per_dof, last - first + 1 - parameters, shifts[next].estimate}, result.range);
      // The ratio and m_AWI are made with the masses before them.
      const bool inherits =
          next >= 4 && !(result.pseudoscalar.remark.empty() && (next > 4 || result.vector.remark.empty()));
      if (fit->remark.empty() && inherits) fit->remark = {Code::doubtful_input, "a doubtful mass"};
      if (!fit->remark.empty() && !fit->remark.is_only(Code::short_chain) && data.bins.size() >= kFewestBins)
        result.notes.add({Code::doubtful_mass, name, fit->remark});
    }
    next += 2;
  }
}

void multiply_masses(MesonMasses& masses, double factor) {
  for (MesonFit* const fit : {&masses.pseudoscalar, &masses.vector, &masses.awi}) {
    fit->estimate = fit->estimate.times(factor);
    fit->systematic *= factor;
  }
  for (EffectiveMasses& row : masses.effective) {
    for (Estimate* const mass : {&row.pseudoscalar, &row.vector, &row.awi}) *mass = mass->times(factor);
  }
}

}  // namespace

std::optional<MesonMasses> meson_masses(const Ensemble& ensemble, const Sampling& sampling,
                                        std::optional<MesonRange> range, const MesonKind& kind) {
  const auto correlators_of = [&](const Measurement& m) -> const MesonCorrelators* {
    if (kind.strange == nullptr) return m.mesons ? &*m.mesons : nullptr;
    const MesonCorrelators& own = m.strange_mesons.*kind.strange;
    return own.sources > 0 ? &own : nullptr;
  };
  std::optional<int> axis;
  for (const Measurement& m : ensemble.configurations) {
    if (const MesonCorrelators* const own = correlators_of(m)) axis = std::max(axis.value_or(0), own->axis);
  }
  if (!axis) return std::nullopt;
  const BinnedSamples data(ensemble, sampling, [&](const Measurement& m) {
    const MesonCorrelators* const own = correlators_of(m);
    return own != nullptr && own->axis == *axis ? fold(*own) : std::vector<double>{};
  });
  const int middle = ensemble.parameters.extents[*axis] / 2;
  MesonMasses result;
  result.axis = *axis;
  result.configurations = static_cast<int>(data.samples.size());
  result.effective = effective_masses(data, middle);
  result.range = range.value_or(MesonRange{std::min(2 * middle / 3, middle - 2), middle});
  // Below this, the residual of the solves, 1e-12, would show in the propagator.
  constexpr double kSmallest = 1e-18;
  const std::vector<Estimate> means = data.estimate([](auto all) { return std::vector(all.begin(), all.end()); });
  int& last = result.range.second = std::min(result.range.second, middle);
  while (last > 0 && means[3 * static_cast<std::size_t>(last)].value < kSmallest) --last;
  if (result.range.first >= 1 && last - result.range.first >= 2) {
    add_fits(result, data, middle, kind);
  } else {
    result.notes.add({Code::no_meson_range, last});
  }
  // A correlator along t gives m a_t.
  if (*axis == kTime) multiply_masses(result, spacing_ratio(ensemble.parameters));
  return result;
}

}  // namespace fugacity
