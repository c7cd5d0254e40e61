#include "host/output/thermodynamics/state_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/baselines/free_gluons.hpp"
#include "host/io/text/text_file.hpp"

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

  [[nodiscard]] const char* unit() const { return has_tpc_ ? "/T_{pc}" : " (MeV)"; }
  [[nodiscard]] std::string label() const { return has_tpc_ || has_mev_ ? std::string("T") + unit() : "β"; }
  [[nodiscard]] double at(const ThermodynamicLine& line, std::size_t index) const {
    const ThermodynamicPoint& point = line.points[index];
    if (has_tpc_) return point.t_over_tpc.estimate.value;
    return has_mev_ ? line.mev_per_unit * point.temperature.estimate.value : point.couplings.beta.value_or(0);
  }

 private:
  bool has_tpc_;
  bool has_mev_;
};

/// A speed of sound that the data do not determine would only stretch the axis.
void add_state_point(Curve& curve, double x, const SampledValue& value) {
  if (std::ranges::count(value.remark.all(), Code::undetermined_sound, &Diagnostic::code) == 0)
    curve.points.push_back({x, value.total(), !value.remark.empty()});
}

Figure state_figure(std::size_t quantity, const std::string& suffix, const std::string& setting, std::string x_label) {
  return {replaced(kStateKeys.at(quantity), "_", "-") + suffix,
          fmt::format("{} {}. Errors include the systematic ones.", kStateLabels.at(quantity).second, setting),
          std::move(x_label), kStateLabels.at(quantity).first};
}

Figure zero_density_figure(std::span<const ThermodynamicLine> lines, std::size_t quantity) {
  const TemperatureAxis axis(lines);
  Figure figure = state_figure(quantity, "", "at μ = 0", axis.label());
  for (std::size_t n = 0; n < lines.size(); ++n) {
    const ThermodynamicLine& line = lines[n];
    Curve curve{fmt::format("{}: {}", n + 1, line.points[0].couplings.extents.to_string()), Style::joined,
                graded_colour(n, lines.size())};
    for (std::size_t i = 0; i < line.points.size(); ++i)
      add_state_point(curve, axis.at(line, i), line.points[i].*State::kMembers.at(quantity));
    figure.add(curve);
  }
  const auto member = State::kMembers.at(quantity);
  if (member == &State::sound_speed_squared) figure.add_level("1/3", Style::dashed, 1.0 / 3);
  for (const ThermodynamicLine& line : lines) {
    const Couplings& own = line.points[0].couplings;
    if (member != &State::pressure || own.quark.kappa > 0) continue;
    figure.add_level(fmt::format("free, N_t = {}", own.extents[kTime]),
                     &line == lines.data() ? Style::dashed : Style::dotted,
                     free_gluon_pressure(own.extents[kTime], own.c1));
  }
  figure.is_headline = member == &State::pressure || member == &State::trace_anomaly;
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
  const std::string setting = fmt::format("of line {} at {}", number, is_neutral ? "n_S = 0" : "μ_Q = μ_S = 0");
  const auto fixed = curves_of(false);
  for (std::size_t quantity = 0; quantity < kStateLabels.size(); ++quantity) {
    Figure& figure = figures.emplace_back(state_figure(quantity, suffix, setting, axis.label()));
    for (std::size_t n = 0; n < fixed.size(); ++n) {
      Curve curve{fmt::format("μ_B/T = {:.4g}", fixed[n]->constant), Style::joined, graded_colour(n, fixed.size())};
      for (std::size_t i = 0; i < line.points.size(); ++i)
        add_state_point(curve, axis.at(line, i), fixed[n]->states[i].*State::kMembers.at(quantity));
      figure.add(curve);
    }
  }
  Figure& plane = figures.emplace_back(Figure{"isentropes" + suffix, fmt::format("The isentropes {}.", setting),
                                              axis.label(), std::string("μ_B") + axis.unit()});
  const auto isentropes = curves_of(true);
  for (std::size_t n = 0; n < isentropes.size(); ++n) {
    Curve curve{fmt::format("s/n_B = {}", isentropes[n]->constant), Style::joined, graded_colour(n, isentropes.size())};
    for (std::size_t i = 0; i < line.points.size(); ++i) {
      const SampledValue& mu = isentropes[n]->states[i].mu_baryon;
      curve.points.push_back({axis.at(line, i), mu.total().times(axis.at(line, i)), !mu.remark.empty()});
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
    for (const bool is_neutral : {false, true}) add_density_figures(figures, lines[n], n + 1, is_neutral);
  }
  return figures;
}

}  // namespace fugacity
