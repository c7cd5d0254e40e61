// The figures of the results at imaginary μ. In their labels θ is μ_I/T, with μ_q = iμ_I.
#include <fmt/format.h>

#include <algorithm>

#include "host/analysis/thermodynamics/paired_lines.hpp"
#include "host/io/text/text_file.hpp"
#include "host/model/centre_sector.hpp"
#include "host/output/baseline_labels.hpp"
#include "host/output/traces/trace_parts.hpp"

namespace fugacity {

namespace {

std::string label_of(const std::string& method) { return replaced(replaced(method, "Pade", "Padé"), "to c", "to c_"); }

std::string family_label(const ImaginaryResult& result) {
  const Couplings& couplings = result.first().parameters;
  return couplings.beta ? fmt::format("β = {}, K = {}", *couplings.beta, couplings.quark.kappa)
                        : fmt::format("K = {}", couplings.quark.kappa);
}

/// The k-th derivative of the density by θ = μ_I/T, over θ if `is_scaled`, with the weightiest fit for c_4 and the last
/// Padé fit.
Figure density_figure(Figure figure, const ImaginaryResult& result, int k, bool is_scaled) {
  const auto scaled = [&](double imaginary_mu, const Estimate& y) {
    return FigurePoint{imaginary_mu, is_scaled ? y.times(1 / imaginary_mu) : y};
  };
  const std::vector<const DensityFit*> fits = result.fits.fits_for(4);
  Curve measured{"measured"};
  for (const DensityPoint& point : DensityData(result.fits.family(), 2 * std::numbers::pi).points) {
    // The density is odd in μ_I/T.
    const double imaginary_mu = theta_of(*point.ensemble);
    if (point.derivative == k)
      measured.points.push_back(
          scaled(std::abs(imaginary_mu), point.estimate.times(imaginary_mu < 0 && k % 2 == 0 ? -1 : 1)));
    if (is_scaled && imaginary_mu == 0 && point.derivative == k + 1) measured.points.push_back({0, point.estimate});
  }
  figure.add(measured);
  const auto add_fit = [&](const DensityFit& fit, Style style, const char* colour) {
    constexpr int kSteps = 50;
    Curve curve{label_of(form_name(fit.form, fit.terms())), style, colour};
    for (int step = 0; step <= kSteps; ++step) {
      const double imaginary_mu = std::max(1e-3, fit.largest_theta * step / kSteps);
      const auto pressure = pressure_series(fit.form, fit.outcome.parameters, {0, imaginary_mu});
      curve.points.push_back(scaled(imaginary_mu, {density_derivative(pressure, k), {}}));
    }
    figure.add(curve);
  };
  if (!fits.empty()) add_fit(*fits.front(), Style::line, kRed);
  if (!result.pades.empty()) add_fit(result.pades.back().fit, Style::dashed, kGreen);
  return figure;
}

Figure real_mu_figure(Figure figure, const ImaginaryResult& result) {
  std::vector<Curve> curves;
  for (const ContinuedState& state : result.states) {
    auto curve = std::ranges::find(curves, label_of(state.method), &Curve::label);
    if (curve == curves.end()) curve = curves.insert(curve, Curve{label_of(state.method), Style::band});
    curve->points.push_back({state.mu, state.values[1].times(1 / state.mu), !state.remark.empty()});
  }
  for (std::size_t i = 0; i < curves.size(); ++i) {
    curves[i].member = i;
    figure.add(curves[i]);
  }
  figure.keep_few_members(3);
  figure.has_wild_points = true;
  return figure;
}

/// c_4, c_6 and κ_2 against T/T_pc, or against β unless all results have a temperature, and the Padé poles.
std::vector<Figure> scan_wide_figures(std::span<const ImaginaryResult> results) {
  const bool has_temperatures =
      std::ranges::all_of(results, [](const ImaginaryResult& r) { return r.first().tabulated.has_value(); });
  const auto position = [&](const ImaginaryResult& result) {
    const EnsembleResult& first = result.first();
    return has_temperatures && first.tabulated ? first.tabulated->t_over_tpc
                                               : Estimate{first.parameters.beta.value_or(kUndefined), {}};
  };
  const std::string axis = has_temperatures ? kTpcAxis : "β";
  std::vector<Figure> figures;
  for (const int n : {4, 6}) {
    const std::string name = fmt::format("c{}", n);
    Figure& figure =
        figures.emplace_back(Figure{name,
                                    fmt::format("The Taylor coefficient c_{} from imaginary μ. The errors of the fits "
                                                "include the systematic ones. The squares come from μ = 0 alone.",
                                                n),
                                    axis, fmt::format("{} c_{}", factorial(n), n)});
    std::array curves{Curve{"imaginary μ"}, Curve{"zero μ", Style::squares, kRed},
                      Curve{kPaperLabel, Style::diamonds, kGrey}};
    for (const ImaginaryResult& result : results) {
      const Averaged& fitted = result.coefficients.at(n);
      const Estimate x = position(result);
      curves[0].points.push_back(point_at(
          x, Estimate{fitted.estimate.value, fitted.total_error(), fitted.estimate.shortfall}.times(factorial(n)),
          !fitted.remark.empty()));
      const EnsembleResult& first = result.first();
      curves[1].points.push_back(point_at(x, coefficient_of(first, name).times(factorial(n))));
      if (first.published.contains(name))
        curves[2].points.push_back({x.value, first.published.at(name).times(factorial(n))});
    }
    for (const Curve& curve : curves) figure.add(curve);
  }
  Figure poles{"poles", "The nearest pole of each Padé fit. Poles without a signal are left out.", "Re μ_q/T",
               "Im μ_q/T"};
  poles.doubt = "are no estimate of the Lee-Yang edge";
  Figure kappa{"t-prime", "κ_2 of the T′ expansion in μ_q/T.", axis, "κ_2"};
  Curve kappas{""};
  for (const ImaginaryResult& result : results) {
    Curve curve{family_label(result), Style::circles, graded_colour(&result - results.data(), results.size())};
    for (const PadeFit& pade : result.pades) {
      if (pade.radius.is_resolved(2))
        curve.points.push_back(point_at(pade.pole_real, pade.pole_imaginary, !pade.remark.empty()));
    }
    poles.add(curve);
    if (result.t_prime)
      kappas.points.push_back(point_at(position(result), result.t_prime->kappa2, !result.t_prime->remark.empty()));
  }
  poles.add_level("Roberge-Weiss, π/3", Style::dotted, kRobergeWeiss);
  kappa.add(kappas);
  figures.insert(figures.end(), {poles, kappa});
  std::set<std::string> lines;
  for (const ImaginaryResult& result : results) lines.insert(name_of_line(result.first()));
  for (Figure& figure : figures) figure.subject = lines.size() == 1 ? *lines.begin() : "";
  return figures;
}

}  // namespace

std::vector<Figure> imaginary_figures(std::span<const ImaginaryResult> results, std::span<const Curvature> lines) {
  std::vector<Figure> figures = scan_wide_figures(results);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    Curve peaks{""};
    for (const auto& [imaginary_mu, position] : lines[i].peaks)
      peaks.points.push_back({imaginary_mu * imaginary_mu, position});
    figures
        .emplace_back(Figure{.name = fmt::format("crossover{}", i + 1),
                             .caption = fmt::format(
                                 "The crossover at imaginary μ. The points are the {} at μ_q/T = iθ.", lines[i].method),
                             .x_label = "θ^2 = (Im μ_q/T)^2",
                             .y_label = "coupling at the peak",
                             .subject = lines[i].scan})
        .add(peaks);
  }
  for (std::size_t i = 0; i < results.size(); ++i) {
    const auto figure = [&](const char* name, const char* caption, const char* x, const char* y) {
      return Figure{.name = fmt::format("{}{}", name, i + 1),
                    .caption = caption,
                    .x_label = x,
                    .y_label = y,
                    .subject = results[i].first().parameters.extents.to_string() + ", " + family_label(results[i])};
    };
    figures.push_back(
        density_figure(figure("density", "The density at imaginary μ. It is divided by θ, which gives 2c_2 at θ = 0.",
                              "θ = Im μ_q/T", "Im n_q / (θ T^3)"),
                       results[i], 0, true));
    figures.push_back(
        density_figure(figure("susceptibility", "The susceptibility at imaginary μ.", "θ = Im μ_q/T", "χ_q/T^2"),
                       results[i], 1, false));
    figures.push_back(
        real_mu_figure(figure("real-mu", "The density continued to real μ.", "μ_q/T", "n_q / (μ_q T^2)"), results[i]));
  }
  return figures;
}

}  // namespace fugacity
