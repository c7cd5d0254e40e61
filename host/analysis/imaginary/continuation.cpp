#include "host/analysis/imaginary/continuation.hpp"

#include <algorithm>
#include <cmath>

namespace fugacity {

namespace {

constexpr double kResolvedPole = 3;
/// Beyond this relative error, a result is far from linear in the data, or says little.
constexpr double kVague = 0.25;

bool is_vague(const Estimate& estimate) { return !estimate.is_resolved(1 / kVague); }

/// 1 + b_1 z + b_2 z² at z = μ².
double pade_denominator(std::span<const double> parameters, double z) {
  return 1 + z * (parameters[2] + z * (parameters.size() > 3 ? parameters[3] : 0));
}

std::complex<double> nearest_pole(std::span<const double> parameters) {
  const double b1 = parameters[2];
  const std::complex<double> root = std::sqrt(std::complex(b1 * b1 - 4 * (parameters.size() > 3 ? parameters[3] : 0)));
  const std::complex<double> pole = std::sqrt(-2.0 / (b1 + std::copysign(1.0, b1) * root));
  return {std::abs(pole.real()), std::abs(pole.imag())};
}

/// Starting points for a Padé fit: without poles, and with the poles that the series of each polynomial fit implies.
std::vector<std::vector<double>> pade_starts(const DensityFits& fits, int terms) {
  std::vector<std::vector<double>> starts;
  for (const DensityFit& fit : fits.fits()) {
    const LocalSeries series = pressure_series(fit.form, fit.outcome.parameters, 0);
    const auto c = [&](int n) { return series.at(n).real(); };
    const double determinant = c(4) * c(4) - c(2) * c(6);
    const double b1 = terms == 3 ? -c(6) / c(4) : (c(2) * c(8) - c(4) * c(6)) / determinant;
    starts.push_back({c(2), c(4), 0, 0});
    starts.push_back({c(2), c(4) + b1 * c(2), b1, (c(6) * c(6) - c(4) * c(8)) / determinant});
  }
  for (std::vector<double>& start : starts) start.resize(terms);
  return starts;
}

Remark doubt_about_pole(const PadeFit& pade) {
  const CorrelatedFit& outcome = pade.fit.outcome;
  const Estimate highest = outcome.estimate([](std::span<const double> all) { return std::vector{all.back()}; })[0];
  if (!highest.is_resolved(kResolvedPole) || is_vague(pade.radius))
    return {Code::doubtful_pole, "the data do not resolve this pole"};
  if (pade.pole_imaginary.value == 0)
    return {Code::doubtful_pole, "a real pole is no Lee-Yang zero, and gives at most the radius of convergence"};
  return remark_if(pade.pole_real.value == 0 && pade.radius.value < pade.fit.largest_theta, Code::doubtful_pole,
                   "the pole lies among the data");
}

std::vector<Estimate> state_of(const DensityFit& fit, double mu) {
  return fit.outcome.estimate([&](std::span<const double> parameters) {
    const std::array<double, 3> state = state_at(fit.form, parameters, mu);
    return std::vector(state.begin(), state.end());
  });
}

}  // namespace

std::vector<PadeFit> pade_fits(const DensityFits& fits) {
  const DensityData data = fits.data();
  const auto points = static_cast<int>(data.points.size());
  std::vector<PadeFit> pades;
  for (int terms = 3; terms <= 4 && terms < points; ++terms) {
    std::optional<CorrelatedFit> best;
    std::vector<std::vector<double>> starts = pade_starts(fits, terms);
    if (!pades.empty()) starts.emplace_back(pades.back().fit.outcome.parameters).resize(terms);
    for (const std::vector<double>& start : starts) {
      const std::optional<CorrelatedFit> outcome = data.fit(PressureForm::pade, start);
      if (outcome && (!best || outcome->chi2 < best->chi2)) best = outcome;
    }
    if (!best) continue;
    std::vector<Estimate> pole = best->estimate([](std::span<const double> parameters) {
      const std::complex<double> mu = nearest_pole(parameters);
      return std::vector{mu.real(), mu.imag(), std::abs(mu)};
    });
    for (Estimate& part : pole) part.shortfall = data.shortfall();
    PadeFit& pade = pades.emplace_back(
        PadeFit{{PressureForm::pade, fits.fits().front().largest_theta, *best, points, 0, data.doubt_about_bins()},
                pole[0],
                pole[1],
                pole[2]});
    pade.remark = joined_remarks({pade.fit.doubt(), doubt_about_pole(pade)});
  }
  if (pades.size() == 2 && pades[1].remark.empty())
    pades[0].remark =
        joined_remarks({pades[0].remark, {Code::doubtful_pole, "the data resolve the higher approximant"}});
  return pades;
}

ContinuedState continued_by_pade(const PadeFit& pade, double mu) {
  const std::vector<Estimate> values = state_of(pade.fit, mu);
  ContinuedState state{mu, form_name(PressureForm::pade, pade.fit.terms()), {values[0], values[1], values[2]}};
  for (Estimate& value : state.values) value.shortfall = pade.radius.shortfall;
  const Estimate denominator = pade.fit.outcome.estimate(
      [mu](std::span<const double> parameters) { return std::vector{pade_denominator(parameters, mu * mu)}; })[0];
  state.remark = joined_remarks({pade.fit.doubt(), remark_if(mu >= pade.radius.value, Code::beyond_pole),
                                 remark_if(is_vague(denominator) || is_vague(state.values[2]), Code::undetermined)});
  return state;
}

ContinuedState continued_by_fits(const DensityFits& fits, std::span<const PadeFit> pades, double mu) {
  ContinuedState state{mu, "fits", {}};
  for (std::size_t i = 0; i < state.values.size(); ++i) {
    const Averaged mean = fits.average(4, [&](const DensityFit& fit) { return state_of(fit, mu)[i]; });
    state.values.at(i) = {mean.estimate.value, mean.total_error(), mean.estimate.shortfall};
    state.remark = mean.remark;
  }
  const bool is_beyond_pole = std::ranges::any_of(
      pades, [mu](const PadeFit& pade) { return !is_vague(pade.radius) && mu >= pade.radius.value; });
  // Terms that the data do not show are no smaller at real μ.
  const bool is_beyond_data = !fits.fits().empty() && mu > fits.fits().front().largest_theta;
  state.remark = joined_remarks({state.remark, remark_if(is_beyond_pole, Code::beyond_pole),
                                 remark_if(is_beyond_data, Code::beyond_data, "further from 0 than any theta"),
                                 remark_if(is_vague(state.values[2]), Code::undetermined)});
  return state;
}

}  // namespace fugacity
