#include "host/analysis/imaginary/t_prime.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "host/io/text/number_text.hpp"
#include "host/statistics/fits.hpp"
#include "host/statistics/propagation.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

constexpr double kClearKappa = 3;

double temperature_of(const EnsembleResult* ensemble) {
  return ensemble->tabulated.value_or(TabulatedPoint{}).t_over_tpc.value;
}

/// χ_q / T² at μ = 0 against T.
struct SusceptibilityCurve {
  std::span<const double> temperatures;
  std::span<const double> values;
  bool is_smooth;

  double operator()(double t) const {
    if (is_smooth) return spline_value(temperatures, values, t);
    const std::size_t first = nearest_nodes(temperatures, t, 2);
    return spline_value(temperatures.subspan(first, 2), values.subspan(first, 2), t);
  }

  /// The temperature at which χ_q has this value. Undefined unless the curve passes it exactly once within the scan,
  /// and upwards.
  [[nodiscard]] double solve(double value) const {
    const auto above = std::ranges::find_if(values, [value](double chi) { return chi > value; });
    if (above == values.begin() || above == values.end() || *std::min_element(above, values.end()) <= value)
      return kUndefined;
    double high = temperatures[above - values.begin()];
    double low = temperatures[above - values.begin() - 1];
    for (int step = 0; step < 60; ++step) ((*this)((low + high) / 2) > value ? high : low) = (low + high) / 2;
    return low;
  }
};

/// Δp, n_q and χ_q from the density as a function of real μ.
std::array<double, 3> state_from_density(const std::function<double(double)>& density, double mu) {
  constexpr int kIntervals = 64;
  constexpr double kStep = 1e-4;
  double pressure = 0;
  for (int i = 0; i < kIntervals; ++i) {
    const auto at = [&](double part) { return density((i + part) * mu / kIntervals); };
    pressure += (at(0) + 4 * at(0.5) + at(1)) * mu / (6 * kIntervals);
  }
  return {pressure, density(mu), (density(mu + kStep) - density(mu - kStep)) / (2 * kStep)};
}

/// The T' expansion of one family. The `inputs` of its functions are the temperatures of the scan, then its
/// susceptibilities, and then the densities.
struct Expansion {
  std::size_t nodes;
  double own_temperature;
  std::size_t own_node;  ///< The index of that temperature in the scan, or `nodes` if the scan lacks it.
  std::vector<double> imaginary_mus{};
  std::vector<double> errors{};  ///< The errors of the shifts, which weigh them in the fit.

  [[nodiscard]] SusceptibilityCurve curve(std::span<const double> inputs, bool is_smooth) const {
    return {inputs.first(nodes), inputs.subspan(nodes, nodes), is_smooth};
  }

  [[nodiscard]] double temperature(std::span<const double> inputs) const {
    return own_node < nodes ? inputs[own_node] : own_temperature;
  }

  /// (1 - T' / T) / θ² at each θ = Im μ_q / T, which is κ_2 - κ_4 θ².
  [[nodiscard]] std::vector<double> shifts(std::span<const double> inputs, bool is_smooth) const {
    std::vector<double> all;
    for (std::size_t j = 0; j < imaginary_mus.size(); ++j) {
      const double t_prime = curve(inputs, is_smooth).solve(inputs[2 * nodes + j] / imaginary_mus[j]);
      all.push_back((1 - t_prime / temperature(inputs)) / (imaginary_mus[j] * imaginary_mus[j]));
    }
    return all;
  }

  [[nodiscard]] bool has_kappa4() const { return std::abs(imaginary_mus.front()) < std::abs(imaginary_mus.back()); }

  [[nodiscard]] std::vector<double> kappas(std::span<const double> inputs, bool is_smooth) const {
    const Fit fit =
        fit_powers(imaginary_mus, shifts(inputs, is_smooth), errors, has_kappa4() ? std::vector{0, 2} : std::vector{0});
    return {fit.parameters[0], has_kappa4() ? -fit.parameters[1] : 0};
  }

  /// Δp, n_q, χ_q, and T' itself.
  [[nodiscard]] std::vector<double> state(std::span<const double> inputs, bool is_smooth, double mu) const {
    const std::vector<double> kappa = kappas(inputs, is_smooth);
    const auto t_prime = [&](double at) {
      return temperature(inputs) * (1 + at * at * (kappa[0] + at * at * kappa[1]));
    };
    const auto [pressure, density, chi] =
        state_from_density([&](double at) { return at * curve(inputs, is_smooth)(t_prime(at)); }, mu);
    return {pressure, density, chi, t_prime(mu)};
  }
};

}  // namespace

std::vector<const EnsembleResult*> scan_at_zero(const EnsembleResult& member, std::span<const EnsembleResult> results) {
  std::vector<const EnsembleResult*> scan;
  for (const EnsembleResult& other : results) {
    if (!member.tabulated || !other.tabulated || other.tabulated->line != member.tabulated->line || other.order == 0 ||
        theta_of(other) != 0 || other.is_supplement)
      continue;
    // Along a line of constant physics these vary.
    Couplings moved = other.parameters;
    moved.beta = member.parameters.beta;
    moved.quark.kappa = member.parameters.quark.kappa;
    moved.quark.csw = member.parameters.quark.csw;
    if (moved.quark.dynamical_strange() > 0 && member.parameters.quark.dynamical_strange() > 0)
      moved.quark.kappa_strange = member.parameters.quark.kappa_strange;
    if (same_but_for_mu(moved, member.parameters)) scan.push_back(&other);
  }
  std::ranges::stable_sort(scan, {}, temperature_of);
  return scan;
}

std::vector<Estimate> rounded_temperatures(std::span<const EnsembleResult* const> scan) {
  const std::vector<double> temperatures = transformed(scan, temperature_of);
  double unit = 1;
  for (const double t : temperatures) unit = std::min(unit, unit_of_last_digit(fmt::format("{}", t)));
  return transformed(temperatures, [unit](double t) { return Estimate{t, unit / std::sqrt(12)}; });
}

std::optional<TPrimeExpansion> t_prime_expansion(const MuFamily& family, std::span<const EnsembleResult> results,
                                                 std::span<const double> mus) {
  const std::vector<const EnsembleResult*> scan = scan_at_zero(*family.ensembles.front(), results);
  if (scan.size() < 3) return std::nullopt;
  TPrimeExpansion result{.remark = family.obstacle()};
  if (std::ranges::adjacent_find(scan, {}, temperature_of) != scan.end())
    result.remark = {Code::no_fit, "the scan has two ensembles at one temperature"};
  if (std::ranges::any_of(scan, [](const EnsembleResult* e) { return !e->wrong_sector.empty(); }))
    result.remark = {Code::doubtful_input, "a chain of the scan that is in the wrong centre sector"};
  if (!result.remark.empty()) return result;

  // The first coefficient is c_2 at μ = 0, and otherwise the density.
  const double own = temperature_of(family.ensembles.front());
  Expansion expansion{scan.size(), own,
                      static_cast<std::size_t>(std::ranges::find(scan, own, temperature_of) - scan.begin())};
  std::vector<Estimate> inputs = rounded_temperatures(scan);
  for (const EnsembleResult* const ensemble : scan) inputs.push_back(ensemble->coefficients.front().estimate.times(2));
  bool leaves_some_out = false;
  for (const EnsembleResult* const ensemble : family.ensembles) {
    if (theta_of(*ensemble) == 0) continue;
    expansion.imaginary_mus.push_back(theta_of(*ensemble));
    inputs.push_back(ensemble->coefficients.front().estimate);
    const Estimate shift =
        propagate(inputs, [&](std::span<const double> x) { return expansion.shifts(x, true); }).back();
    if (shift.error > 0.0) {
      expansion.errors.push_back(shift.error.value_or(1));
    } else {
      expansion.imaginary_mus.pop_back();
      inputs.pop_back();
      leaves_some_out = true;
    }
  }
  if (expansion.imaginary_mus.empty())
    return TPrimeExpansion{.remark = {Code::no_fit, "no density meets a rising susceptibility within the scan"}};

  const auto with = [&](bool is_smooth) {
    return propagate(inputs, [&](std::span<const double> x) { return expansion.kappas(x, is_smooth); });
  };
  const std::vector<Estimate> kappas = with(true);
  result.kappa2 = kappas[0];
  if (expansion.has_kappa4()) result.kappa4 = kappas[1];
  result.systematic = std::abs(with(false)[0].value - kappas[0].value);
  const bool is_clear = std::abs(result.kappa2.value) >
                        kClearKappa * std::hypot(result.kappa2.error.value_or(kUndefined), result.systematic);
  result.remark = joined_remarks(
      {remark_if(!is_clear, Code::weak_signal, "the susceptibility is too flat here, or the scan too coarse"),
       remark_if(leaves_some_out, Code::beyond_data, "some densities meet no rising susceptibility within the scan"),
       remark_if(!expansion.has_kappa4(), Code::untested_truncation, "one theta cannot test the fourth order")});
  for (const double mu : mus) {
    const auto state_with = [&](bool is_smooth) {
      return propagate(inputs, [&](std::span<const double> x) { return expansion.state(x, is_smooth, mu); });
    };
    const std::vector<Estimate> smooth = state_with(true);
    const std::vector<Estimate> straight = state_with(false);
    const bool is_within =
        smooth[3].value >= temperature_of(scan.front()) && smooth[3].value <= temperature_of(scan.back());
    ContinuedState& state = result.states.emplace_back(ContinuedState{
        mu,
        "T'",
        {},
        joined_remarks({result.remark, remark_if(!is_within, Code::beyond_data, "T' lies beyond the scan")})});
    for (std::size_t i = 0; i < state.values.size(); ++i)
      state.values.at(i) = {smooth[i].value,
                            std::hypot(smooth[i].error.value_or(kUndefined), straight[i].value - smooth[i].value),
                            smooth[i].shortfall};
  }
  return result;
}

}  // namespace fugacity
