#include "host/output/report/report.hpp"

#include <fmt/format.h>

#include <set>

#include "host/analysis/baselines/charged_gases.hpp"
#include "host/analysis/baselines/hadron_gas.hpp"
#include "host/analysis/provenance/analysis_provenance.hpp"
#include "host/analysis/result_doubts.hpp"
#include "host/campaign/generation.hpp"
#include "host/io/text/csv_table.hpp"
#include "host/output/limits/limit_output.hpp"
#include "host/output/presenters.hpp"
#include "host/output/provenance/provenance_output.hpp"
#include "host/output/report/baseline_figures.hpp"
#include "host/output/report/health_figures.hpp"
#include "host/output/report/report_directory.hpp"
#include "host/output/report/run_health.hpp"
#include "host/output/summary.hpp"

namespace fugacity {
namespace {

std::string short_name(const EnsembleResult& ensemble) {
  const Couplings& parameters = ensemble.parameters;
  return fmt::format("{}{}, K = {}{}{}", parameters.extents.to_string(),
                     parameters.beta ? fmt::format(", β = {}", *parameters.beta) : "", parameters.quark.kappa,
                     quark_phrase(parameters.quark),
                     parameters.tadpole == 1 ? "" : fmt::format(", u = {:.7g}", parameters.tadpole));
}

std::string ensemble_prefix(std::size_t index) { return fmt::format("ensemble{}", index + 1); }

void write_summary(Page& page, const Summary& summary) {
  page.place_headlines();
  page.heading(2, "Summary");
  if (!summary.common.empty()) page.paragraph(summary.common);
  page.table(summary.rows, summary.groups);
  std::vector<std::string> warnings;
  for (const Finding& warning : summary.warnings) warnings.push_back("In " + warning.with_rows());
  page.notes(warnings);
  page.csv_file("summary", summary.rows);
}

void write_findings(Page& page, const Findings& findings) {
  Records rows;
  for (const Finding& finding : findings) rows.push_back({{"rows", finding.row_ranges()}, {"finding", finding.text()}});
  page.table(rows);
}

void write_scan(Page& page, const Scan& scan, const std::string& prefix) {
  page.heading(2, "Results: " + scan.name);
  Diagnostics doubts;
  for (const EnsembleResult* const ensemble : scan.ensembles) {
    for (const Diagnostic& note : ensemble->notes.all()) {
      if (note.severity() == Severity::doubt) doubts.add(note.at("Doubtful at " + short_name(*ensemble)));
    }
  }
  page.notes(doubts);
  present_scanned_traces(scan, prefix, page);
  present_scanned_lines(scan, prefix, page);
}

void write_part(Page& page, const Presentation& presentation, PagePart part) {
  for (const ResultTable& table : presentation.tables) {
    if (table.page != part || table.rows.empty()) continue;
    page.heading(4, table.title);
    if (!table.doubt_mark().empty()) page.notes(std::array{table.doubt_mark()});
    page.table(table.rows);
  }
}

/// The table's rows, with a last column of its doubts' codes if that is wanted.
Records with_doubts(const ResultTable& table, bool is_wanted) {
  Records rows = table.rows;
  for (Record& row : rows) {
    if (is_wanted) row.push_back({"doubts", std::vector(table.doubts.begin(), table.doubts.end())});
  }
  return rows;
}

void write_joint_results(Page& page, const Presentation& presentation, const std::string& prefix) {
  page.heading(2, presentation.title);
  for (const std::string& legend : presentation.legends) page.paragraph(legend);
  std::set<std::string> doubts;
  for (const ResultTable& table : presentation.tables) doubts.insert(table.doubts.begin(), table.doubts.end());
  page.figures(prefix, presentation.title, with_doubts(presentation.figures, doubts));
  page.open_fold("Tables");
  write_part(page, presentation, PagePart::results);
  page.close_fold();
  for (const ResultTable& table : presentation.tables)
    page.csv_file(table.name, with_doubts(table, !table.doubts.empty()));
}

/// Writes a fold for each ensemble. `presentations[i]` belongs to `results[i]`.
void write_ensembles(Page& page, std::span<const EnsembleResult> results, std::span<const Presentation> presentations) {
  page.heading(2, "Each ensemble");
  std::set<std::string> legends;
  for (const Presentation& presentation : presentations)
    legends.insert(presentation.legends.begin(), presentation.legends.end());
  for (const std::string& legend : legends) page.paragraph(legend);
  for (std::size_t i = 0; i < results.size(); ++i) {
    page.open_fold(fmt::format("{}. {}", i + 1, short_name(results[i])));
    page.figures(ensemble_prefix(i), short_name(results[i]),
                 with_doubts(presentations[i].figures, doubt_codes(results.subspan(i, 1))));
    write_part(page, presentations[i], PagePart::results);
    page.heading(4, "Histories");
    page.figures(ensemble_prefix(i), short_name(results[i]), health_figures(results[i], presentations[i]));
    write_part(page, presentations[i], PagePart::health);
    page.close_fold();
  }
}

void write_measurement_health(Page& page, std::span<const EnsembleResult> results,
                              std::span<const Presentation> presentations) {
  page.heading(3, "Measurements");
  Records overview;
  Findings findings;
  for (std::size_t i = 0; i < results.size(); ++i) {
    Record& row = overview.emplace_back(Record{{"#", static_cast<int>(i) + 1}, {"ensemble", short_name(results[i])}});
    for (const ResultTable& table : presentations[i].tables) {
      if (table.page == PagePart::overview) row = row + table.rows.at(0);
    }
    findings.add(static_cast<int>(i) + 1, results[i].notes);
  }
  page.table(overview);
  write_findings(page, findings);
}

/// Writes the table and figures of the Markov chains, and returns the table's rows.
Records write_chain_health(Page& page, std::span<const EnsembleDirectory> directories,
                           std::span<const StoredChains> packed) {
  page.heading(3, "Markov chains");
  std::vector<StoredChains> ensembles;
  std::vector<std::string> damage;
  for (const EnsembleDirectory& directory : directories) {
    const std::string& name = ensembles.emplace_back(StoredChains::of(directory)).name;
    for (const DamagedCheckpoint& damaged : damaged_checkpoints(directory))
      damage.push_back(name + ": " + damaged.description);
  }
  ensembles.insert(ensembles.end(), packed.begin(), packed.end());
  ensembles = without_copies(std::move(ensembles));
  if (ensembles.empty()) page.paragraph("The directories hold no chains, so acceptance and ΔH are unknown.");
  std::ranges::stable_sort(ensembles, {}, [](const StoredChains& ensemble) { return ensemble.settings.beta; });
  std::vector<ChainHealth> all;
  Records summaries;
  Records numbered;
  Findings findings;
  for (const StoredChains& ensemble : ensembles) {
    const ChainHealth& health = all.emplace_back(chain_health(ensemble));
    if (health.summary.empty()) {
      for (const std::string& warning : health.warnings) damage.push_back(health.name + ": " + warning);
      continue;
    }
    summaries.push_back(health.summary);
    numbered.push_back(Record{{"#", static_cast<int>(summaries.size())}} + health.summary);
    findings.add(static_cast<int>(summaries.size()), health.warnings);
  }
  page.table(numbered);
  write_findings(page, findings);
  page.notes(damage);
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i].figures.empty()) continue;
    page.open_fold("Trajectories: " + all[i].name);
    page.figures(fmt::format("chains{}", i + 1), all[i].name, all[i].figures);
    page.close_fold();
  }
  return summaries;
}

void write_tables(Page& page, const std::string& title, std::span<const EnsembleResult> results,
                  std::span<const Presentation> presentations) {
  const EnsembleResult blank;
  const std::vector<ResultTable> names = present(blank).tables;
  for (std::size_t table = 0; table < names.size(); ++table) {
    Records records;
    Record identity;
    const bool has_doubts = std::ranges::any_of(
        presentations, [&](const Presentation& own) { return !own.tables.at(table).doubts.empty(); });
    for (std::size_t i = 0; i < results.size(); ++i) {
      identity = Record{{"run", title}} + record_of(results[i].parameters) + record_of(results[i].tabulated);
      for (const Record& row : with_doubts(presentations[i].tables.at(table), has_doubts))
        records.push_back(identity + row);
    }
    page.csv_file(names[table].name, records, identity.size());
  }
}

void write_sections(Page& page, const std::string& title, const Analysis& analysis,
                    std::span<const EnsembleDirectory> directories, std::span<const StoredChains> packed) {
  const std::vector<EnsembleResult>& results = analysis.ensembles;
  const auto [presentations, joint] = Presentations(analysis);
  write_summary(page, {results, presentations, joint});
  const std::vector<Scan> scans = group_into_scans(results);
  for (std::size_t i = 0; i < scans.size(); ++i) {
    // Scans at imaginary μ are among the joint results.
    if (scans[i].ensembles.front()->parameters.quark.imaginary_mu == 0)
      write_scan(page, scans[i], fmt::format("scan{}", i + 1));
  }
  write_limits(page, analysis.limits);
  for (std::size_t i = 0; i < joint.size(); ++i) write_joint_results(page, joint[i], fmt::format("joint{}", i + 1));
  write_scale_section(page, analysis);
  write_ensembles(page, results, presentations);
  page.heading(2, "Run health");
  write_measurement_health(page, results, presentations);
  const Records chains = write_chain_health(page, directories, packed);
  page.heading(2, "Baselines");
  page.open_fold("Free quarks and hadrons");
  page.figures("baseline", "Baselines", baseline_figures());
  page.close_fold();
  Provenance provenance = provenance_of(analysis);
  // Only the fluctuations on an axis in MeV are drawn beside the gas of physical hadrons.
  if (std::ranges::any_of(results, [](const auto& own) { return own.order > 0 && own.temperatures.on_axis.exists(); }))
    provenance.methods.insert(Method::hadron_gas);
  write_provenance(page, provenance);
  write_tables(page, title, results, presentations);
  page.csv_file("chains", chains);
}

}  // namespace

void check_report_data() {
  CouplingsTable::of_paper();
  for (const std::filesystem::path& file :
       {HadronGas::physical_masses(), ResonanceGas::physical_hadrons(), paper_transitions()})
    const CsvTable table(file);
}

WrittenReport write_report(const std::filesystem::path& output, const std::string& title, const Analysis& analysis,
                           std::span<const EnsembleDirectory> directories, std::span<const StoredChains> packed,
                           const FigureOptions& options) {
  return publish_page(output, title, options,
                      [&](Page& page) { write_sections(page, title, analysis, directories, packed); });
}

}  // namespace fugacity
