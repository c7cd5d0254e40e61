#include "host/analysis/scale/table_fits.hpp"

#include "host/support/installation.hpp"

namespace fugacity {

namespace {

/// The last β of the paper's longer fit ranges. Heavier quarks lie outside the scaling region.
double last_beta(int time_extent, bool is_papers) {
  return !is_papers ? TransitionSelection{}.beta_range.second : time_extent == 4 ? 1.95 : 2.20;
}

}  // namespace

TableFits fit_tables(const ScaleTables& tables) {
  CsvTable table(tables.transitions.value_or(paper_transitions()));
  if (!tables.transitions) table.silence();
  const std::optional<CsvTable> scale = tables.scale ? std::optional(CsvTable(*tables.scale)) : std::nullopt;
  table.require("beta");
  table.require_numbers({"beta", "kt", "kc", "mps_a", "mq_awi_a"});
  if (scale) scale->require_numbers({"beta", "mv_a", "r0_over_a"});
  const std::set<int> time_extents = time_extents_of(table);
  TableFits fits;
  fits.is_papers = !tables.transitions;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!table.has(row, "mps_over_mv") || !table.has(row, "tpc_over_mv")) continue;
    fits.pseudocritical[table.time_extent(row).value_or(0)].emplace_back(table.number(row, "mps_over_mv"),
                                                                         table.estimate(row, "tpc_over_mv"));
  }
  for (const std::string_view mass : kQuarkMasses) {
    for (const int nt : time_extents) {
      try {
        const TransitionSelection selection{nt, std::string(mass), {0, last_beta(nt, !tables.transitions)}};
        ChiralLimit limit = chiral_limit(table, selection, std::nullopt);
        if (scale) limit.tc = temperature_of_fit(*scale, limit.o4, nt);
        fits.variants.push_back({selection, limit});
      } catch (const InputError& error) {
        fits.notes.add({Code::no_chiral_fit, nt, mass, error.what()});
        // A table need not have every quark mass.
        if (table.has_column(mass_columns(mass).back())) warn(fits.notes.all().back());
      }
    }
  }
  if (tables.transitions && fits.variants.empty()) warn({Code::table_without_fit, *tables.transitions});
  if (tables.transitions) fits.notes.add(table.warnings());
  if (scale) fits.notes.add(scale->warnings());
  return fits;
}

std::filesystem::path paper_transitions() { return data_directory() / "paper" / "paper_transition.csv"; }

}  // namespace fugacity
