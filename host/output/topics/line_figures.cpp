#include "host/output/topics/line_figures.hpp"

#include <fmt/format.h>

#include "host/output/baseline_labels.hpp"
#include "host/output/figures/figure_layout.hpp"

namespace fugacity {
namespace {

constexpr std::array<const char*, kChannels> kChannelColours{kBlue, kRed, kGreen, "#cc79a7"};
constexpr double kFurthestRt = 2;
constexpr double kFurthestOverlaidRt = 1.25;

Curve channel_curve(int channel) {
  return {std::string(kChannelNames[channel]), Style::circles, kChannelColours[channel]};
}

struct ScreeningFigure {
  Named<ScreeningQuantity> quantity;
  const char* label;
  const char* caption;
  double PerturbativeScreening::*perturbative = nullptr;
};

Figure screening_figure(const Scan& scan, const ScreeningFigure& kind) {
  Figure figure{kind.quantity, kind.caption, scan.axis_label(), kind.label};
  for (int channel = 0; channel < kChannels; ++channel) {
    Curve ours = channel_curve(channel);
    Curve paper{kPaperLabel, Style::diamonds, kChannelColours[channel]};
    for (const EnsembleResult* const ensemble : scan.ensembles) {
      if (!ensemble->heavy_quarks) continue;
      const ScreeningFit fit = ensemble->heavy_quarks->fit(channel, kind.quantity);
      ours.points.push_back(scan.point(*ensemble, fit.estimate, !fit.remark.empty()));
      paper.points.push_back({scan.position(*ensemble), fit.published});
    }
    // The channels agree within their errors, and so would hide each other.
    ours.is_spare = !figure.curves.empty();
    const std::size_t before = figure.curves.size();
    figure.add(ours);
    if (figure.curves.size() > before) figure.add(paper);
  }
  if (kind.perturbative == nullptr || figure.curves.empty() || scan.axis != Scan::Axis::temperature) return figure;
  figure.caption += " LO is the leading order of perturbation theory.";
  const auto [first, last] = x_range(figure.curves);
  const double coldest = std::max(1.0, 0.85 * first);
  const double hottest = std::max(coldest, 1.1 * last);
  for (const int scale : {1, 2, 3}) {
    const auto value_at = [&](double t) { return perturbative_screening(t, scale).*kind.perturbative; };
    const Style style = std::array{Style::dashed, Style::line, Style::dotted}[scale - 1];
    figure.add({.label = fmt::format("continuum LO at scale = {}πT", scale),
                .style = style,
                .colour = kGrey,
                .points = sampled(coldest, hottest, value_at, 40),
                .is_baseline = true});
  }
  return figure;
}

/// v_n of two channels with the temperatures laid over each other, as in Figures 23 to 28 of the paper.
Figure free_energy_overlay(const Scan& scan, int n, bool of_quark_pairs) {
  Figure figure{fmt::format("v{}-{}", n, of_quark_pairs ? "qq" : "qqbar"),
                fmt::format("The free energy of {} at order {} in μ_q/T. It is normalised to vanish at large distance.",
                            of_quark_pairs ? "two quarks" : "quark and antiquark", n),
                "rT", fmt::format("v_{}/T", n)};
  for (int channel = 0; channel < kChannels; ++channel) {
    if (is_quark_pair(channel) != of_quark_pairs) continue;
    const bool is_first = figure.symbol_key.empty();
    const Style style = is_first ? Style::circles : Style::squares;
    figure.symbol_key.push_back({std::string(kChannelNames[channel]), style, kGrey});
    for (std::size_t i = 0; i < scan.ensembles.size(); ++i) {
      const EnsembleResult& ensemble = *scan.ensembles[i];
      if (!ensemble.heavy_quarks) continue;
      Curve curve{.label = is_first ? scan.label_of(ensemble) : "", .style = style, .member = i};
      for (const FreeEnergyPoint& point : ensemble.heavy_quarks->channels[channel]) {
        if (point.rt <= kFurthestOverlaidRt) curve.points.push_back({point.rt, point.v.at(n)});
      }
      figure.add(curve);
    }
  }
  figure.keep_few_members(4);
  figure.add_level("", Style::dotted, 0);
  return figure;
}

}  // namespace

std::vector<Figure> free_energy_figures(const EnsembleResult& ensemble) {
  if (!ensemble.heavy_quarks) return {};
  const HeavyQuarks& quarks = *ensemble.heavy_quarks;
  std::vector<Figure> figures{
      {"free-energy", "The free energies of two heavy quarks at μ_q = 0. They are not normalised.", "rT", "F/T"}};
  for (int n = 0; n < 3; ++n) {
    figures.push_back(
        {fmt::format("v{}", n),
         fmt::format("Heavy-quark free energies at order {} in μ_q/T. They are normalised to vanish at large distance.",
                     n),
         "rT", fmt::format("v_{}/T", n)});
  }
  for (int channel = 0; channel < kChannels; ++channel) {
    for (int n = -1; n < 3; ++n) {
      if ((n == -1 && quarks.is_normalised) || (n == 1 && !is_quark_pair(channel))) continue;
      Curve curve = channel_curve(channel);
      for (const FreeEnergyPoint& point : quarks.channels[channel]) {
        if (point.rt <= kFurthestRt) curve.points.push_back({point.rt, n < 0 ? point.bare : point.v[n]});
      }
      figures[n + 1].add(curve);
    }
  }
  return figures;
}

std::vector<Figure> screening_figures(const Scan& scan) {
  Figure loop{"polyakov-expansion", "The Polyakov loop in powers of μ_q/T.", scan.axis_label(), "ℓ_n"};
  for (int n = 0; n < 3; ++n) {
    Curve curve{fmt::format("ℓ_{}", n), Style::circles, kChannelColours[n]};
    for (const EnsembleResult* const e : scan.ensembles) {
      if (e->heavy_quarks) curve.points.push_back(scan.point(*e, e->heavy_quarks->polyakov[n]));
    }
    loop.add(curve);
  }
  std::vector<Figure> figures{loop};
  for (const auto& [n, of_quark_pairs] : {std::pair{0, false}, {2, false}, {0, true}, {1, true}, {2, true}})
    figures.push_back(free_energy_overlay(scan, n, of_quark_pairs));
  for (const ScreeningFigure& kind :
       {ScreeningFigure{ScreeningQuantity::alpha0, "α_0", "The effective coupling at μ_q = 0."},
        {ScreeningQuantity::md0, "m_{D,0}/T", "The Debye mass at μ_q = 0.", &PerturbativeScreening::md0},
        {ScreeningQuantity::alpha1, "α_1", "The effective coupling at order 1 in μ_q/T."},
        {ScreeningQuantity::alpha2, "α_2", "The effective coupling at order 2 in μ_q/T."},
        {ScreeningQuantity::md2, "m_{D,2}/T", "The Debye mass at order 2 in μ_q/T.", &PerturbativeScreening::md2},
        {ScreeningQuantity::md2_alpha2_zero, "m_{D,2}/T at α_2 = 0", "The Debye mass at order 2, fitted with α_2 = 0.",
         &PerturbativeScreening::md2},
        {ScreeningQuantity::md2_over_md0, "m_{D,2}/m_{D,0}",
         "The Debye mass at order 2 over that at order 0. The fit has α_2 = 0."}}) {
    figures.push_back(screening_figure(scan, kind));
  }
  const PerturbativeScreening any = perturbative_screening(2, 2);
  figures.back().add_baseline("continuum leading order, 3/(8π^2)", Style::dashed, any.md2 / any.md0);
  return figures;
}

}  // namespace fugacity
