#include "host/analysis/imaginary/density_fits.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "host/model/centre_sector.hpp"
#include "host/statistics/checks/fit_doubts.hpp"

namespace fugacity {

namespace {

/// The polynomials reach one term beyond c_8.
constexpr int kMostPowers = 5;
constexpr int kMostSines = 3;

bool goes_beyond(const DensityFit& fit, int n) { return fit.form == PressureForm::sines || 2 * fit.terms() > n; }

}  // namespace

Estimate DensityFit::coefficient(int n) const {
  return outcome.estimate([&](std::span<const double> parameters) {
    return std::vector{pressure_series(form, parameters, 0).at(n).real()};
  })[0];
}

Remark DensityFit::doubt() const {
  return joined_remarks({doubt_about_form(points, terms(), outcome.chi2 / dof()), doubt_about_bins});
}

double Averaged::total_error() const { return std::hypot(estimate.error.value_or(kUndefined), systematic); }

DensityFits::DensityFits(MuFamily family) : family_(std::move(family)), refusal_(family_.obstacle()) {
  if (!refusal_.empty()) return;
  add_fits(PressureForm::polynomial, kMostPowers);
  if (fits_.empty()) {
    refusal_ = {
        Code::no_fit,
        "a fit needs three or more densities or derivatives, from chains that are long enough for their errors"};
  } else if (is_confined()) {
    add_fits(PressureForm::sines, kMostSines);
  }
}

DensityData DensityFits::data() const { return {family_, kRobergeWeiss}; }

// One term alone would assume the ratios of all coefficients.
void DensityFits::add_fits(PressureForm form, int most_terms) {
  const DensityData all = data();
  std::set<double, std::greater<>> imaginary_mus;
  for (const DensityPoint& point : all.points) imaginary_mus.insert(std::abs(theta_of(*point.ensemble)));
  imaginary_mus.erase(0);
  // The whole range, and that without its largest imaginary μ if two remain.
  std::vector<double> ranges(imaginary_mus.begin(), imaginary_mus.end());
  if (!ranges.empty()) ranges.resize(ranges.size() > 2 ? 2 : 1);
  for (const double largest : ranges) {
    const DensityData within(family_, largest);
    const auto points = static_cast<int>(within.points.size());
    for (int terms = 2; terms <= most_terms && terms < points; ++terms) {
      if (const auto outcome = within.fit(form, std::vector<double>(terms)))
        fits_.push_back(
            {form, largest, *outcome, points, static_cast<int>(all.points.size()) - points, within.doubt_about_bins()});
    }
  }
}

// Without a temperature the bend of the density decides: 24 c_4 / 2 c_2 is 9 in a hadron gas, and near 1 for free
// quarks.
bool DensityFits::is_confined() const {
  constexpr double kLeastBend = 4.5;
  if (const auto& tabulated = family_.ensembles.front()->tabulated) return tabulated->t_over_tpc.value < 1;
  const Averaged c4 = coefficient(4);
  return 12 * (c4.estimate.value - 2 * c4.total_error()) > kLeastBend * coefficient(2).estimate.value;
}

std::vector<const DensityFit*> DensityFits::fits_for(int n) const {
  const bool any_goes_beyond = std::ranges::any_of(fits_, [n](const DensityFit& fit) { return goes_beyond(fit, n); });
  std::vector<const DensityFit*> chosen;
  for (const DensityFit& fit : fits_) {
    if (goes_beyond(fit, any_goes_beyond ? n : n - 2)) chosen.push_back(&fit);
  }
  std::ranges::stable_sort(chosen, std::greater{}, &DensityFit::log_weight);
  return chosen;
}

Averaged DensityFits::average(int n, const std::function<Estimate(const DensityFit&)>& quantity) const {
  const std::vector<const DensityFit*> chosen = fits_for(n);
  if (chosen.empty())
    return {.remark = refusal_.empty() ? Remark(Code::no_fit, "it needs more values of theta") : refusal_};
  const DensityFit& best = *chosen.front();
  const double origin = quantity(best).value;
  double sum = 0;
  double mean = 0;
  double square = 0;
  double variance = 0;
  for (const DensityFit* const fit : chosen) {
    const double weight = std::exp(fit->log_weight() - best.log_weight());
    const Estimate own = quantity(*fit);
    sum += weight;
    mean += weight * (own.value - origin);
    square += weight * std::pow(own.value - origin, 2);
    variance += weight * std::pow(own.error.value_or(kUndefined), 2);
  }
  const bool has_polynomial = std::ranges::any_of(
      fits_, [n](const DensityFit& fit) { return fit.form == PressureForm::polynomial && 2 * fit.terms() >= n; });
  const char* const untested = !goes_beyond(best, n) ? "no higher term tests the truncation"
                               : !has_polynomial     ? "it follows only from the form of the sines"
                               : chosen.size() == 1  ? "a single fit shows no systematic error"
                                                     : "";
  return {{origin + mean / sum, std::sqrt(variance / sum), data().shortfall()},
          std::sqrt(std::max(0.0, square / sum - std::pow(mean / sum, 2))),
          joined_remarks({best.doubt(), remark_if(*untested != 0, Code::untested_truncation, untested)})};
}

Averaged DensityFits::coefficient(int n) const {
  return average(n, [n](const DensityFit& fit) { return fit.coefficient(n); });
}

}  // namespace fugacity
