#include "host/output/report/scale_section.hpp"

#include <fmt/format.h>

#include <cmath>
#include <optional>
#include <set>

#include "cuda/api/setting_names.hpp"
#include "host/output/scale_records.hpp"
#include "host/support/installation.hpp"
#include "host/support/notify.hpp"

namespace fugacity {
namespace {

/// The paper's two lines of constant physics, and its N_t.
constexpr std::array kLineRatios{0.65, 0.80};
constexpr int kLineTimeExtent = 4;

std::vector<FigurePoint> sampled(double from, double to, const std::function<double(double)>& function) {
  constexpr int kSteps = 60;
  std::vector<FigurePoint> points;
  for (int step = 0; step <= kSteps; ++step) {
    const double x = std::lerp(from, to, 1.0 * step / kSteps);
    points.push_back({x, {function(x), {}}});
  }
  return points;
}

std::vector<Figure> transition_figures(const Transition& transition) {
  const std::string axis = transition.coupling == ScannedCoupling::kappa ? "K" : "β";
  Curve loop{"", Style::joined};
  Curve chi{"measured"};
  for (const ScanPoint& point : transition.points) {
    loop.points.push_back({point.coupling, point.loop});
    chi.points.push_back({point.coupling, point.susceptibility});
  }
  std::vector<Figure> figures{
      {"polyakov-loop", "The Polyakov loop.", axis, "⟨Re L⟩"},
      {"polyakov-susceptibility", "Its susceptibility, and the Gaussian through the peak.", axis, "χ_L"}};
  figures[0].add(loop);
  figures[1].add(chi);
  const double centre = transition.position.value;
  const double width = transition.width.value;
  figures[1].add(
      {"Gaussian", Style::dashed, kGrey,
       sampled(std::max(centre - 2 * width, loop.points.front().x), std::min(centre + 2 * width, loop.points.back().x),
               [&](double x) { return transition.height.value * std::exp(-std::pow((x - centre) / width, 2) / 2); })});
  return figures;
}

void write_transitions(Page& page, std::span<const EnsembleResult> results) {
  const std::vector<Transition> transitions = find_transitions(results);
  if (!transitions.empty()) page.heading(3, "The transition");
  page.table(transition_rows(transitions));
  for (std::size_t i = 0; i < transitions.size(); ++i) {
    page.figures(fmt::format("transition{}", i + 1), transitions[i].scan, transition_figures(transitions[i]));
  }
  page.csv_file("transitions", transition_rows(transitions));
}

std::vector<Figure> spectrum_figures(const Spectrum& spectrum) {
  Figure masses{"pion-mass", "The squared pseudoscalar mass, which vanishes at K_c.", "1/K", "(m_{PS}a)^2"};
  Figure plane{"constant-physics", "K_c and lines of constant m_PS/m_V.", "β", "K"};
  Curve critical{"K_c", Style::joined, kGrey};
  for (const auto& [beta, points] : spectrum.points) {
    Curve curve{fmt::format("β = {}", beta), Style::joined,
                graded_colour(critical.points.size(), spectrum.points.size())};
    for (const SpectrumPoint& p : points) {
      curve.points.push_back({1 / p.kappa, p.pseudoscalar.to_the(2), !p.remark.empty()});
    }
    const CriticalHopping found = critical_hopping(points, 1);
    critical.points.push_back({beta, found.kappa, !found.remark.empty()});
    curve.points.push_back({1 / critical.points.back().y.value, {0, {}}, true});
    masses.add(curve);
  }
  plane.add(critical);
  for (const double ratio : kLineRatios) {
    Curve line{fmt::format("m_{{PS}}/m_V = {:.2f}", ratio), Style::joined, ratio == kLineRatios[0] ? kBlue : kRed};
    for (const auto& [beta, points] : spectrum.points) {
      const LinePoint found = constant_physics(points, ratio);
      line.points.push_back({beta, found.kappa, !found.remark.empty()});
    }
    plane.add(line);
  }
  return {masses, plane};
}

void write_spectrum(Page& page, std::span<const EnsembleResult> results) {
  Spectrum spectrum;
  std::vector<std::string> notes;
  try {
    spectrum.add(results);
  } catch (const InputError& error) {
    spectrum = {};
    notes.emplace_back(error.what());
  }
  if (!spectrum.has_paper_action()) notes.emplace_back(kOtherActionNote);
  if (!spectrum.points.empty() || !notes.empty()) {
    page.heading(3, "Meson masses and the scale");
    page.paragraph(
        "This takes the masses along t as those at zero temperature. T/T_pc is that of a lattice with N_t = 4 at the "
        "same couplings.");
  }
  if (!spectrum.points.empty()) page.notes(spectrum.left_out);
  page.notes(notes);
  Records lines;
  for (const double ratio : kLineRatios)
    std::ranges::move(constant_physics_rows(spectrum, ratio, kLineTimeExtent), std::back_inserter(lines));
  for (const auto& [name, records] : {std::pair{"spectrum", temperature_rows(spectrum, kLineTimeExtent)},
                                      {"critical_hopping", critical_hopping_rows(spectrum, 1)},
                                      {"constant_physics", lines}}) {
    page.table(records);
    page.csv_file(name, records);
  }
  page.figures("scale", "Zero temperature", spectrum_figures(spectrum));
}

Figure pseudocritical_figure(const CsvTable& table, const std::set<int>& time_extents) {
  Figure figure{"tpc-over-mv", "The pseudo-critical temperature in units of the vector meson's mass.", "(m_{PS}/m_V)^2",
                "T_{pc}/m_V"};
  for (const int nt : time_extents) {
    Curve curve{fmt::format("N_t = {}", nt), Style::circles, graded_colour(figure.curves.size(), time_extents.size())};
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (table.time_extent(row) != nt || !table.has(row, "mps_over_mv") || !table.has(row, "tpc_over_mv")) continue;
      curve.points.push_back({std::pow(table.number(row, "mps_over_mv"), 2), table.estimate(row, "tpc_over_mv")});
    }
    figure.add(curve);
  }
  if (figure.curves.empty()) return figure;
  figure.add({"the paper's formula", Style::dashed, kGrey,
              sampled(0, 1, [](double x) { return pseudocritical_over_vector(std::sqrt(x)); })});
  return figure;
}

/// The last β of the paper's longer fit ranges. Heavier quarks lie outside the scaling region.
double last_beta(int time_extent, bool is_papers) {
  return !is_papers ? TransitionSelection{}.beta_range.second : time_extent == 4 ? 1.95 : 2.20;
}

Record chiral_row(const TransitionSelection& selection, const std::vector<TransitionPoint>& points,
                  const ChiralFit& fit, const CriticalTemperature& tc) {
  const ChiralFit linear = chiral_fit(points, 1);
  return Record{{"nt", selection.time_extent},
                {"mass", selection.mass},
                {"beta_min", points.front().beta},
                {"beta_max", points.back().beta}} +
         record_of(fit) +
         Record{{"linear_beta_ct", linear.beta_ct},
                {"linear_chi2_per_dof", linear.chi2_per_dof},
                {"linear_remark", linear.remark}} +
         record_of(tc);
}

void write_chiral_limit(Page& page, const ScaleTables& tables) {
  CsvTable table(tables.transitions.value_or(data_directory() / "paper" / "paper_transition.csv"));
  if (!tables.transitions) table.silence();
  const std::optional<CsvTable> scale = tables.scale ? std::optional(CsvTable(*tables.scale)) : std::nullopt;
  // A fit that the rows do not allow is only a note, but a broken table is refused.
  table.require("beta");
  table.require_numbers({"beta", "kt", "kc", "mps_a", "mq_awi_a"});
  if (scale) scale->require_numbers({"beta", "mv_a", "r0_over_a"});
  const std::set<int> time_extents = time_extents_of(table);
  std::vector<Figure> figures{pseudocritical_figure(table, time_extents)};
  Records fits;
  std::vector<std::string> notes;
  for (const std::string_view mass : kQuarkMasses) {
    Figure figure{fmt::format("chiral-{}", mass), fmt::format("The O(4) fit with the quark mass h from {}.", mass),
                  "β_{pc}", "h^{0.537}"};
    for (const int nt : time_extents) {
      try {
        const TransitionSelection selection{nt, std::string(mass), {0, last_beta(nt, !tables.transitions)}};
        const std::vector<TransitionPoint> points = transition_points(table, selection);
        const ChiralFit fit = chiral_fit(points, kO4Exponent);
        fits.push_back(
            chiral_row(selection, points, fit, scale ? temperature_of_fit(*scale, fit, nt) : CriticalTemperature{}));
        Curve curve{fmt::format("N_t = {}", nt), Style::circles,
                    graded_colour(figure.curves.size() / 2, time_extents.size())};
        for (const TransitionPoint& point : points) curve.points.push_back({point.beta, point.h.to_the(kO4Exponent)});
        figure.add(curve);
        figure.add({"", fit.remark.empty() ? Style::line : Style::dotted, curve.colour,
                    sampled(fit.beta_ct.value, points.back().beta,
                            [&](double beta) { return (beta - fit.beta_ct.value) / fit.amplitude.value; })});
      } catch (const InputError& error) {
        notes.push_back(fmt::format("No result for N_t = {} and the mass {}: {}", nt, mass, error.what()));
        // A table need not have every quark mass.
        if (table.has_column(mass_columns(mass).back())) warn_once(notes.back());
      }
    }
    figures.push_back(figure);
  }
  page.heading(3, "The chiral limit");
  if (!tables.transitions)
    page.paragraph(
        fmt::format("These fits use the paper's transition points, not this run's. The option {} takes others.",
                    setting_name("transitions")));
  if (tables.transitions && fits.empty()) warn_once(tables.transitions->string() + " gives no fit; the page says why");
  page.table(fits);
  if (tables.transitions) page.notes(table.warnings());
  if (scale) page.notes(scale->warnings());
  page.notes(notes);
  page.figures("scale", tables.transitions ? "Transition points" : "The paper's transition points", figures);
  page.csv_file("chiral_fits", fits);
}

}  // namespace

void write_scale_section(Page& page, std::span<const EnsembleResult> results, const ScaleTables& tables) {
  page.heading(2, "Phase structure and scale");
  write_transitions(page, results);
  write_spectrum(page, results);
  write_chiral_limit(page, tables);
}

}  // namespace fugacity
