#include "host/output/report/scale_section.hpp"

#include <fmt/format.h>

#include <cmath>
#include <optional>
#include <set>

#include "cuda/api/setting_names.hpp"
#include "host/output/scale_figures.hpp"
#include "host/output/scale_records.hpp"
#include "host/support/installation.hpp"
#include "host/support/notify.hpp"

namespace fugacity {
namespace {

/// The paper's two lines of constant physics, and its N_t.
constexpr std::array kLineRatios{0.65, 0.80};
constexpr int kLineTimeExtent = 4;

std::vector<Figure> transition_figures(const Transition& transition) {
  const Figure peak = peak_figure(transition, "polyakov-susceptibility", "Its susceptibility", "χ_L");
  Figure loop{"polyakov-loop", "The Polyakov loop.", peak.x_label, "⟨Re L⟩"};
  Curve curve{"", Style::joined};
  for (const ScanPoint& point : transition.points) curve.points.push_back({point.coupling, point.loop});
  loop.add(curve);
  loop.is_headline = true;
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

std::vector<Figure> spectrum_figures(const Spectrum& spectrum) {
  Figure masses{"pion-mass", "The squared pseudoscalar mass, which vanishes at K_c.", "1/K", "(m_{PS}a)^2"};
  const auto critical_kappa = [&](double beta) {
    const CriticalHopping found = critical_hopping(spectrum.points.at(beta), 1);
    return FittedValue{found.kappa, 0, found.remark};
  };
  std::size_t next_colour = 0;
  for (const auto& [beta, points] : spectrum.points) {
    Curve curve{fmt::format("β = {}", beta), Style::joined, graded_colour(next_colour++, spectrum.points.size())};
    for (const SpectrumPoint& p : points) {
      curve.points.push_back({1 / p.kappa, p.pseudoscalar.to_the(2), !p.remark.empty()});
    }
    curve.points.push_back({1 / critical_kappa(beta).estimate.value, {0, {}}, true});
    masses.add(curve);
  }
  masses.add_level("", Style::dotted, 0);
  return {masses, constant_physics_figure(spectrum, kLineRatios, critical_kappa)};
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

std::map<int, std::vector<FigurePoint>> pseudocritical_points(const CsvTable& table) {
  std::map<int, std::vector<FigurePoint>> points;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!table.has(row, "mps_over_mv") || !table.has(row, "tpc_over_mv")) continue;
    points[table.time_extent(row).value_or(0)].push_back(
        {std::pow(table.number(row, "mps_over_mv"), 2), table.estimate(row, "tpc_over_mv")});
  }
  return points;
}

/// The last β of the paper's longer fit ranges. Heavier quarks lie outside the scaling region.
double last_beta(int time_extent, bool is_papers) {
  return !is_papers ? TransitionSelection{}.beta_range.second : time_extent == 4 ? 1.95 : 2.20;
}

void write_chiral_limit(Page& page, const ScaleTables& tables) {
  CsvTable table(tables.transitions.value_or(paper_transitions()));
  if (!tables.transitions) table.silence();
  const std::optional<CsvTable> scale = tables.scale ? std::optional(CsvTable(*tables.scale)) : std::nullopt;
  // A fit that the rows do not allow is only a note, but a broken table is refused.
  table.require("beta");
  table.require_numbers({"beta", "kt", "kc", "mps_a", "mq_awi_a"});
  if (scale) scale->require_numbers({"beta", "mv_a", "r0_over_a"});
  const std::set<int> time_extents = time_extents_of(table);
  std::vector<Figure> figures{pseudocritical_figure(pseudocritical_points(table))};
  std::vector<ChiralVariant> variants;
  Records fits;
  std::vector<std::string> notes;
  for (const std::string_view mass : kQuarkMasses) {
    for (const int nt : time_extents) {
      try {
        const TransitionSelection selection{nt, std::string(mass), {0, last_beta(nt, !tables.transitions)}};
        ChiralLimit limit = chiral_limit(table, selection, std::nullopt);
        if (scale) limit.tc = temperature_of_fit(*scale, limit.o4, nt);
        fits.push_back(record_of(variants.emplace_back(ChiralVariant{selection, limit})));
      } catch (const InputError& error) {
        notes.push_back(fmt::format("No result for N_t = {} and the mass {}: {}", nt, mass, error.what()));
        // A table need not have every quark mass.
        if (table.has_column(mass_columns(mass).back())) warn_once(notes.back());
      }
    }
  }
  std::ranges::move(chiral_figures(variants), std::back_inserter(figures));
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
  if (tables.transitions) page.figures("scale", "Transition points", figures);
  page.csv_file("chiral_fits", fits);
}

}  // namespace

void write_scale_section(Page& page, std::span<const EnsembleResult> results, const ScaleTables& tables) {
  page.heading(2, "Phase structure and scale");
  const ScaleChain chain(results);
  write_transitions(page, chain);
  write_spectrum(page, results);
  // The run's own fits stand among the joint results.
  if (tables.transitions || tables.scale) write_chiral_limit(page, tables);
}

std::filesystem::path paper_transitions() { return data_directory() / "paper" / "paper_transition.csv"; }

}  // namespace fugacity
