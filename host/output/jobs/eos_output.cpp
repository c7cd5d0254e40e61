#include "host/output/jobs/eos_output.hpp"

#include <fmt/format.h>

#include "host/io/atomic_file.hpp"
#include "host/io/text/text_file.hpp"
#include "host/output/formats/tables.hpp"
#include "host/output/provenance/provenance_output.hpp"
#include "host/support/installation.hpp"

namespace fugacity {

namespace {

std::string state_table_text(const StateTable& table) {
  std::string text = fmt::format(
      "# The equation of state of fugacity {} on {}\n# {}. T, mu_B and mu_Q are in {}.\n"
      "# flags: 1 if the series in mu is cut off too early, plus 2 if the state is unstable.\n",
      program_version(), table.line,
      table.charge_ratio ? fmt::format("n_S = 0 and n_Q/n_B = {}", *table.charge_ratio) : "mu_Q = mu_S = 0",
      table.unit);
  for (const Diagnostic& note : table.notes.all())
    text += fmt::format("# {}: {}.\n", note.label(true), replaced(note.text(), "\n", " "));
  text += "# T mu_B p/T^4 e/T^4 s/T^3 n_B/T^3 c_s^2 mu_Q flags\n";
  for (const auto& [temperature, mu_baryon, mu_charge, state, is_truncated, is_unstable] : table.rows) {
    text += fmt::format("{:.10g} {:.10g} {:.10e} {:.10e} {:.10e} {:.10e} {:.10e} {:.10g} {}\n", temperature, mu_baryon,
                        state.pressure, state.energy, state.entropy, state.baryon_density, state.sound_speed_squared,
                        mu_charge, (is_truncated ? 1 : 0) + (is_unstable ? 2 : 0));
  }
  return text;
}

JsonAndText path_output(const LnZAlongPath& path) {
  Records rows;
  Records shown;
  for (const auto& [couplings, ln_z] : path.points) {
    rows.push_back(record_of(couplings) + Record{{"ln_z_per_site", ln_z.total()},
                                                 {"statistical", ln_z.estimate.error.value_or(kUndefined)},
                                                 {"systematic", ln_z.systematic}});
    Record& row = shown.emplace_back();
    for (const Cell& cell : rows.back()) {
      const bool is_coupling = cell.key == "beta" || cell.key == "kappa" || cell.key == "csw" ||
                               (cell.key == "kappa_strange" && couplings.quark.kappa_strange > 0);
      if (is_coupling || &cell >= cell_named(rows.back(), "ln_z_per_site")) row.push_back(cell);
    }
  }
  JsonAndText output{{{"path", records_json(rows)}, {"ln_z_per_site", estimate_json(path.points.back().ln_z.total())}},
                     records_text("ln Z per site along the path", shown).substr(1) + notes_text(path.notes)};
  add_diagnostics(output.json, "notes", path.notes);
  output.json["doubts"] = doubts_json(path.notes);
  return output;
}

/// Refuses a table that cannot be written, before the work.
void check_table_file(const std::filesystem::path& file) {
  if (is_directory(file) || !file.has_filename())
    throw InputError(fmt::format("{} takes a file, but {} is a directory", setting_name("table"), file.string()));
  ensure_writable_directory(absolute(file).parent_path());
}

}  // namespace

JsonAndText eos_output(const EosRequest& request, Verbosity verbosity) {
  if (request.is_path) {
    Provenance provenance;
    JsonAndText output = path_output(ln_z_along(request, provenance));
    add_provenance(output.json, provenance);
    return output;
  }
  if (request.table) check_table_file(*request.table);
  const auto& [analysis, table] = equation_of_state(request);
  JsonAndText output = analysis_output(analysis, verbosity);
  Json json = output.json.at("eos");
  json["ensembles"] = output.json.at("ensembles");
  Diagnostics notes = analysis.thermodynamics.notes;
  for (const ThermodynamicLine& line : analysis.thermodynamics.lines) {
    for (const Diagnostic& note : line.notes.all()) notes.add(note.at(line.name));
  }
  if (table && request.table) {
    write_atomically(*request.table, state_table_text(*table));
    json["table"] = {{"file", request.table->string()}, {"rows", table->rows.size()}, {"unit", table->unit}};
    output.text += fmt::format("\nTable: {}, with {} rows\n", request.table->string(), table->rows.size());
    if (const Diagnostic* const flagged = table->notes.find(Code::flagged_rows)) warn(*flagged);
  }
  json["diagnostics"] = diagnostics_json(notes);
  json["provenance"] = output.json.at("provenance");
  return {json, output.text};
}

}  // namespace fugacity
