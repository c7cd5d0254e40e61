#include "host/output/topics/line_figures.hpp"

#include <fmt/format.h>

namespace fugacity {
namespace {

constexpr std::array<const char*, kChannels> kChannelColours{kBlue, kRed, kGreen, "#cc79a7"};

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
  Figure figure{kind.quantity, fmt::format("{} Hollow points are doubtful; diamonds are the paper's.", kind.caption),
                scan.axis_label(), kind.label};
  for (int channel = 0; channel < kChannels; ++channel) {
    Curve ours = channel_curve(channel);
    Curve paper{"", Style::diamonds, kChannelColours[channel]};
    for (const EnsembleResult* const ensemble : scan.ensembles) {
      if (!ensemble->heavy_quarks) continue;
      const ScreeningFit fit = ensemble->heavy_quarks->fit(channel, kind.quantity);
      ours.points.push_back({scan.position(*ensemble), fit.estimate, !fit.remark.empty()});
      paper.points.push_back({scan.position(*ensemble), fit.published});
    }
    figure.add(ours);
    figure.add(paper);
  }
  if (kind.perturbative == nullptr || figure.curves.empty() || scan.axis != Scan::Axis::temperature) return figure;
  const double hottest = std::max(2.0, scan.position(*scan.ensembles.back()));
  for (const int scale : {1, 2, 3}) {
    const auto value_at = [&](double t) { return perturbative_screening(t, scale).*kind.perturbative; };
    const Style style = std::array{Style::dashed, Style::line, Style::dotted}[scale - 1];
    figure.add({fmt::format("leading order, {}πT", scale), style, kGrey, sampled(1, hottest, value_at, 40)});
  }
  return figure;
}

}  // namespace

std::vector<Figure> free_energy_figures(const EnsembleResult& ensemble) {
  constexpr double kFurthest = 2;
  if (!ensemble.heavy_quarks) return {};
  const HeavyQuarks& quarks = *ensemble.heavy_quarks;
  std::vector<Figure> figures{
      {"free-energy", "The free energies of two heavy quarks at μ_q = 0, not normalised.", "rT", "F/T"}};
  for (int n = 0; n < 3; ++n) {
    figures.push_back({fmt::format("v{}", n),
                       fmt::format("The coefficient of order {} in μ_q/T of the normalised free energies.", n), "rT",
                       fmt::format("v_{}/T", n)});
  }
  for (int channel = 0; channel < kChannels; ++channel) {
    for (int n = -1; n < 3; ++n) {
      if ((n == -1 && quarks.is_normalised) || (n == 1 && !is_quark_pair(channel))) continue;
      Curve curve = channel_curve(channel);
      for (const FreeEnergyPoint& point : quarks.channels[channel]) {
        if (point.rt <= kFurthest) curve.points.push_back({point.rt, n < 0 ? point.bare : point.v[n]});
      }
      figures[n + 1].add(curve);
    }
  }
  return figures;
}

std::vector<Figure> screening_figures(const Scan& scan) {
  Figure loop{"polyakov-expansion", "The Taylor coefficients of the Polyakov loop in μ_q/T.", scan.axis_label(), "ℓ_n"};
  for (int n = 0; n < 3; ++n) {
    Curve curve{fmt::format("ℓ_{}", n), Style::circles, kChannelColours[n]};
    for (const EnsembleResult* const e : scan.ensembles) {
      if (e->heavy_quarks) curve.points.push_back({scan.position(*e), e->heavy_quarks->polyakov[n]});
    }
    loop.add(curve);
  }
  std::vector<Figure> figures{loop};
  for (const ScreeningFigure& kind :
       {ScreeningFigure{ScreeningQuantity::alpha0, "α_0", "The effective coupling at μ_q = 0."},
        {ScreeningQuantity::md0, "m_{D,0}/T", "The Debye mass at μ_q = 0.", &PerturbativeScreening::md0},
        {ScreeningQuantity::alpha1, "α_1", "The first-order coefficient of the coupling."},
        {ScreeningQuantity::alpha2, "α_2", "The second-order coefficient of the coupling."},
        {ScreeningQuantity::md2, "m_{D,2}/T", "The second-order coefficient of the Debye mass.",
         &PerturbativeScreening::md2},
        {ScreeningQuantity::md2_alpha2_zero, "m_{D,2}/T at α_2 = 0", "The same, fitted with α_2 = 0.",
         &PerturbativeScreening::md2},
        {ScreeningQuantity::md2_over_md0, "m_{D,2}/m_{D,0}", "The ratio of the two coefficients, with α_2 = 0."}}) {
    figures.push_back(screening_figure(scan, kind));
  }
  const PerturbativeScreening any = perturbative_screening(2, 2);
  figures.back().add_level("leading order, 3/(8π^2)", Style::dashed, any.md2 / any.md0);
  return figures;
}

}  // namespace fugacity
