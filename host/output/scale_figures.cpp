#include "host/output/scale_figures.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/thermodynamics/paired_lines.hpp"

namespace fugacity {

namespace {

constexpr const char* kDottedFit = "A fit is dotted if it has a remark in the tables.";

Figure phase_diagram(const ScaleChain& chain, const PhaseDiagram& diagram, int time_extent) {
  std::vector<FigurePoint> critical;
  for (const ChiralScale& row : chain.chiral_scale)
    critical.push_back({row.beta, row.kc.estimate, !row.kc.remark.empty()});
  Figure figure = constant_physics_figure(critical, diagram.lines);
  figure.name = fmt::format("phase-diagram-nt{}", time_extent);
  figure.caption = fmt::format(
      "The phase diagram for N_t = {}. It has K_c, lines of constant m_PS/m_V, the transition K_t and isotherms. Those "
      "are at T/T_pc = {} "
      "from left to right, as far as the cold ensembles reach.",
      time_extent, fmt::join(kDiagramTemperatures, ", "));
  Curve transition{"K_t", Style::squares, "#000000"};
  for (const TransitionLinePoint& point : chain.line) {
    if (point.time_extent == time_extent)
      transition.points.push_back({point.beta, point.kt.estimate, !point.kt.remark.empty()});
  }
  figure.add(transition);
  figure.add({"", Style::dashed, transition.colour, transition.points});
  bool is_first = true;
  for (const auto& [level, isotherm] : diagram.isotherms.at(time_extent)) {
    Curve curve{is_first ? fmt::format("isotherms from {}", level) : "", Style::dotted, kGrey};
    for (const auto& [beta, kappa] : isotherm) curve.points.push_back({beta, {kappa, {}}});
    if (curve.points.size() < 2) continue;
    figure.add(curve);
    is_first = false;
  }
  return figure;
}

std::string subject_of(const Transition& transition) {
  if (transition.ensembles.empty()) return transition.scan;
  const EnsembleResult& first = *transition.ensembles.front();
  // The name of a scan without quarks ends in "kappa 0", and that of its line in "quenched".
  return transition.coupling == ScannedCoupling::beta && first.parameters.quark.kappa == 0 ? name_of_line(first)
                                                                                           : transition.scan;
}

}  // namespace

Figure peak_figure(const Transition& transition, const std::string& name, const std::string& subject,
                   const std::string& label) {
  Figure figure{name, subject + '.', transition.coupling == ScannedCoupling::kappa ? "K" : "β", label};
  figure.subject = subject_of(transition);
  figure.is_minor = !transition.ensembles.empty() && is_cold(transition.ensembles.front()->parameters);
  Curve chi{"measured", Style::joined};
  for (const ScanPoint& point : transition.points) chi.points.push_back({point.coupling, point.susceptibility});
  figure.add(chi);
  const double centre = transition.position.value;
  const double width = transition.width.value;
  figure.add(
      {"Gaussian through the peak", Style::dashed, kGrey,
       sampled(std::max(centre - 2 * width, chi.points.front().x), std::min(centre + 2 * width, chi.points.back().x),
               [&](double x) { return transition.height.value * std::exp(-std::pow((x - centre) / width, 2) / 2); })});
  return figure;
}

std::vector<Figure> chiral_figures(std::span<const ChiralVariant> variants) {
  std::set<int> time_extents;
  for (const ChiralVariant& variant : variants) time_extents.insert(variant.selection.time_extent);
  std::vector<Figure> figures;
  for (const std::string_view mass : kQuarkMasses) {
    Figure& figure = figures.emplace_back(Figure{fmt::format("chiral-{}", mass),
                                                 fmt::format("The O(4) fit with the quark mass h from {}. {}",
                                                             mass == "kappa" ? "1/K - 1/K_c"
                                                             : mass == "awi" ? "the axial Ward identity"
                                                                             : "(m_PS a)²",
                                                             kDottedFit),
                                                 "β_{pc}", "h^{0.537}"});
    std::size_t next_colour = 0;
    for (const int nt : time_extents) {
      Curve curve{fmt::format("N_t = {}", nt), Style::circles, graded_colour(next_colour++, time_extents.size())};
      const auto found = std::ranges::find_if(variants, [&](const ChiralVariant& variant) {
        return variant.selection.time_extent == nt && std::string_view(variant.selection.mass) == mass;
      });
      if (found == variants.end()) continue;
      const ChiralFit& fit = found->limit.o4;
      for (const TransitionPoint& point : found->limit.points)
        curve.points.push_back({point.beta, point.h.to_the(kO4Exponent)});
      figure.add(curve);
      figure.add({"", fit.remark.empty() ? Style::line : Style::dotted, curve.colour,
                  sampled(fit.beta_ct.value, curve.points.back().x,
                          [&](double beta) { return (beta - fit.beta_ct.value) / fit.amplitude.value; })});
    }
    figure.add_level("", Style::dotted, 0);
  }
  return figures;
}

Figure pseudocritical_figure(const std::map<int, std::vector<FigurePoint>>& points) {
  Figure figure{"tpc-over-mv", "The pseudo-critical temperature. Its unit is the vector meson's mass.",
                "(m_{PS}/m_V)^2", "T_{pc}/m_V"};
  std::size_t next_colour = 0;
  for (const auto& [nt, own] : points)
    figure.add({fmt::format("N_t = {}", nt), Style::circles, graded_colour(next_colour++, points.size()), own});
  if (figure.curves.empty()) return figure;
  figure.add({"the paper's formula", Style::dashed, kGrey,
              sampled(0, 1, [](double x) { return pseudocritical_over_vector(std::sqrt(x)); })});
  return figure;
}

Figure constant_physics_figure(const std::vector<FigurePoint>& critical, std::span<const ConstantPhysicsLine> lines) {
  Figure plane{"constant-physics", "K_c and lines of constant m_PS/m_V.", "β", "K"};
  plane.add({"K_c", Style::joined, kGrey, critical});
  for (std::size_t i = 0; i < lines.size(); ++i) {
    Curve line{fmt::format("m_{{PS}}/m_V = {:.2f}", lines[i].ratio), Style::joined, graded_colour(i, lines.size())};
    for (const ConstantPhysicsPoint& own : lines[i].points)
      line.points.push_back({own.beta, own.point.kappa, !own.point.remark.empty()});
    plane.add(line);
  }
  return plane;
}

std::vector<Figure> chain_figures(const ScaleChain& chain, const PhaseDiagram& diagram) {
  std::vector<Figure> figures;
  if (!chain.cold || chain.cold->spectrum().points.empty()) return figures;
  std::map<int, std::vector<FigurePoint>> points;
  for (const TransitionLinePoint& point : chain.line) {
    points[point.time_extent].push_back(
        point_at(point.ratio.estimate.to_the(2), point.tpc_over_mv.estimate, !point.pseudocritical_remark().empty()));
  }
  Figure pseudocritical = pseudocritical_figure(points);
  std::size_t next_colour = 0;
  for (const PseudocriticalFit& fit : chain.pseudocritical) {
    figures.push_back(phase_diagram(chain, diagram, fit.time_extent));
    pseudocritical.add({"", fit.remark.empty() ? Style::line : Style::dotted,
                        graded_colour(next_colour++, points.size()),
                        sampled(std::pow(fit.ratios.first, 2), std::pow(fit.ratios.second, 2),
                                [&](double x) { return fit.at(std::sqrt(x)).estimate.value; })});
  }
  pseudocritical.caption += fmt::format(" {}", kDottedFit);
  figures.push_back(pseudocritical);
  std::ranges::move(chiral_figures(chain.chiral_fits), std::back_inserter(figures));
  return figures;
}

}  // namespace fugacity
