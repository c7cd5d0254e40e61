#include "host/output/traces/scan_figures.hpp"

#include <fmt/format.h>

#include <cmath>
#include <functional>

#include "host/analysis/baselines/free_gas.hpp"
#include "host/analysis/baselines/hadron_gas.hpp"
#include "host/output/traces/ensemble_figures.hpp"

namespace fugacity {
namespace {

constexpr const char* kMuAxis = "μ_q/T";
constexpr const char* kPaperLabel = "paper, 16^3×4";
const FigurePoint kNoPoint{kUndefined, {}};

/// A quantity of the equation of state: Δp, or its first or second derivative by a chemical potential over T.
struct StateFunction {
  std::string name;
  std::string label;
  std::string words;
  int derivative;
  std::string coefficient_suffix;
  Estimate TaylorPoint::*taylor;
  Estimate Reweighted::*reweighted;

  [[nodiscard]] bool is_truncated(const TaylorPoint& point) const {
    return !(derivative == 2 ? point.chi_flags : point.flags).empty();
  }
};

const std::vector<StateFunction>& state_functions() {
  static const std::vector<StateFunction> all{
      {"pressure", "Δp/T^4", "The pressure above its value at μ_q = 0", 0, "", &TaylorPoint::delta_p,
       &Reweighted::delta_p},
      {"density", "n_q/T^3", "The quark number density", 1, "", &TaylorPoint::n_q, &Reweighted::n_q},
      {"chi-q", "χ_q/T^2", "The quark number susceptibility", 2, "", &TaylorPoint::chi_q, &Reweighted::chi_q},
      {"chi-isospin", "χ_I/T^2", "The isospin susceptibility", 2, "_isospin", &TaylorPoint::chi_isospin, nullptr}};
  return all;
}

std::vector<FigurePoint> along(const Scan& scan, const std::function<FigurePoint(const EnsembleResult&)>& point) {
  std::vector<FigurePoint> points;
  for (const EnsembleResult* const ensemble : scan.ensembles) points.push_back(point(*ensemble));
  return points;
}

std::vector<FigurePoint> coefficient_points(const Scan& scan, const std::string& name, double factor) {
  return along(scan, [&](const EnsembleResult& e) {
    return FigurePoint{scan.position(e), coefficient_of(e, name).times(factor)};
  });
}

/// Σ weight × coefficient from the paper's table. It has no correlations, so the errors add in quadrature.
std::vector<FigurePoint> published_points(const Scan& scan, const std::map<std::string, double>& weights) {
  return along(scan, [&](const EnsembleResult& ensemble) {
    if (ensemble.published.empty()) return kNoPoint;
    double value = 0;
    double error = 0;
    for (const auto& [name, weight] : weights) {
      const Estimate term = ensemble.published.at(name).times(weight);
      value += term.value;
      error = std::hypot(error, term.error.value_or(0));
    }
    return FigurePoint{scan.position(ensemble), {value, error}};
  });
}

/// n! c_n and n! c_n^I, with the paper's values and the free gas where there are any.
Figure derivative_figure(const Scan& scan, int n, Figure figure) {
  const std::string quark = fmt::format("c{}", n);
  const std::string isospin = quark + "_isospin";
  const double factor = factorial(n);
  figure.add({"quark", Style::circles, kBlue, coefficient_points(scan, quark, factor)});
  figure.add({"isospin", Style::squares, kRed, coefficient_points(scan, isospin, factor)});
  if (n > 4 || figure.curves.empty()) return figure;
  figure.add({kPaperLabel, Style::diamonds, kBlue, published_points(scan, {{quark, factor}})});
  figure.add({"", Style::diamonds, kRed, published_points(scan, {{isospin, factor}})});
  const auto coefficient = n == 2 ? &GasCoefficients::c2 : &GasCoefficients::c4;
  const Couplings& couplings = scan.ensembles.front()->parameters;
  const FreeGas gas = massless_gas(couplings, couplings.quark.dynamical_flavours());
  figure.add_level("free, lattice", Style::dashed, factor * (gas.coefficients.*coefficient));
  figure.add_level("free, continuum", Style::dotted,
                   factor * (stefan_boltzmann(couplings.quark.dynamical_flavours()).*coefficient));
  if (couplings.quark.dynamical_strange() > 0) {
    figure.add_level("free, isospin", Style::dashed,
                     factor * (massless_gas(couplings, kLightFlavours).coefficients.*coefficient));
    figure.curves.back().colour = kRed;
  }
  if (n == 4) {
    // The hadron gas is a model of the cold side only, and far above T_pc it would dwarf the data.
    std::vector<FigurePoint> hadrons = coefficient_points(scan, "c2", factor * hadron_gas_ratio(2));
    if (scan.axis == Scan::Axis::temperature) std::erase_if(hadrons, [](const FigurePoint& p) { return p.x > 1; });
    const Style style = hadrons.size() > 1 ? Style::dashed : Style::crosses;
    figure.add({"hadron gas", style, kGreen, hadrons});
  }
  return figure;
}

std::vector<FigurePoint> radius_points(const Scan& scan, std::size_t index, Estimate RadiusEstimate::*quantity) {
  return along(scan, [&](const EnsembleResult& ensemble) {
    if (index >= ensemble.taylor.radii.size()) return kNoPoint;
    const RadiusEstimate& radius = ensemble.taylor.radii[index];
    const auto& flags = quantity == &RadiusEstimate::ratio ? radius.ratio_flags : radius.flags;
    return FigurePoint{scan.position(ensemble), radius.*quantity, !flags.empty()};
  });
}

/// The scan's ensemble of the highest order. Its grid of μ_q/T is that of all ensembles that have one.
const EnsembleResult& most_complete(const Scan& scan) {
  return **std::ranges::max_element(scan.ensembles, {}, &EnsembleResult::order);
}

std::string mu_label(double mu) { return fmt::format("{} = {}", kMuAxis, mu); }

std::string ensemble_label(const Scan& scan, const EnsembleResult& ensemble) {
  return fmt::format("{} = {:.6g}", scan.axis_label(), scan.position(ensemble));
}

Figure taylor_along_scan(const Scan& scan, const StateFunction& function) {
  Figure figure{"taylor-" + function.name,
                function.words +
                    " from the Taylor series. Hollow points lie beyond the estimated radius of convergence, or have a "
                    "short chain.",
                scan.axis_label(), function.label};
  const std::vector<TaylorPoint>& grid = most_complete(scan).taylor.points;
  for (std::size_t k = grid.size(); k-- > 0;) {
    const std::string colour = graded_colour(k, grid.size());
    figure.add({mu_label(grid[k].mu), Style::joined, colour, along(scan, [&](const EnsembleResult& ensemble) {
                  if (ensemble.taylor.points.empty()) return kNoPoint;
                  const TaylorPoint& point = ensemble.taylor.points[k];
                  return FigurePoint{scan.position(ensemble), point.*function.taylor, function.is_truncated(point)};
                })});
    std::map<std::string, double> weights;
    for (const int n : {2, 4}) {
      weights[fmt::format("c{}{}", n, function.coefficient_suffix)] = taylor_weight(n, function.derivative, grid[k].mu);
    }
    figure.add({k == 0 ? kPaperLabel : "", Style::diamonds, colour, published_points(scan, weights)});
  }
  return figure;
}

Figure taylor_against_mu(const Scan& scan, const StateFunction& function) {
  Figure figure{"taylor-" + function.name + "-against-mu", function.words + " against μ_q/T.", kMuAxis, function.label};
  for (std::size_t i = scan.ensembles.size(); i-- > 0;) {
    Curve curve{ensemble_label(scan, *scan.ensembles[i]), Style::joined, graded_colour(i, scan.ensembles.size())};
    for (const TaylorPoint& point : scan.ensembles[i]->taylor.points) {
      curve.points.push_back({point.mu, point.*function.taylor, function.is_truncated(point)});
    }
    figure.add(curve);
  }
  return figure;
}

using GaussianQuantity = std::function<Estimate(const GaussianPoint&)>;

/// Adds a curve of `quantity` along the scan for each μ_q/T, with the flags of the shifted result.
Figure with_gaussian_curves(Figure figure, const Scan& scan, bool at_shifted_beta, const GaussianQuantity& quantity) {
  if (scan.ensembles.size() < 2) return figure;
  const std::vector<GaussianPoint>& grid = most_complete(scan).gaussian;
  for (std::size_t k = grid.size(); k-- > 0;) {
    figure.add(
        {mu_label(grid[k].mu), Style::joined, graded_colour(k, grid.size()), along(scan, [&](const EnsembleResult& e) {
           if (e.gaussian.empty()) return kNoPoint;
           const GaussianPoint& point = e.gaussian[k];
           return FigurePoint{at_shifted_beta ? scan.position(e, point) : scan.position(e), quantity(point),
                              !point.shifted.flags.empty()};
         })});
  }
  return figure;
}

Figure ln_z_figure(const Scan& scan) {
  Figure figure{
      "gaussian-ln-z",
      "ln Z across the window of each local quadratic fit. Each window has its own β shift; the key gives the "
      "unshifted ensemble.",
      kMuAxis, "ln Z(μ)/Z(0)"};
  for (std::size_t i = scan.ensembles.size(); i-- > 0;) {
    const std::string colour = graded_colour(i, scan.ensembles.size());
    Curve centres{ensemble_label(scan, *scan.ensembles[i]), Style::circles, colour};
    for (const GaussianPoint& point : scan.ensembles[i]->gaussian) {
      Curve window{"", Style::line, colour};
      for (std::size_t k = 0; k < kFitWindow.size(); ++k) {
        window.points.push_back({point.mu + kFitWindow[k], point.shifted.ln_z[k], !point.shifted.flags.empty()});
      }
      centres.points.push_back(window.points[kWindowCentre]);
      figure.add(window);
    }
    figure.add(centres);
  }
  return figure;
}

Figure with_phase_curves(Figure figure, const Scan& scan, Estimate PhaseStatistics::*quantity) {
  const EnsembleResult& example = most_complete(scan);
  for (const std::size_t k : showcase_points(example)) {
    const char* const colour = figure.curves.empty() ? kBlue : kRed;
    const auto points = [&](PhaseStatistics GaussianPoint::*phase) {
      return along(scan, [&](const EnsembleResult& e) {
        return e.gaussian.empty() ? kNoPoint : FigurePoint{scan.position(e), e.gaussian[k].*phase.*quantity};
      });
    };
    const std::string label = mu_label(example.gaussian[k].mu);
    figure.add({label, Style::circles, colour, points(&GaussianPoint::subtracted)});
    figure.add({label + ", naive", Style::crosses, colour, points(&GaussianPoint::naive)});
  }
  return figure;
}

}  // namespace

std::vector<Figure> coefficient_figures(const Scan& scan) {
  const std::string x = scan.axis_label();
  std::vector<Figure> figures{
      derivative_figure(scan, 2,
                        {"susceptibilities",
                         "The quark number and isospin susceptibilities at μ_q = 0: 2c_2 and 2c_2^I. Hollow points "
                         "have a chain that is too short for an honest error.",
                         x, "χ/T^2"}),
      derivative_figure(
          scan, 4,
          {"second-derivatives", "Their second derivatives by μ_q/T: 24c_4 and 24c_4^I.", x, "∂^2(χ/T^2)/∂(μ_q/T)^2"}),
      derivative_figure(scan, 6, {"sixth-order", "Their fourth derivatives: 6! c_6 and 6! c_6^I.", x, "6! c_6"}),
      derivative_figure(scan, 8, {"eighth-order", "Their sixth derivatives: 8! c_8 and 8! c_8^I.", x, "8! c_8"})};
  figures[0].is_headline = figures[1].is_headline = true;
  const std::string hollow =
      " Hollow points divide by a coefficient within three errors of zero, or have a short chain.";
  Figure ratios{"ratios", "Ratios of successive coefficients." + hollow, x, "c_{n+2}/c_n"};
  Figure radii{"radius", "Estimates of the radius of convergence, from the series of p and of χ_q." + hollow, x,
               "radius in μ_q/T"};
  const std::array colours{kBlue, kRed, kGreen};
  for (std::size_t i = 0; i < most_complete(scan).taylor.radii.size(); ++i) {
    const int n = most_complete(scan).taylor.radii[i].order;
    const std::string pair = fmt::format("c_{}/c_{}", n + 2, n);
    ratios.add({pair, Style::circles, colours.at(i), radius_points(scan, i, &RadiusEstimate::ratio)});
    ratios.add_level("hadron gas, " + pair, Style::dashed, hadron_gas_ratio(n));
    if (!ratios.curves.empty()) ratios.curves.back().colour = colours.at(i);
    radii.add({pair + ", p", Style::circles, colours.at(i), radius_points(scan, i, &RadiusEstimate::from_pressure)});
    radii.add(
        {pair + ", χ_q", Style::squares, colours.at(i), radius_points(scan, i, &RadiusEstimate::from_susceptibility)});
  }
  ratios.add_level("free, continuum", Style::dotted, kStefanBoltzmann.c4 / kStefanBoltzmann.c2);
  figures.insert(figures.end(), {ratios, radii});
  return figures;
}

std::vector<Figure> taylor_figures(const Scan& scan) {
  std::vector<Figure> figures;
  for (const StateFunction& function : state_functions()) {
    figures.insert(figures.end(), {taylor_along_scan(scan, function), taylor_against_mu(scan, function)});
  }
  // One ensemble has only the figures against μ.
  for (Figure& figure : figures) figure.is_headline = figure.name == "taylor-pressure" || scan.ensembles.size() == 1;
  return figures;
}

std::vector<Figure> gaussian_figures(const Scan& scan) {
  std::vector<Figure> figures;
  for (const StateFunction& function : state_functions()) {
    if (function.reweighted == nullptr) continue;
    figures.push_back(with_gaussian_curves(
        {"gaussian-" + function.name,
         function.words + " by the Gaussian method, at the shifted β. Hollow points are flagged.", scan.axis_label(),
         function.label},
        scan, true, [&](const GaussianPoint& point) { return point.shifted.*function.reweighted; }));
  }
  figures.push_back(ln_z_figure(scan));
  return figures;
}

std::vector<Figure> phase_figures(const Scan& scan) {
  const std::string x = scan.axis_label();
  return {
      with_phase_curves({"theta2", "The variance of the phase, with the noise subtracted and without.", x, "⟨θ^2⟩"},
                        scan, &PhaseStatistics::theta2),
      with_phase_curves(
          {"cumulant-ratio", "R = ⟨θ⁴⟩_c / 12⟨θ²⟩ of the phase θ, which the Gaussian method takes to be zero.", x, "R"},
          scan, &PhaseStatistics::r),
      with_phase_curves({"slope", "The dependence of the phase's variance on F.", x, "d⟨θ^2⟩_F/dF"}, scan,
                        &PhaseStatistics::slope),
      with_gaussian_curves({"beta-shift", "The shift of β that minimises the fluctuation of the weight.", x, "β shift"},
                           scan, false, &GaussianPoint::beta_shift),
      with_gaussian_curves({"effective-samples", "The effective sample size after that shift.", x, "configurations"},
                           scan, false, [](const GaussianPoint& point) {
                             return Estimate{point.shifted.effective_samples, {}};
                           })};
}

}  // namespace fugacity
