// The tables of the equation of state.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "host/output/formats/tables.hpp"
#include "host/output/presenters.hpp"
#include "host/output/thermodynamics/state_figures.hpp"

namespace fugacity {

namespace {

const SampledValue& quantity_of(const ThermodynamicState<SampledValue>& state, std::size_t index) {
  return state.*ThermodynamicState<SampledValue>::kMembers.at(index);
}

/// The first `count` quantities with their total errors, and their remarks.
Record state_cells(const ThermodynamicState<SampledValue>& state, std::size_t count) {
  Record cells;
  for (std::size_t k = 0; k < count; ++k) cells.push_back({kStateKeys.at(k), quantity_of(state, k).total()});
  return cells + Record{cell_of(state.pressure.remark), cell_of(state.sound_speed_squared.remark, "sound_remark")};
}

Record place_cells(int number, const ThermodynamicLine& line, const ThermodynamicPoint& point) {
  return {{"line", number},
          {"beta", point.couplings.beta.value_or(0)},
          {"t_over_tpc", point.t_over_tpc.total()},
          {"t_mev", point.temperature.total().times(line.mev_per_unit)}};
}

struct StateRows {
  Records lines, points, errors, at_fixed_mu, isentropes, notes;

  void add_notes(const std::string& place, const Diagnostics& diagnostics) {
    for (const Diagnostic& note : diagnostics.all()) notes.push_back({{"line", place}, cell_of(note, "note")});
  }

  void add_point(int number, const ThermodynamicLine& line, const ThermodynamicPoint& point) {
    const QuarkAction& quark = point.couplings.quark;
    points.push_back(place_cells(number, line, point) + state_cells(point, kKeysWithoutDensity) +
                     Record{{"lattice", point.couplings.extents.to_string()},
                            {"cold_lattice", point.cold_extents.to_string()},
                            {"kappa", quark.kappa},
                            {"kappa_strange", quark.dynamical_strange()},
                            {"csw", quark.csw},
                            {"temperature", point.temperature.total()},
                            {"beta_function", point.beta_function.total()}});
    for (std::size_t k = 0; k < kKeysWithoutDensity; ++k) {
      const SampledValue& value = quantity_of(point, k);
      if (!value.exists()) continue;
      errors.push_back({{"line", number},
                        {"beta", point.couplings.beta.value_or(0)},
                        {"quantity", kStateKeys.at(k)},
                        {"statistical", value.estimate.error.value_or(kUndefined)},
                        {"systematic", value.systematic},
                        {"interpolation", value.by_interpolation},
                        {"start", value.by_start},
                        {"beta_function", value.by_beta_function}});
    }
  }

  void add(const ThermodynamicLine& line) {
    const int number = static_cast<int>(lines.size()) + 1;
    lines.push_back({{"line", number},
                     {"name", line.name},
                     {"points", static_cast<int>(line.points.size())},
                     {"scale", std::string(line.scale ? name_of(*line.scale) : "none")},
                     {"critical_beta", line.critical_beta.estimate},
                     cell_of(line.critical_beta.remark, "critical_beta_remark")});
    add_notes(std::to_string(number), line.notes);
    for (const ThermodynamicPoint& point : line.points) add_point(number, line, point);
    for (const DensityCurve& curve : line.curves) {
      for (std::size_t i = 0; i < line.points.size(); ++i) {
        Record row = place_cells(number, line, line.points[i]);
        row.push_back({"charge_ratio", curve.charge_ratio.value_or(kUndefined)});
        if (curve.is_isentrope) {
          isentropes.push_back(row + Record{{"s_over_n_B", curve.constant}} +
                               state_cells(curve.states[i], kStateKeys.size()));
        } else {
          at_fixed_mu.push_back(row + Record{{kStateKeys.back(), curve.constant}} +
                                state_cells(curve.states[i], kStateKeys.size() - 1));
        }
      }
    }
  }
};

/// Says where T_pc is, if the line's own scan has set it.
std::string peak_text(const ThermodynamicLine& line) {
  const FittedValue& beta = line.critical_beta;
  if (!(beta.estimate.error > 0.0) || line.scale == LineScale::table || line.scale == LineScale::tpc) return "";
  return wrapped(fmt::format("T_pc is at beta = {}, where the susceptibility of the Polyakov loop peaks{}{}.",
                             bracket_text(beta.estimate), beta.remark.empty() ? "" : "; ", beta.remark.c_str()));
}

std::string line_text(std::size_t number, const ThermodynamicLine& line) {
  Records rows;
  for (const ThermodynamicPoint& point : line.points) {
    Record& row = rows.emplace_back(Record{{"beta", point.couplings.beta.value_or(0)}});
    if (point.t_over_tpc.exists()) row.push_back({"T/T_pc", point.t_over_tpc.total()});
    if (std::isfinite(line.mev_per_unit)) row.push_back({"T/MeV", point.temperature.total().times(line.mev_per_unit)});
    row.push_back({"p/T^4", point.pressure.total()});
    if (line.scale) {
      const SampledValue& sound = point.sound_speed_squared;
      row = row + Record{{"(e-3p)/T^4", point.trace_anomaly.total()},
                         {"e/T^4", point.energy.total()},
                         {"s/T^3", point.entropy.total()},
                         {"c_s^2", sound.remark.empty() ? sound.total() : Estimate{kUndefined, std::nullopt}}};
    }
    if (line.points.back().pressure.estimate.shortfall == 0) continue;
    const int shortfall = point.pressure.estimate.shortfall;
    row.push_back({"short", shortfall == 0 ? "" : fmt::format("{}x", shortfall)});
  }
  return fmt::format("\nEquation of state, line {}: {}{}\n{}{}{}", number, line.name,
                     line.scale ? fmt::format("; T from {}", name_of(*line.scale)) : "", terminal_table(rows),
                     peak_text(line), notes_text(line.notes));
}

/// Lines are sought in every analysis. What keeps ensembles out of them is told only if the user evidently wants one.
bool is_worth_showing(const Analysis& analysis) {
  const auto& [lines, notes] = analysis.thermodynamics;
  const auto was_measured = [](const EnsembleResult& result) { return result.slopes.determinants.light.has_value(); };
  return !lines.empty() || (!notes.empty() && std::ranges::any_of(analysis.ensembles, was_measured));
}

}  // namespace

std::string notes_text(const Diagnostics& notes) {
  std::string text;
  std::vector<Diagnostic> rest = notes.all();
  while (!rest.empty()) {
    const Diagnostic first = rest.front();
    const auto is_alike = [&](const Diagnostic& own) { return own.is_like(first); };
    std::vector<Diagnostic> alike;
    std::ranges::copy_if(rest, std::back_inserter(alike), is_alike);
    std::erase_if(rest, is_alike);
    const std::size_t elsewhere = std::erase_if(
        rest, [&](const Diagnostic& own) { return own.code == first.code && own.arguments == first.arguments; });
    text += wrapped(fmt::format("{}: {}.{}", first.label(true), merged_text(alike),
                                elsewhere > 0 ? fmt::format(" The same holds at {} more place(s).", elsewhere) : ""));
  }
  return text;
}

std::string thermodynamics_text(const Analysis& analysis) {
  if (!is_worth_showing(analysis)) return "";
  const auto& [lines, notes] = analysis.thermodynamics;
  std::string text = notes.empty() ? "" : '\n' + notes_text(notes);
  for (std::size_t n = 0; n < lines.size(); ++n) text += line_text(n + 1, lines[n]);
  return text;
}

Presentation present_thermodynamics(const Analysis& analysis) {
  if (!is_worth_showing(analysis)) return {};
  const auto& [lines, notes] = analysis.thermodynamics;
  StateRows rows;
  rows.add_notes("", notes);
  std::set<std::string> doubts;
  Presentation presentation{"The equation of state"};
  for (const ThermodynamicLine& line : lines) {
    rows.add(line);
    const Diagnostics own = line.notes.of_severity(Severity::doubt);
    for (const Diagnostic& doubt : own.all()) doubts.insert(name_of(doubt.code));
    presentation.legends.push_back(fmt::format("Line {}: {}. {}", rows.lines.size(), line.name, notes_text(own)));
  }
  const auto add = [&](const std::string& name, const char* title, const Records& own, bool has_results) {
    presentation.add_table("eos_" + name, title, own, {as_list("/eos/" + name, true)});
    if (has_results) presentation.tables.back().doubts = doubts;
  };
  add("lines", "Lines of the equation of state", rows.lines, false);
  add("points", "The equation of state at mu = 0, in powers of T", rows.points, true);
  add("errors", "The parts of its errors", rows.errors, false);
  add("finite_density", "The equation of state at fixed mu_B/T", rows.at_fixed_mu, true);
  add("isentropes", "The equation of state at fixed s/n_B", rows.isentropes, true);
  add("notes", "Notes on the equation of state", rows.notes, false);
  if (!lines.empty()) presentation.figures = thermodynamic_figures(lines);
  return presentation;
}

}  // namespace fugacity
