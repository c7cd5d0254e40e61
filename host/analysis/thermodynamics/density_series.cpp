#include "host/analysis/thermodynamics/density_series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/thermodynamics/ensemble_samples.hpp"
#include "host/analysis/thermodynamics/isotherm.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

/// The places of c_2, c_4, … among the ensemble's coefficients, as far as they have errors.
std::vector<std::size_t> quark_coefficient_places(const EnsembleResult& hot) {
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < hot.coefficients.size(); ++i) {
    const auto& [coefficient, estimate, budget] = hot.coefficients[i];
    if (coefficient.kind == CoefficientKind::quark && coefficient.order == 2 * std::ssize(places) + 2 && estimate.error)
      places.push_back(i);
  }
  return places;
}

/// The first `count` coefficients of a series at n_S = 0, or fewer if the ensemble lacks them.
std::vector<Estimate> neutral_coefficients(const EnsembleResult& hot, std::string_view name, std::size_t count) {
  std::vector<Estimate> found;
  for (const LineResults& line : hot.fluctuations.lines) {
    for (const auto& [power, term] : line.coefficients) {
      if (line.charge_ratio && term.name == name && found.size() < count) found.push_back(term.estimate);
    }
  }
  if (!std::ranges::all_of(found, [](const Estimate& own) { return std::isfinite(own.value) && own.error; })) return {};
  return found;
}

/// The estimates of successive orders, with the correlations that c_2, c_4, … have in this ensemble.
CorrelatedValues correlated_like_taylor_coefficients(std::span<const Estimate> estimates, const EnsembleResult& hot) {
  const std::vector<std::size_t> places = quark_coefficient_places(hot);
  std::vector covariance(estimates.size(), std::vector<double>(estimates.size()));
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    for (std::size_t j = 0; j < estimates.size(); ++j) {
      const double known = hot.correlations.empty() ? kUndefined : hot.correlations[places[i]][places[j]];
      const double correlation = i == j ? 1 : std::isfinite(known) ? known : 0;
      covariance[i][j] = correlation * estimates[i].error.value_or(0) * estimates[j].error.value_or(0);
    }
  }
  return {transformed(estimates, &Estimate::value), cholesky_columns(covariance)};
}

/// Appends the pair's [sample][k] to [sample][k][pair].
void append_pair(std::vector<std::vector<std::vector<double>>>& all, std::span<const std::vector<double>> drawn) {
  all.resize(drawn.size(), std::vector<std::vector<double>>(drawn[0].size()));
  for (std::size_t sample = 0; sample < drawn.size(); ++sample) {
    for (std::size_t k = 0; k < drawn[0].size(); ++k) all[sample][k].push_back(drawn[sample][k]);
  }
}

/// With μ_Q = μ_S = 0, every quark has μ_q = μ_B / 3.
DensitySeries series_in_mu_baryon(const PairedLine& line, std::size_t count, int samples) {
  DensitySeries series;
  for (const auto& [hot, cold] : line.pairs) {
    std::vector<Estimate> estimates;
    const std::vector<std::size_t> places = quark_coefficient_places(*hot);
    for (const std::size_t place : std::span(places).first(count)) {
      const CoefficientResult& own = hot->coefficients[place];
      estimates.push_back(own.estimate.times(std::pow(3.0, -own.coefficient.order)));
    }
    append_pair(series.coefficients,
                draw_samples(correlated_like_taylor_coefficients(estimates, *hot), *hot, "series", samples));
  }
  return series;
}

std::optional<DensitySeries> neutral_series(const PairedLine& line, std::size_t count, int samples) {
  DensitySeries series;
  for (const auto& [hot, cold] : line.pairs) {
    const std::vector<Estimate> pressure = neutral_coefficients(*hot, "delta_p", count);
    const std::vector<Estimate> charge = neutral_coefficients(*hot, "mu_Q", count);
    if (pressure.size() < count || charge.size() < count) return std::nullopt;
    series.charge_ratio = hot->fluctuations.lines.back().charge_ratio;
    auto pressures = draw_samples(correlated_like_taylor_coefficients(pressure, *hot), *hot, "series", samples);
    const auto charges = draw_samples(correlated_like_taylor_coefficients(charge, *hot), *hot, "mu_Q", samples);
    for (int k = 0; k <= samples; ++k)
      pressures[k] = in_conjugate_mu(pressures[k], charges[k], series.charge_ratio.value_or(0));
    append_pair(series.coefficients, pressures);
    append_pair(series.mu_charge, charges);
  }
  return series;
}

}  // namespace

std::vector<DensitySeries> density_series(const PairedLine& line, int samples, Diagnostics& notes) {
  const QuarkAction& quark = line.pairs[0].hot->parameters.quark;
  if (quark.kappa == 0) return {};
  const auto count_of = [](const EnsemblePair& pair) { return quark_coefficient_places(*pair.hot).size(); };
  const EnsemblePair poorest = std::ranges::min(line.pairs, {}, count_of);
  const std::size_t count = count_of(poorest);
  if (count == 0) {
    notes.add({Code::no_density, "finite density", fmt::format("beta = {} lacks c_2 with an error", poorest.beta())});
    return {};
  }
  for (const EnsemblePair& pair : line.pairs) notes.add(doubts_in(*pair.hot, {Topic::traces}));
  std::vector all{series_in_mu_baryon(line, count, samples)};
  if (quark.dynamical_strange() == 0) return all;
  if (auto neutral = neutral_series(line, count, samples)) all.push_back(std::move(*neutral));
  notes.add(remark_if(all.size() == 1, Code::no_density, "n_S = 0", "an ensemble does not determine mu_Q and mu_S"));
  return all;
}

}  // namespace fugacity
