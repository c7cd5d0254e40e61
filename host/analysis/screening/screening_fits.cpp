#include "host/analysis/screening/screening_fits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/screening/line_windows.hpp"
#include "host/statistics/checks/fit_checks.hpp"
#include "host/statistics/fits.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// Beyond this relative error of v_0 the fits are far from linear in the data, and their errors fail.
constexpr double kLargestUncertainty = 0.1;

/// What is fitted at one order: v_0, v_1 / v_0 or v_2 / v_0.
double fitted_value(const Quadratic& v, int order) { return order == 0 ? v[0] : v[order] / v[0]; }

/// The distances of one fit. Their weights come from all configurations and are the same in each sample.
struct FitWindow {
  FitRange range;
  std::vector<std::size_t> indices;
  std::vector<double> rt;
  std::vector<double> errors;
  bool has_signal = true;       ///< v_0 is three errors from zero at the first three distances.
  bool has_weak_point = false;  ///< v_0 is within two errors of zero.
  double uncertainty = 0;       ///< The relative error of v_0, averaged with the weights of the fit.

  [[nodiscard]] std::size_t size() const { return indices.size(); }
};

/// One result of the fits.
struct Quantity {
  ScreeningQuantity name;
  int order;
  std::vector<int> powers;  ///< The powers of r T in the fit of v_order / v_0. Order 0 has the Coulomb fit instead.
  int parameter;            ///< The parameter of the fit from which the quantity follows.
  bool uses_coulomb;        ///< The quantity is, or has a factor of, α_0 or m_D,0.

  [[nodiscard]] int fit_parameters() const { return order == 0 ? 2 : static_cast<int>(powers.size()); }
};

std::vector<Quantity> quantities() {
  using enum ScreeningQuantity;
  return {{alpha0, 0, {}, 0, true},       {md0, 0, {}, 1, true},      {alpha1, 1, {0}, 0, true},
          {alpha2, 2, {0, 1}, 0, true},   {md2, 2, {0, 1}, 1, false}, {md2_alpha2_zero, 2, {1}, 0, false},
          {md2_over_md0, 2, {1}, 0, true}};
}

class ChannelFits {
 public:
  ChannelFits(const BinnedSamples& data, LineWindow line_window, const Extents& extents, double spacing_ratio,
              int channel, std::span<const FreeEnergyPoint> points)
      : data_(data),
        line_window_(std::move(line_window)),
        extents_(extents),
        inverse_temperature_(extents[kTime] / spacing_ratio),
        channel_(channel),
        points_(points) {}

  /// At half the lattice a periodic image matters as much as the pair itself. That nearly cancels in v_n / v_0, but
  /// flattens v_0, whose fit must end earlier.
  [[nodiscard]] FitWindow window(int order, FitRange range, std::size_t skipped = 0) const {
    constexpr double kRounding = 1e-9;
    const double reach = (order == 0 ? 3.0 / 8 : 0.5) * std::min({extents_[0], extents_[1], extents_[2]});
    const double last = std::min(range.second, reach / inverse_temperature_);
    FitWindow window;
    window.range = {range.first, last};
    for (std::size_t i = 0, seen = 0; i < points_.size(); ++i) {
      if (points_[i].rt < range.first - kRounding || points_[i].rt > last + kRounding || seen++ < skipped) continue;
      window.has_signal = window.has_signal && (window.size() >= 3 || points_[i].v[0].is_resolved(3));
      window.indices.push_back(i);
      window.rt.push_back(points_[i].rt);
      window.has_weak_point = window.has_weak_point || !points_[i].v[0].is_resolved(2);
    }
    window.errors =
        fit_errors(data_.sampling, data_.analysis([&](auto means) { return values(means, order, window); }));
    double weights = 0;
    for (std::size_t k = 0; k < window.size(); ++k) {
      const Estimate& v0 = points_[window.indices[k]].v[0];
      const double weight = std::pow((order == 0 ? v0.value : 1) / window.errors[k], 2);
      window.uncertainty += weight * v0.error.value_or(kUndefined) / std::abs(v0.value);
      weights += weight;
    }
    window.uncertainty /= weights;
    return window;
  }

  [[nodiscard]] std::vector<double> values(std::span<const double> means, int order, const FitWindow& window) const {
    return transformed(window.indices,
                       [&](std::size_t i) { return fitted_value(line_window_.normalised(means, channel_, i), order); });
  }

  /// The screened Coulomb fit of v_0, whose parameters are α_0 and m_D,0.
  [[nodiscard]] Fit coulomb(std::span<const double> means, const FitWindow& window) const {
    // A fit to noise can run to a negative mass and a tiny α, whose jackknife error is then far too small.
    if (!window.has_signal) return {{kUndefined, kUndefined}, kUndefined};
    constexpr double kTypicalMass = 3;
    const auto shape = [this](double rt, double mass) { return kCasimir[channel_] * std::exp(-mass * rt) / rt; };
    return fit_amplitude_and_mass(shape, window.rt, values(means, 0, window), window.errors, kTypicalMass);
  }

  /// The quantity and the χ²/dof of its fit over `window`. α_0 and m_D,0 come from `coulomb_window`.
  [[nodiscard]] std::vector<double> evaluate(const Quantity& quantity, std::span<const double> means,
                                             const FitWindow& window, const FitWindow& coulomb_window) const {
    if (quantity.order == 0) {
      const Fit fit = coulomb(means, window);
      return {fit.parameters[quantity.parameter], fit.chi2_per_dof};
    }
    const Fit fit = fit_powers(window.rt, values(means, quantity.order, window), window.errors, quantity.powers);
    // v_1 / v_0 = α_1 / α_0 and v_2 / v_0 = α_2 / α_0 - m_D,2 r.
    double factor = -1;
    if (quantity.uses_coulomb) {
      const std::vector<double> zeroth = coulomb(means, coulomb_window).parameters;
      factor = quantity.name == ScreeningQuantity::md2_over_md0 ? -1 / zeroth[1] : zeroth[0];
    }
    return {factor * fit.parameters[quantity.parameter], fit.chi2_per_dof};
  }

 private:
  const BinnedSamples& data_;
  LineWindow line_window_;
  Extents extents_;
  double inverse_temperature_;
  int channel_;
  std::span<const FreeEnergyPoint> points_;
};

std::string why_undefined(const FitWindow& own, const FitWindow& coulomb) {
  constexpr std::size_t kFewestPoints = 3;
  const auto undefined = [](double error) { return std::isnan(error); };
  if (own.size() < kFewestPoints)
    return fmt::format("only {} distances lie in the part of the range that the lattice allows", own.size());
  if (std::ranges::any_of(own.errors, undefined)) return "a free energy in the range is undefined or has no error";
  if (&own != &coulomb) return "it needs alpha0 and mD0";
  if (!own.has_signal) return "no signal: v0 is within three errors of 0 where the range begins";
  return "the fit does not converge in every jackknife sample";
}

/// Fills in all but the remarks that concern the range. Returns false if there is no result. `moved` are the fits with
/// the tail of their window moved.
bool fit_quantity(ScreeningFit& result, const Quantity& quantity, const ChannelFits& fits, const ChannelFits& moved,
                  const BinnedSamples& data, const FitWindow& own, const FitWindow& later, const FitWindow& coulomb) {
  const Sampling sampling = quantity.order == 0 ? data.sampling : data.sampling.for_tails();
  const std::vector<Resampled> fitted = sampling.resample(data.analysis([&](auto means) {
    const std::vector<double> fit = fits.evaluate(quantity, means, own, coulomb);
    return std::vector{fit[0], fit[1], fits.evaluate(quantity, means, later, coulomb)[0] - fit[0]};
  }));
  if (!fitted[0].estimate.error) return false;
  // α_0 and m_D,0 are curved functions of unbiased means, so they fall on either side of the truth equally often.
  result.estimate = quantity.order == 0 ? fitted[0].uncorrected() : fitted[0].estimate;
  const auto with_moved_tail = [&](auto means) { return moved.evaluate(quantity, means, own, coulomb); };
  const double truncation = data.analysis(with_moved_tail)({}).front() - fitted[0].plain;
  result.estimate.error = std::hypot(result.estimate.error.value_or(0), truncation);
  result.chi2_per_dof = fitted[1].plain;
  result.systematic = std::abs(fitted[2].plain);
  result.remark = doubt_about_fit(
      {fitted[0], result.chi2_per_dof, static_cast<int>(own.size()) - quantity.fit_parameters(), fitted[2].estimate});
  return true;
}

/// α_0 and m_D,0 come from one fit, which is far from linear unless both are clearly above 0.
void flag_weak_coulomb_fit(ScreeningFit& coupling, ScreeningFit& mass) {
  constexpr double kClear = 3;
  const auto is_clear = [](const Estimate& estimate) { return estimate.value > 0 && estimate.is_resolved(kClear); };
  if (!coupling.estimate.error || !mass.estimate.error) return;
  if (is_clear(coupling.estimate) && is_clear(mass.estimate)) return;
  coupling.remark = mass.remark = {Code::weak_signal, "alpha0 or mD0 is less than three errors above 0"};
}

}  // namespace

std::vector<ScreeningFit> screening_fits(const BinnedSamples& data, const LineWindow& line_window,
                                         const Extents& extents, int channel, std::span<const FreeEnergyPoint> points,
                                         const ScreeningRanges& ranges, double spacing_ratio) {
  const ChannelFits fits(data, line_window, extents, spacing_ratio, channel, points);
  const ChannelFits moved_fits(data, line_window.with_moved_tail(), extents, spacing_ratio, channel, points);
  std::vector<FitWindow> windows;
  std::vector<FitWindow> later_windows;
  for (int order = 0; order < std::ssize(ranges); ++order) {
    windows.push_back(fits.window(order, ranges[order]));
    later_windows.push_back(fits.window(order, ranges[order], 2));
  }
  const bool has_traces = !std::isnan(data.samples.front().front());
  std::vector<ScreeningFit> results;
  for (const Quantity& quantity : quantities()) {
    if ((quantity.order == 1 && !is_quark_pair(channel)) || (quantity.order > 0 && !has_traces)) continue;
    const FitWindow& own = windows[quantity.order];
    ScreeningFit& result = results.emplace_back(ScreeningFit{channel, quantity.name, own.range});
    if (!fit_quantity(result, quantity, fits, moved_fits, data, own, later_windows[quantity.order], windows[0])) {
      result.remark = {Code::no_fit, why_undefined(own, windows[0])};
    } else if (quantity.order > 0 && own.has_weak_point) {
      result.remark = {Code::weak_signal, "v0 is within two errors of 0 in the range"};
    } else if (own.uncertainty > kLargestUncertainty) {
      result.remark = {Code::weak_signal,
                       fmt::format("v0 is uncertain by {:.0f} % in the range", 100 * own.uncertainty)};
    } else if (own.range != ranges[quantity.order] || (quantity.uses_coulomb && windows[0].range != ranges[0])) {
      result.remark = Code::small_lattice;
    } else if (result.remark.empty() && quantity.order > 0 && quantity.uses_coulomb &&
               !(results[0].remark.empty() && results[1].remark.empty())) {
      result.remark = {Code::doubtful_input, "alpha0 and mD0, which are doubtful"};
    }
    if (results.size() == 2) flag_weak_coulomb_fit(results[0], results[1]);
  }
  return results;
}

}  // namespace fugacity
