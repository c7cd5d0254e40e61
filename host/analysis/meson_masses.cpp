#include "host/analysis/meson_masses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/binned_samples.hpp"
#include "host/statistics/fits.hpp"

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

/// Solves cosh(m k) / cosh(m (k - 1)) = C(n) / C(n + 1), with k = middle - n, by bisection.
double effective_mass(const Folded& folded, Correlator correlator, int n) {
  const double ratio = (folded.*correlator)(n) / (folded.*correlator)(n + 1);
  if (!(ratio > 1) || !std::isfinite(ratio)) return kUndefined;
  const int k = folded.middle - n;
  double low = std::log(ratio);
  double high = std::acosh(ratio);
  for (int step = 0; step < 60; ++step) {
    const double m = (low + high) / 2;
    (std::cosh(m * k) / std::cosh(m * (k - 1)) < ratio ? low : high) = m;
  }
  return low;
}

/// m_PS, m_V, their ratio and m_AWI, each followed by its χ²/dof.
std::vector<Estimate> fit_masses(const BinnedSamples& data, int middle, MesonRange range) {
  std::vector<double> x;
  for (int n = range.first; n <= range.second; ++n) x.push_back(n);
  const auto values = [&](std::span<const double> means, Correlator correlator) {
    std::vector<double> y(x.size());
    std::ranges::transform(x, y.begin(), [&](double n) {
      return (Folded{means, middle}.*correlator)(static_cast<int>(n));
    });
    return y;
  };
  const auto errors_of = [&](Correlator correlator) {
    std::vector<double> errors;
    // Without errors every distance gets the same relative weight.
    for (const Estimate& y : data.estimate([&](auto means) { return values(means, correlator); })) {
      errors.push_back(y.error > 0.0 ? *y.error : std::abs(y.value));
    }
    return errors;
  };
  const std::array errors{errors_of(&Folded::pseudoscalar), errors_of(&Folded::vector), errors_of(&Folded::awi)};
  const auto shape = [middle](double n, double mass) { return std::cosh(mass * (middle - n)); };
  return data.estimate([&](std::span<const double> means) {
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

void add_fits(MesonMasses& result, const BinnedSamples& data, int middle) {
  const auto [first, last] = result.range;
  const std::vector<Estimate> fitted = fit_masses(data, middle, result.range);
  const std::vector<Estimate> later = fit_masses(data, middle, {first + 1, last});
  const bool data_has_errors = data.estimate([](auto means) { return std::vector{means[0]}; })[0].error.has_value();
  if (last - first < 3) {
    result.notes.emplace_back(
        "three distances cannot show excited states in the meson fits; look at the effective masses");
  }
  std::size_t next = 0;
  for (const auto& [name, fit] : {std::pair{"m_PS", &result.pseudoscalar},
                                  {"m_V", &result.vector},
                                  {"m_PS/m_V", &result.ratio},
                                  {"m_AWI", &result.awi}}) {
    const Estimate& mass = fitted[next];
    *fit = {mass, std::abs(later[next].value - mass.value), mass.error ? fitted[next + 1].value : kUndefined};
    next += 2;
    if (std::isnan(mass.value)) {
      result.notes.push_back(
          fmt::format("{} is left out: its correlator does not fall like a cosh from {} to {}", name, first, last));
    } else if (!mass.error && data_has_errors) {
      result.notes.push_back(fmt::format("{} is doubtful: its fit fails in a jackknife sample", name));
    } else if (mass.error && fit->systematic > 2 * *mass.error) {
      result.notes.push_back(
          fmt::format("{} depends on where its fit begins; look at the effective masses, and set --meson-range", name));
    }
  }
}

}  // namespace

std::optional<MesonMasses> meson_masses(const Ensemble& ensemble, std::span<const int> bins,
                                        std::optional<MesonRange> range) {
  std::optional<int> axis;
  for (const Measurement& m : ensemble.configurations) {
    if (m.mesons) axis = std::max(axis.value_or(0), m.mesons->axis);
  }
  if (!axis) return std::nullopt;
  const BinnedSamples data(ensemble, bins, [&](const Measurement& m) {
    return m.mesons && m.mesons->axis == *axis ? fold(*m.mesons) : std::vector<double>{};
  });
  const int middle = ensemble.parameters.extents[*axis] / 2;
  MesonMasses result;
  result.axis = *axis;
  result.configurations = static_cast<int>(data.samples.size());
  if (data.samples.size() < ensemble.configurations.size()) {
    result.notes.push_back(
        fmt::format("only {} configurations have mesons along {}", result.configurations, *axis == kTime ? 't' : 'z'));
  }
  result.effective = effective_masses(data, middle);
  result.range = range.value_or(MesonRange{std::min(2 * middle / 3, middle - 2), middle});
  // Below this, the residual of the solves, 1e-12, would show in the propagator.
  constexpr double kSmallest = 1e-18;
  const std::vector<Estimate> means = data.estimate([](auto all) { return std::vector(all.begin(), all.end()); });
  int& last = result.range.second = std::min(result.range.second, middle);
  while (last > 0 && means[3 * static_cast<std::size_t>(last)].value < kSmallest) --last;
  if (result.range.first >= 1 && last - result.range.first >= 2) {
    add_fits(result, data, middle);
  } else {
    result.notes.push_back(fmt::format(
        "the meson masses are left out: a fit needs three distances from 1 to {}; see --meson-range", last));
  }
  return result;
}

}  // namespace fugacity
