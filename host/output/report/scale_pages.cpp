#include "host/output/report/scale_pages.hpp"

#include <fmt/format.h>

#include "cuda/api/setting_names.hpp"
#include "host/output/scale_figures.hpp"
#include "host/output/scale_tables.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

std::vector<Figure> transition_figures(const Transition& transition) {
  const Figure peak =
      peak_figure(transition, "polyakov-susceptibility", "The susceptibility of the Polyakov loop", "χ_L");
  Figure loop{"polyakov-loop", "The Polyakov loop.", peak.x_label, "⟨Re L⟩"};
  Curve curve{"", Style::joined};
  for (const ScanPoint& point : transition.points) curve.points.push_back({point.coupling, point.loop});
  loop.add(curve);
  loop.subject = peak.subject;
  loop.is_minor = peak.is_minor;
  return {loop, peak};
}

void write_transitions(Page& page, const ScaleChain& chain) {
  const std::vector<Transition>& transitions = chain.transitions;
  if (!transitions.empty()) page.heading(3, "The transition");
  page.table(transition_rows(transitions));
  for (std::size_t i = 0; i < transitions.size(); ++i) {
    page.figures(fmt::format("transition{}", i + 1), transitions[i].scan, transition_figures(transitions[i]));
  }
  page.csv_file("transitions", transition_rows(chain));
}

std::vector<Figure> spectrum_figures(const SpectrumFits& fits) {
  Figure masses{"pion-mass", "The squared pseudoscalar mass. It vanishes at K_c, where the cross stands.", "1/K",
                "(m_{PS}a)^2"};
  std::vector<FigurePoint> critical;
  for (const auto& [beta, found] : fits.critical) {
    Curve curve{fmt::format("β = {}", beta), Style::joined, graded_colour(critical.size(), fits.critical.size())};
    for (const SpectrumPoint& p : fits.spectrum.points.at(beta))
      curve.points.push_back({1 / p.kappa, p.pseudoscalar.to_the(2), !p.remark.empty()});
    masses.add(curve);
    const FigurePoint zero = point_at(found.kappa.to_the(-1), {0, {}}, !found.remark.empty());
    masses.add({"", Style::crosses, curve.colour, {zero}});
    if (!curve.points.empty())
      masses.add({"", Style::dotted, curve.colour, {zero, std::ranges::min(curve.points, {}, &FigurePoint::x)}});
    critical.push_back({beta, found.kappa, !found.remark.empty()});
  }
  masses.add_level("", Style::dotted, 0);
  return {masses, constant_physics_figure(critical, fits.lines)};
}

void write_spectrum(Page& page, const SpectrumFits& fits) {
  if (fits.spectrum.points.empty() && fits.notes.empty()) return;
  page.heading(3, "Meson masses and the scale");
  page.paragraph(
      "This takes the masses along t as those at zero temperature. T/T_pc is that of a lattice with N_t = 4 at the "
      "same couplings.");
  page.notes(fits.notes);
  Records lines;
  for (const ConstantPhysicsLine& line : fits.lines) std::ranges::move(records_of(line), std::back_inserter(lines));
  for (const auto& [name, records] : {std::pair{"spectrum", records_of(fits.temperatures)},
                                      {"critical_hopping", records_of(fits.critical, fits.spectrum)},
                                      {"constant_physics", lines}}) {
    page.table(records);
    // `scale` reads these tables again, and needs their action for that.
    const Record action = used_couplings(fits.spectrum.further, kUndefined);
    page.csv_file(name, transformed(records, [&](const Record& row) { return row + action; }));
  }
  page.figures("scale", "Zero temperature", spectrum_figures(fits));
}

void write_table_fits(Page& page, const TableFits& fits) {
  std::map<int, std::vector<FigurePoint>> points;
  for (const auto& [nt, rows] : fits.pseudocritical) {
    for (const auto& [ratio, tpc] : rows) points[nt].push_back({ratio * ratio, tpc});
  }
  std::vector<Figure> figures = chiral_figures(fits.variants);
  figures.insert(figures.begin(), pseudocritical_figure(points));
  page.heading(3, "The chiral limit");
  if (fits.is_papers)
    page.paragraph(
        fmt::format("These fits use the paper's transition points, not this run's. The option {} takes others.",
                    setting_name("transitions")));
  const Records rows = records_of(fits.variants);
  page.table(rows);
  page.notes(fits.notes);
  if (!fits.is_papers) page.figures("scale", "Transition points", figures);
  page.csv_file("chiral_fits", rows);
}

}  // namespace

void write_scale_section(Page& page, const Analysis& analysis) {
  page.heading(2, "Phase structure and scale");
  write_transitions(page, analysis.scale);
  write_spectrum(page, analysis.spectrum);
  // The run's own O(4) fits stand among the joint results.
  if (analysis.table_fits) write_table_fits(page, *analysis.table_fits);
}

}  // namespace fugacity
