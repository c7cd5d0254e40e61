// The fluctuations of conserved charges along a scan, between the hadron gas and free quarks.
#include <fmt/format.h>

#include <algorithm>

#include "host/analysis/baselines/charged_gases.hpp"
#include "host/analysis/baselines/free_gas.hpp"
#include "host/output/baseline_labels.hpp"
#include "host/output/traces/trace_parts.hpp"

namespace fugacity {

namespace {

class ChargeFigures {
 public:
  explicit ChargeFigures(const Scan& scan)
      : scan_(scan), has_strange_(std::ranges::any_of(scan.ensembles, [](const EnsembleResult* e) {
          return e->parameters.quark.kappa_strange > 0;
        })) {
    // The hadron gas means nothing above this T in MeV, so it is drawn only on an axis in MeV.
    constexpr double kHottest = 190;
    constexpr int kSteps = 20;
    const double coldest = 0.9 * scan.position(*scan.ensembles.front());
    if (scan.axis != Scan::Axis::mev || coldest >= kHottest) return;
    const ResonanceGas gas(ResonanceGas::physical_hadrons());
    for (int step = 0; step <= kSteps; ++step) {
      const double temperature = std::lerp(coldest, kHottest, 1.0 * step / kSteps);
      hadrons_.emplace_back(temperature, gas.susceptibilities(temperature, has_strange_));
    }
  }

  [[nodiscard]] Figure second_order() const {
    Figure figure = empty("chi-charges", "Fluctuations of the conserved charges.", "χ_2");
    for (const auto& [label, powers, colour] :
         {std::tuple{"B", Powers{2, 0, 0}, kBlue}, {"Q", {0, 2, 0}, kRed}, {"S", {0, 0, 2}, kGreen}}) {
      const Curve curve =
          along(label, colour, [&powers = powers](const Fluctuations& own) -> std::optional<FlaggedEstimate> {
            if (!own.by_charge.contains(powers)) return std::nullopt;
            return FlaggedEstimate{"", own.by_charge.at(powers)};
          });
      figure.add(curve);
      if (!curve.points.empty())
        add_hadrons(figure, [&powers = powers](const Susceptibilities& chi) { return term_of(chi, powers); });
    }
    return figure;
  }

  [[nodiscard]] Figure ratio(const ChargeRatio& wanted, const char* caption) const {
    Figure figure = empty(wanted.name, caption, wanted.label);
    figure.add(along("", kBlue, [&](const Fluctuations& own) { return named(own.ratios, wanted.name); }));
    if (figure.curves.empty()) return figure;
    add_hadrons(figure, [&](const Susceptibilities& chi) { return wanted.of(chi); });
    figure.has_wild_points = true;
    if (wanted.numerator == Powers{4, 0, 0}) {
      if (hadrons_.empty()) figure.add_baseline(kHadronGasLabel, Style::dashed, 1, kHadronColour);
      // χ_n^B = n! c_n / 3ⁿ, and the number of flavours cancels.
      const Couplings& couplings = scan_.ensembles.front()->parameters;
      const GasCoefficients gas = massless_gas(couplings, kLightFlavours).coefficients;
      figure.add_baseline(free_on_lattice("quarks", couplings.extents), Style::dashed, 4 * gas.c4 / (3 * gas.c2));
    }
    figure.add_baseline(free_in_continuum("quarks"), Style::dotted,
                        wanted.of(quark_gas_susceptibilities(has_strange_)));
    return figure;
  }

  /// A quantity at n_S = 0 and fixed n_Q/n_B along the scan, with a band for each μ_B.
  [[nodiscard]] Figure on_neutral_line(const char* quantity, const char* subject, const char* label) const {
    Figure figure = empty(fmt::format("neutral-{}", quantity), "", label);
    const std::vector<LineResults>& lines = scan_.ensembles.front()->fluctuations.lines;
    if (lines.empty() || !has_strange_) return figure;
    const auto& points = lines.back().points;
    figure.caption =
        fmt::format("{} at n_S = 0. The ratio n_Q/n_B is {}.", subject, lines.back().charge_ratio.value_or(0));
    for (std::size_t i = 0; i < points.size(); ++i) {
      Curve curve = along(fmt::format("μ_B/T = {:.3g}", points[i].first), kBlue, [&](const Fluctuations& own) {
        return own.lines.empty() ? std::nullopt : named(own.lines.back().points[i].second, quantity);
      });
      curve.member = i;
      figure.add(curve);
    }
    figure.keep_few_members(3);
    figure.has_wild_points = true;
    return figure;
  }

  /// A cumulant ratio at n_S = 0 and fixed n_Q/n_B against μ_B/T, with a band for each ensemble.
  [[nodiscard]] Figure against_mu(const CumulantRatio& ratio) const {
    Figure figure{fmt::format("{}-against-mu", ratio.name), "", "μ_B/T", ratio.label};
    figure.doubt = kDoubt;
    figure.has_wild_points = true;
    for (const EnsembleResult* const ensemble : scan_.ensembles) {
      const std::vector<LineResults>& lines = ensemble->fluctuations.lines;
      if (lines.empty() || (has_strange_ && ensemble->parameters.quark.kappa_strange == 0)) continue;
      Curve curve{.label = scan_.label_of(*ensemble), .style = Style::band, .member = figure.curves.size()};
      for (const auto& [power, term] : lines.back().coefficients) {
        if (power == 0 && term.name == ratio.series) curve.points.push_back({0, term.estimate, !term.flags.empty()});
      }
      for (const auto& [mu, values] : lines.back().points) {
        if (const auto found = named(values, ratio.series))
          curve.points.push_back({mu, found->estimate, !found->flags.empty()});
      }
      figure.add(curve);
      figure.caption = fmt::format("{} against μ_B/T. It is taken at {}n_Q/n_B = {}.", ratio.words,
                                   has_strange_ ? "n_S = 0 and " : "", lines.back().charge_ratio.value_or(0));
    }
    // Where even the ratio's first term is noise, a band would say nothing.
    for (Curve& curve : figure.curves) curve.is_spare = !curve.points.front().y.is_resolved(2);
    figure.keep_few_members(4);
    return figure;
  }

 private:
  static constexpr const char* kDoubt = "have a short chain, a denominator near zero, or a series that ends too early";

  static std::optional<FlaggedEstimate> named(const std::vector<FlaggedEstimate>& all, std::string_view name) {
    const auto found = std::ranges::find(all, name, &FlaggedEstimate::name);
    return found == all.end() ? std::nullopt : std::optional(*found);
  }

  [[nodiscard]] Figure empty(const std::string& name, const char* caption, const char* label) const {
    return {.name = name, .caption = caption, .x_label = scan_.axis_label(), .y_label = label, .doubt = kDoubt};
  }

  [[nodiscard]] Curve along(const std::string& label, const std::string& colour,
                            const std::function<std::optional<FlaggedEstimate>(const Fluctuations&)>& value) const {
    Curve curve{label, Style::points_in_band, colour};
    for (const EnsembleResult* const ensemble : scan_.ensembles) {
      if (has_strange_ && ensemble->parameters.quark.kappa_strange == 0) continue;
      if (const auto found = value(ensemble->fluctuations))
        curve.points.push_back(scan_.point(*ensemble, found->estimate, !found->flags.empty()));
    }
    return curve;
  }

  void add_hadrons(Figure& figure, const std::function<double(const Susceptibilities&)>& value) const {
    Curve curve{figure.curves.size() == 1 ? kHadronGasLabel : "", Style::dashed, figure.curves.back().colour};
    curve.is_baseline = true;
    for (const auto& [temperature, chi] : hadrons_) curve.points.push_back({temperature, {value(chi), {}}});
    figure.add(curve);
  }

  const Scan& scan_;
  bool has_strange_;
  std::vector<std::pair<double, Susceptibilities>> hadrons_;  ///< The hadron gas, by T in MeV.
};

}  // namespace

std::vector<Figure> fluctuation_figures(const Scan& of_light_quarks) {
  Scan scan = of_light_quarks;
  std::ranges::copy(scan.supplements, std::back_inserter(scan.ensembles));
  std::ranges::stable_sort(scan.ensembles, {}, [&](const EnsembleResult* e) { return scan.position(*e); });
  const ChargeFigures figures(scan);
  std::vector all{figures.second_order(),
                  figures.ratio(kChargeRatios.front(), "The kurtosis of baryon number."),
                  figures.ratio(kChargeRatios.back(), "The correlation of baryon number and strangeness."),
                  figures.on_neutral_line("delta_p", "The excess pressure", "Δp/T^4"),
                  figures.on_neutral_line("mu_S", "The strangeness chemical potential", "μ_S/T"),
                  figures.on_neutral_line("skewness", "The skewness of baryon number", "R_{32} = χ_3^B/χ_2^B")};
  for (const CumulantRatio& ratio : kCumulantRatios) all.push_back(figures.against_mu(ratio));
  if (std::ranges::any_of(scan.ensembles,
                          [](const EnsembleResult* e) { return e->parameters.quark.is_strange_quenched; })) {
    for (Figure& figure : all) figure.caption += " The strange quark is quenched.";
  }
  return all;
}

}  // namespace fugacity
