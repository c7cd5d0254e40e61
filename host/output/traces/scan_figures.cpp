#include "host/output/traces/scan_figures.hpp"

#include <fmt/format.h>

#include <cmath>
#include <functional>

#include "host/analysis/baselines/free_gas.hpp"
#include "host/analysis/baselines/hadron_gas.hpp"
#include "host/output/baseline_labels.hpp"
#include "host/output/traces/ensemble_figures.hpp"

namespace fugacity {
namespace {

constexpr const char* kMuAxis = "μ_q/T";
/// More bands than these cannot be told apart near the transition.
constexpr std::size_t kMostChemicalPotentials = 3;
constexpr std::size_t kMostTemperatures = 4;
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
      {"pressure", "Δp/T^4", "The excess pressure", 0, "", &TaylorPoint::delta_p, &Reweighted::delta_p},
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
  return along(scan, [&](const EnsembleResult& e) { return scan.point(e, coefficient_of(e, name).times(factor)); });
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

/// Adds n! c_n of free quarks, and from the fourth order on that of a hadron gas with the measured c_2.
void add_gases(Figure& figure, const Scan& scan, int n) {
  const Couplings& couplings = scan.ensembles.front()->parameters;
  const int flavours = couplings.quark.dynamical_flavours();
  const auto of = [n](const GasCoefficients& gas) { return factorial(n) * (n == 2 ? gas.c2 : n == 4 ? gas.c4 : 0); };
  if (n <= 4)
    figure.add_baseline(free_on_lattice("quarks", couplings.extents), Style::dashed,
                        of(massless_gas(couplings, flavours).coefficients));
  figure.add_baseline(free_in_continuum("quarks"), Style::dotted, of(stefan_boltzmann(flavours)));
  if (n == 2) return;
  double factor = factorial(n);
  for (int lower = 2; lower < n; lower += 2) factor *= hadron_gas_ratio(lower);
  // The hadron gas is a model of the cold side only, and far above T_pc it would dwarf the data.
  std::vector<FigurePoint> hadrons = coefficient_points(scan, "c2", factor);
  if (scan.axis == Scan::Axis::temperature) std::erase_if(hadrons, [](const FigurePoint& p) { return p.x > 1; });
  const Style style = hadrons.size() > 1 ? Style::dashed : Style::crosses;
  figure.add({.label = "hadron gas with this lattice's c_2",
              .style = style,
              .colour = kHadronColour,
              .points = hadrons,
              .is_baseline = true});
}

/// n! c_n over the paper's values.
Figure coefficient_figure(const Scan& scan, int n) {
  const std::string name = fmt::format("c{}", n);
  const double factor = factorial(n);
  Figure figure{name,
                fmt::format("The Taylor coefficient c_{0} of the pressure. The axis shows {0}! c_{0}, the derivative "
                            "of order {0} of p/T^4 by μ_q/T at zero density.",
                            n),
                scan.axis_label(), fmt::format("{} c_{}", factor, n)};
  figure.add({"this work", Style::points_in_band, kBlue, coefficient_points(scan, name, factor)});
  if (figure.curves.empty()) return figure;
  if (n <= 4) figure.add({kPaperLabel, Style::diamonds, kGrey, published_points(scan, {{name, factor}})});
  add_gases(figure, scan, n);
  return figure;
}

/// n! c_n and n! c_n^I, with the paper's values and the gases where there are any.
Figure derivative_figure(const Scan& scan, int n, Figure figure) {
  const std::string quark = fmt::format("c{}", n);
  const std::string isospin = quark + "_isospin";
  const double factor = factorial(n);
  figure.add({"quark", Style::circles, kBlue, coefficient_points(scan, quark, factor)});
  figure.add({"isospin", Style::squares, kRed, coefficient_points(scan, isospin, factor)});
  if (n > 4 || figure.curves.empty()) return figure;
  figure.add({kPaperLabel, Style::diamonds, kBlue, published_points(scan, {{quark, factor}})});
  figure.add({"", Style::diamonds, kRed, published_points(scan, {{isospin, factor}})});
  add_gases(figure, scan, n);
  if (const Couplings& couplings = scan.ensembles.front()->parameters; couplings.quark.dynamical_strange() > 0) {
    const GasCoefficients light = massless_gas(couplings, kLightFlavours).coefficients;
    figure.add_baseline(free_on_lattice("u and d", couplings.extents), Style::dashed,
                        factor * (n == 2 ? light.c2 : light.c4), kRed);
  }
  return figure;
}

std::vector<FigurePoint> radius_points(const Scan& scan, std::size_t index, Estimate RadiusEstimate::*quantity) {
  return along(scan, [&](const EnsembleResult& ensemble) {
    if (index >= ensemble.taylor.radii.size()) return kNoPoint;
    const RadiusEstimate& radius = ensemble.taylor.radii[index];
    const auto& flags = quantity == &RadiusEstimate::ratio ? radius.ratio_flags : radius.flags;
    return scan.point(ensemble, radius.*quantity, !flags.empty());
  });
}

/// The scan's ensemble of the highest order. Its grid of μ_q/T is that of all ensembles that have one.
const EnsembleResult& most_complete(const Scan& scan) {
  return **std::ranges::max_element(scan.ensembles, {}, &EnsembleResult::order);
}

std::string mu_label(double mu) { return fmt::format("{} = {}", kMuAxis, mu); }

constexpr const char* kTaylorDoubt = "lie beyond the estimated radius of convergence, or have a short chain";
constexpr const char* kGaussianDoubt = "have a short chain, or a flag of the reweighting in the tables";

/// Such as "The series is cut off after c_6."
std::string order_sentence(const Scan& scan) {
  const int highest = most_complete(scan).order;
  const bool is_mixed =
      std::ranges::any_of(scan.ensembles, [&](const EnsembleResult* e) { return e->order > 0 && e->order < highest; });
  return fmt::format("The series ends with c_{}{}.", highest,
                     is_mixed ? ", or earlier where an ensemble has a lower order" : "");
}

Figure taylor_along_scan(const Scan& scan, const StateFunction& function) {
  Figure figure{.name = "taylor-" + function.name,
                .caption = function.words + " from the Taylor series. " + order_sentence(scan),
                .x_label = scan.axis_label(),
                .y_label = function.label,
                .doubt = kTaylorDoubt};
  const std::vector<TaylorPoint>& grid = most_complete(scan).taylor.points;
  for (std::size_t k = grid.size(); k-- > 0;) {
    const auto points = along(scan, [&](const EnsembleResult& ensemble) {
      if (ensemble.taylor.points.empty()) return kNoPoint;
      const TaylorPoint& point = ensemble.taylor.points[k];
      return scan.point(ensemble, point.*function.taylor, function.is_truncated(point));
    });
    figure.add({.label = mu_label(grid[k].mu), .style = Style::points_in_band, .points = points, .member = k});
    std::map<std::string, double> weights;
    for (const int n : {2, 4}) {
      weights[fmt::format("c{}{}", n, function.coefficient_suffix)] = taylor_weight(n, function.derivative, grid[k].mu);
    }
    figure.add({.label = "Ejiri et al., summed to c_4",
                .style = Style::diamonds,
                .points = published_points(scan, weights),
                .is_spare = true,
                .member = k});
  }
  figure.keep_few_members(kMostChemicalPotentials);
  return figure;
}

Figure taylor_against_mu(const Scan& scan, const StateFunction& function) {
  Figure figure{.name = "taylor-" + function.name + "-against-mu",
                .caption = function.words + " against μ_q/T. " + order_sentence(scan),
                .x_label = kMuAxis,
                .y_label = function.label,
                .doubt = kTaylorDoubt};
  for (std::size_t i = scan.ensembles.size(); i-- > 0;) {
    const EnsembleResult& ensemble = *scan.ensembles[i];
    if (ensemble.taylor.points.empty()) continue;
    const Estimate at_zero =
        coefficient_of(ensemble, "c2" + function.coefficient_suffix).times(taylor_weight(2, function.derivative, 0));
    Curve curve{.label = scan.label_of(ensemble), .style = Style::band, .points = {{0, at_zero}}, .member = i};
    for (const TaylorPoint& point : ensemble.taylor.points) {
      curve.points.push_back({point.mu, point.*function.taylor, function.is_truncated(point)});
    }
    figure.add(curve);
  }
  figure.keep_few_members(kMostTemperatures);
  return figure;
}

using GaussianQuantity = std::function<Estimate(const GaussianPoint&)>;

/// Adds a curve of `quantity` along the scan for each μ_q/T, with the flags of the shifted result.
Figure with_gaussian_curves(Figure figure, const Scan& scan, bool at_shifted_beta, const GaussianQuantity& quantity) {
  if (scan.ensembles.size() < 2) return figure;
  figure.doubt = kGaussianDoubt;
  figure.has_wild_points = at_shifted_beta;
  const std::vector<GaussianPoint>& grid = most_complete(scan).gaussian;
  for (std::size_t k = grid.size(); k-- > 0;) {
    const auto points = along(scan, [&](const EnsembleResult& e) {
      if (e.gaussian.empty()) return kNoPoint;
      const GaussianPoint& point = e.gaussian[k];
      Estimate x = scan.place(e);
      if (at_shifted_beta)
        x = {scan.position(e, point), scan.axis == Scan::Axis::beta ? point.beta_shift.error : x.error};
      return point_at(x, quantity(point), !point.shifted.flags.empty());
    });
    figure.add({.label = mu_label(grid[k].mu), .style = Style::points_in_band, .points = points, .member = k});
  }
  figure.keep_few_members(kMostChemicalPotentials);
  return figure;
}

Figure ln_z_figure(const Scan& scan) {
  Figure figure{.name = "gaussian-ln-z",
                .caption =
                    "ln Z by the Gaussian method. Each line spans one local quadratic fit, which has its own β shift. "
                    "The key gives the unshifted ensemble.",
                .x_label = kMuAxis,
                .y_label = "ln Z(μ)/Z(0)",
                .doubt = kGaussianDoubt};
  for (std::size_t i = scan.ensembles.size(); i-- > 0;) {
    Curve centres{.label = scan.label_of(*scan.ensembles[i]), .member = i};
    for (const GaussianPoint& point : scan.ensembles[i]->gaussian) {
      Curve window{.label = "", .style = Style::line, .member = i};
      for (std::size_t k = 0; k < kFitWindow.size(); ++k) {
        window.points.push_back({point.mu + kFitWindow[k], point.shifted.ln_z[k], !point.shifted.flags.empty()});
      }
      centres.points.push_back(window.points[kWindowCentre]);
      figure.add(window);
    }
    figure.add(centres);
  }
  figure.keep_few_members(kMostTemperatures);
  return figure;
}

Figure with_phase_curves(Figure figure, const Scan& scan, Estimate PhaseStatistics::*quantity) {
  const EnsembleResult& example = most_complete(scan);
  for (const std::size_t k : showcase_points(example)) {
    const char* const colour = figure.curves.empty() ? kBlue : kRed;
    const auto points = [&](PhaseStatistics GaussianPoint::*phase) {
      return along(scan, [&](const EnsembleResult& e) {
        return e.gaussian.empty() ? kNoPoint : scan.point(e, e.gaussian[k].*phase.*quantity);
      });
    };
    const std::string label = mu_label(example.gaussian[k].mu);
    figure.add({label, Style::circles, colour, points(&GaussianPoint::subtracted)});
    figure.add({.label = label + ", naive",
                .style = Style::crosses,
                .colour = colour,
                .points = points(&GaussianPoint::naive),
                .is_spare = quantity != &PhaseStatistics::theta2});
  }
  return figure;
}

/// The ratios of successive coefficients, and the radii of convergence that follow from them.
std::array<Figure, 2> convergence_figures(const Scan& scan) {
  Figure ratios{"ratios", "Ratios of successive Taylor coefficients.", scan.axis_label(), "c_{n+2}/c_n"};
  Figure radii{"radius",
               "Estimates of the radius of convergence. Each is the μ_q/T at which two successive terms of the series "
               "for p, or for χ_q, are equal in size.",
               scan.axis_label(), "radius in μ_q/T"};
  const std::array colours{kBlue, kRed, kGreen};
  const std::vector<RadiusEstimate>& orders = most_complete(scan).taylor.radii;
  for (std::size_t i = 0; i < orders.size(); ++i) {
    const int n = orders[i].order;
    const std::string pair = fmt::format("c_{}/c_{}", n + 2, n);
    ratios.add({pair, Style::circles, colours.at(i), radius_points(scan, i, &RadiusEstimate::ratio)});
    ratios.add_baseline(fmt::format("{} of a {}", pair, kHadronGasLabel), Style::dashed, hadron_gas_ratio(n),
                        colours.at(i));
    radii.add({pair + ", p", Style::circles, colours.at(i), radius_points(scan, i, &RadiusEstimate::from_pressure)});
    radii.add({.label = pair + ", χ_q",
               .style = Style::squares,
               .colour = colours.at(i),
               .points = radius_points(scan, i, &RadiusEstimate::from_susceptibility),
               .is_spare = orders.size() > 1});
  }
  ratios.add_baseline("c_4/c_2 of " + free_in_continuum("quarks"), Style::dotted,
                      kStefanBoltzmann.c4 / kStefanBoltzmann.c2);
  radii.add_level("", Style::dotted, 0);
  std::array figures{ratios, radii};
  for (Figure& figure : figures) {
    figure.doubt = "rest on a coefficient within three errors of zero, or have a short chain";
    figure.has_wild_points = true;
  }
  return figures;
}

}  // namespace

std::vector<Figure> coefficient_figures(const Scan& scan) {
  const std::string x = scan.axis_label();
  std::vector<Figure> figures{
      derivative_figure(
          scan, 2,
          {"susceptibilities", "The quark number and isospin susceptibilities. At μ_q = 0 they are 2c_2 and 2c_2^I.", x,
           "χ/T^2"}),
      derivative_figure(
          scan, 4,
          {"second-derivatives", "Second derivatives of the susceptibilities. At μ_q = 0 they are 24c_4 and 24c_4^I.",
           x, "∂^2(χ/T^2)/∂(μ_q/T)^2"}),
      derivative_figure(
          scan, 6,
          {"sixth-order", "Fourth derivatives of the susceptibilities. At μ_q = 0 they are 6! c_6 and 6! c_6^I.", x,
           "∂^4(χ/T^2)/∂(μ_q/T)^4"}),
      derivative_figure(
          scan, 8,
          {"eighth-order", "Sixth derivatives of the susceptibilities. At μ_q = 0 they are 8! c_8 and 8! c_8^I.", x,
           "∂^6(χ/T^2)/∂(μ_q/T)^6"})};
  for (const int n : {2, 4, 6}) figures.push_back(coefficient_figure(scan, n));
  for (Figure& figure : figures) figure.doubt = "have a chain that is too short for an honest error";
  std::ranges::move(convergence_figures(scan), std::back_inserter(figures));
  return figures;
}

std::vector<Figure> taylor_figures(const Scan& scan) {
  std::vector<Figure> figures;
  for (const StateFunction& function : state_functions()) {
    figures.insert(figures.end(), {taylor_along_scan(scan, function), taylor_against_mu(scan, function)});
  }
  return figures;
}

std::vector<Figure> gaussian_figures(const Scan& scan) {
  std::vector<Figure> figures;
  for (const StateFunction& function : state_functions()) {
    if (function.reweighted == nullptr) continue;
    figures.push_back(with_gaussian_curves(
        {"gaussian-" + function.name, function.words + " by the Gaussian method. Each point stands at its shifted β.",
         scan.axis_label(), function.label},
        scan, true, [&](const GaussianPoint& point) { return point.shifted.*function.reweighted; }));
  }
  figures.push_back(ln_z_figure(scan));
  return figures;
}

std::vector<Figure> phase_figures(const Scan& scan) {
  const std::string x = scan.axis_label();
  return {with_phase_curves(
              {"theta2", "The variance of the determinant's phase θ. The naive values include the noise of the traces.",
               x, "⟨θ^2⟩"},
              scan, &PhaseStatistics::theta2),
          with_phase_curves(
              {"cumulant-ratio",
               "The fourth cumulant of the determinant's phase θ. The Gaussian method takes R = (⟨θ⁴⟩ - 3⟨θ²⟩²) / "
               "12⟨θ²⟩ to be zero.",
               x, "R"},
              scan, &PhaseStatistics::r),
          with_phase_curves({"slope",
                             "The slope of the phase's variance in F. F is the logarithm of the modulus of the "
                             "determinant's ratio to that at μ_q = 0.",
                             x, "d⟨θ^2⟩_F/dF"},
                            scan, &PhaseStatistics::slope),
          with_gaussian_curves(
              {"beta-shift", "The shift of β in the Gaussian method. It minimises the fluctuation of the weight.", x,
               "β shift"},
              scan, false, &GaussianPoint::beta_shift),
          with_gaussian_curves(
              {"effective-samples", "The effective sample size after the shift of β.", x, "configurations"}, scan,
              false, [](const GaussianPoint& point) {
                return Estimate{point.shifted.effective_samples, {}};
              })};
}

}  // namespace fugacity
