#include "host/output/thermodynamics/state_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/baselines/free_gas.hpp"
#include "host/analysis/limits/quantities.hpp"
#include "host/io/text/text_file.hpp"
#include "host/output/baseline_labels.hpp"

namespace fugacity {

namespace {

using State = ThermodynamicState<SampledValue>;

/// The axis label and the caption's subject for each of kStateKeys but the last.
constexpr std::array<std::pair<const char*, const char*>, 6> kStateLabels{{{"p/T^4", "The pressure"},
                                                                           {"(ε - 3p)/T^4", "The trace anomaly"},
                                                                           {"ε/T^4", "The energy density"},
                                                                           {"s/T^3", "The entropy density"},
                                                                           {"c_s^2", "The squared speed of sound"},
                                                                           {"n_B/T^3", "The baryon density"}}};

/// The best abscissa that all these lines have: T/T_pc, T in MeV, or β.
class TemperatureAxis {
 public:
  explicit TemperatureAxis(std::span<const ThermodynamicLine> lines)
      : has_tpc_(std::ranges::all_of(lines, [](const auto& line) { return line.points[0].t_over_tpc.exists(); })),
        has_mev_(std::ranges::all_of(lines, [](const auto& line) { return std::isfinite(line.mev_per_unit); })) {}

  [[nodiscard]] const char* unit() const { return has_tpc_ ? "/T_{pc}" : " [MeV]"; }
  [[nodiscard]] std::string label() const { return has_tpc_ ? kTpcAxis : has_mev_ ? kMevAxis : "β"; }
  [[nodiscard]] Estimate at(const ThermodynamicLine& line, std::size_t index) const {
    const ThermodynamicPoint& point = line.points[index];
    if (has_tpc_) return point.t_over_tpc.total();
    return has_mev_ ? point.temperature.total().times(line.mev_per_unit)
                    : Estimate{point.couplings.beta.value_or(0), {}};
  }

 private:
  bool has_tpc_;
  bool has_mev_;
};

/// A speed of sound that the data do not determine would only stretch the axis.
void add_state_point(Curve& curve, const Estimate& x, const SampledValue& value, double factor = 1) {
  if (std::ranges::count(value.remark.all(), Code::undetermined_sound, &Diagnostic::code) == 0)
    curve.points.push_back(point_at(x, value.total().times(factor), !value.remark.empty()));
}

constexpr const char* kWholeErrors = "Errors include the systematic ones.";

Figure state_figure(std::size_t quantity, const std::string& suffix, const std::string& setting, std::string x_label) {
  return {replaced(kStateKeys.at(quantity), "_", "-") + suffix,
          fmt::format("{} {}. {}", kStateLabels.at(quantity).second, setting, kWholeErrors), std::move(x_label),
          kStateLabels.at(quantity).first};
}

/// Adds p/T⁴ of the line's massless quarks and gluons without interaction, times `factor`.
void add_free_pressure(Figure& figure, const ThermodynamicLine& line, double factor, const std::string& colour) {
  const Couplings& own = line.points[0].couplings;
  const int flavours = own.quark.kappa > 0 ? own.quark.dynamical_flavours() : 0;
  const std::string particles = flavours > 0 ? "gas" : "gluons";
  const double continuum = factor * (kStefanBoltzmannGluonPressure + stefan_boltzmann(flavours).pressure);
  const int nt = own.extents[kTime];
  if (!own.is_anisotropic() && nt <= kFinestFreeGas) {
    figure.add_baseline(fmt::format("free {}, lattice with N_t = {}", particles, nt), Style::dashed,
                        continuum * free_gas_over_continuum(nt, {"", own.c1, flavours}).pressure, colour);
  }
  if (std::ranges::count(figure.curves, free_in_continuum(particles), &Curve::label) == 0)
    figure.add_baseline(free_in_continuum(particles), Style::dotted, continuum);
}

Figure zero_density_figure(std::span<const ThermodynamicLine> lines, std::size_t quantity) {
  const TemperatureAxis axis(lines);
  const auto member = State::kMembers.at(quantity);
  const auto colour = [&](std::size_t n) { return lines.size() == 1 ? kBlue : graded_colour(n, lines.size() + 1); };
  Figure figure = state_figure(quantity, "", "at μ = 0", axis.label());
  if (lines.size() == 1) figure.subject = lines[0].name;
  for (std::size_t n = 0; n < lines.size(); ++n) {
    const ThermodynamicLine& line = lines[n];
    Curve curve{lines.size() == 1 ? "" : gnuplot_markup(line.name), Style::points_in_band, colour(n)};
    for (std::size_t i = 0; i < line.points.size(); ++i)
      add_state_point(curve, axis.at(line, i), line.points[i].*member);
    figure.add(curve);
  }
  if (member == &State::sound_speed_squared) figure.add_baseline(free_in_continuum("gas"), Style::dotted, 1.0 / 3);
  for (std::size_t n = 0; member == &State::pressure && n < lines.size(); ++n)
    add_free_pressure(figure, lines[n], 1, lines.size() == 1 ? kGrey : colour(n));
  return figure;
}

/// 3p, ε and 3s/4 in one figure, since they are equal in a free gas.
Figure whole_state_figure(const ThermodynamicLine& line, std::size_t number) {
  const TemperatureAxis axis({&line, 1});
  Figure figure{
      .name = fmt::format("state-line{}", number),
      .caption = fmt::format("The equation of state at μ = 0. The three curves meet in a free gas. {}", kWholeErrors),
      .x_label = axis.label(),
      .y_label = "in units of T^4",
      .subject = line.name};
  for (const auto& [label, member, factor, colour] : {std::tuple{"3p", &State::pressure, 3.0, kBlue},
                                                      {"ε", &State::energy, 1.0, kRed},
                                                      {"3sT/4", &State::entropy, 0.75, kGreen}}) {
    Curve curve{label, Style::points_in_band, colour};
    for (std::size_t i = 0; i < line.points.size(); ++i)
      add_state_point(curve, axis.at(line, i), line.points[i].*member, factor);
    figure.add(curve);
  }
  add_free_pressure(figure, line, 3, kGrey);
  return figure;
}

/// The figures of one line with one condition on μ_Q and μ_S.
void add_density_figures(std::vector<Figure>& figures, const ThermodynamicLine& line, std::size_t number,
                         bool is_neutral) {
  const TemperatureAxis axis({&line, 1});
  const auto curves_of = [&](bool is_isentrope) {
    std::vector<const DensityCurve*> found;
    for (const DensityCurve& curve : line.curves) {
      if (curve.charge_ratio.has_value() == is_neutral && curve.is_isentrope == is_isentrope) found.push_back(&curve);
    }
    return found;
  };
  const std::string suffix = fmt::format("-line{}{}", number, is_neutral ? "-neutral" : "");
  const std::string setting = is_neutral ? "n_S = 0" : "μ_Q = μ_S = 0";
  const auto fixed = curves_of(false);
  for (std::size_t quantity = 0; quantity < kStateLabels.size(); ++quantity) {
    Figure& figure =
        figures.emplace_back(state_figure(quantity, suffix, "at fixed μ_B/T and " + setting, axis.label()));
    figure.subject = line.name;
    for (std::size_t n = 0; n < fixed.size(); ++n) {
      Curve curve{
          .label = fmt::format("μ_B/T = {:.4g}", fixed[n]->constant), .style = Style::points_in_band, .member = n};
      for (std::size_t i = 0; i < line.points.size(); ++i)
        add_state_point(curve, axis.at(line, i), fixed[n]->states[i].*State::kMembers.at(quantity));
      figure.add(curve);
    }
    figure.keep_few_members(3);
  }
  Figure& plane =
      figures.emplace_back(Figure{"isentropes" + suffix, fmt::format("Lines of constant s/n_B at {}.", setting),
                                  axis.label(), std::string("μ_B") + axis.unit()});
  plane.subject = line.name;
  const auto isentropes = curves_of(true);
  for (std::size_t n = 0; n < isentropes.size(); ++n) {
    Curve curve{
        .label = fmt::format("s/n_B = {}", isentropes[n]->constant), .style = Style::points_in_band, .member = n};
    for (std::size_t i = 0; i < line.points.size(); ++i) {
      const SampledValue& mu = isentropes[n]->states[i].mu_baryon;
      curve.points.push_back(point_at(axis.at(line, i), mu.total().times(axis.at(line, i).value), !mu.remark.empty()));
    }
    plane.add(curve);
  }
}

}  // namespace

std::vector<Figure> thermodynamic_figures(std::span<const ThermodynamicLine> lines) {
  std::vector<Figure> figures;
  for (std::size_t quantity = 0; quantity < kKeysWithoutDensity; ++quantity)
    figures.push_back(zero_density_figure(lines, quantity));
  for (std::size_t n = 0; n < lines.size(); ++n) {
    figures.push_back(whole_state_figure(lines[n], n + 1));
    for (const bool is_neutral : {false, true}) add_density_figures(figures, lines[n], n + 1, is_neutral);
  }
  return figures;
}

}  // namespace fugacity
