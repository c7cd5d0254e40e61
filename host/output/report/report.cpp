#include "host/output/report/report.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/campaign/generation.hpp"
#include "host/observables/lines/figures.hpp"
#include "host/observables/traces/scan_figures.hpp"
#include "host/output/correlator_records.hpp"
#include "host/output/paper_comparison.hpp"
#include "host/output/report/baseline_figures.hpp"
#include "host/output/report/ensemble_figures.hpp"
#include "host/output/report/report_directory.hpp"
#include "host/output/report/run_health.hpp"

namespace fugacity {
namespace {

/// The rows that one ensemble adds to each table.
using Rows = Records (*)(const EnsembleResult&);

template <class Item>
Records records_of(const std::vector<Item>& items) {
  Records records;
  for (const Item& item : items) records.push_back(record_of(item));
  return records;
}

Records taylor_rows(const EnsembleResult& ensemble) { return records_of(ensemble.taylor.points); }
Records radius_rows(const EnsembleResult& ensemble) { return records_of(ensemble.taylor.radii); }
Records phase_rows(const EnsembleResult& ensemble) { return records_of(ensemble.gaussian); }

Records sampling_rows(const EnsembleResult& ensemble) {
  return {{{"configurations", ensemble.configurations},
           {"chains", static_cast<int>(ensemble.chain_lengths.size())},
           {"order", ensemble.order},
           {"tau_int", ensemble.tau_int.value_or(kUndefined)},
           {"bin_size", ensemble.bin_size},
           {"bins", ensemble.bins},
           {"plaquette", ensemble.plaquette},
           {"polyakov", ensemble.polyakov_real},
           {"polyakov_susceptibility", ensemble.polyakov_susceptibility}}};
}

Records coefficient_rows(const EnsembleResult& ensemble) {
  Records records;
  for (const auto& [coefficient, estimate, budget] : ensemble.coefficients) {
    records.push_back({{"coefficient", coefficient.name},
                       {"value", estimate},
                       {"noise", budget ? budget->noise : kUndefined},
                       {"gauge", budget ? budget->gauge : kUndefined},
                       {"increase", budget ? budget->what_to_increase() : ""}});
  }
  return records;
}

Records reweighting_rows(const EnsembleResult& ensemble) {
  Records records;
  for (const GaussianPoint& point : ensemble.gaussian) {
    for (const auto& [method, result] : reweightings(point)) {
      const double shift = result == &point.shifted ? point.beta_shift.value : 0;
      records.push_back(Record{{"mu_over_t", point.mu}, {"method", method}, {"beta_shift", shift}} +
                        record_of(*result));
    }
  }
  return records;
}

Records autocorrelation_rows(const EnsembleResult& ensemble) {
  Records records;
  for (const History& history : ensemble.histories) {
    records.push_back(Record{{"quantity", history.name}} + record_of(history.autocorrelation));
  }
  return records;
}

Record summary_row(const EnsembleResult& ensemble) {
  return {{"beta", ensemble.parameters.beta.value_or(kUndefined)},
          {"kappa", ensemble.parameters.quark.kappa},
          record_of(ensemble.tabulated).back(),
          {"configurations", ensemble.configurations},
          {"order", ensemble.order},
          {"2c_2", coefficient_of(ensemble, "c2").times(2)},
          {"24c_4", coefficient_of(ensemble, "c4").times(24)},
          {"2c_2^I", coefficient_of(ensemble, "c2_isospin").times(2)},
          {"24c_4^I", coefficient_of(ensemble, "c4_isospin").times(24)},
          {"notes", static_cast<int>(ensemble.notes.size())}};
}

std::string short_name(const EnsembleResult& ensemble) {
  const EnsembleParameters& parameters = ensemble.parameters;
  return fmt::format("{}{}, K = {}", parameters.extents.to_string(),
                     parameters.beta ? fmt::format(", β = {}", *parameters.beta) : "", parameters.quark.kappa);
}

std::string ensemble_prefix(std::span<const EnsembleResult> results, const EnsembleResult& ensemble) {
  return fmt::format("ensemble{}", &ensemble - results.data() + 1);
}

void write_equation_of_state(Page& page, const Scan& scan, const std::string& prefix) {
  if (std::ranges::all_of(scan.ensembles, [](const EnsembleResult* e) { return e->order == 0; })) return;
  page.heading(3, "Taylor coefficients");
  page.figures(prefix, scan.name, coefficient_figures(scan));
  page.heading(3, "Equation of state from the Taylor series");
  page.figures(prefix, scan.name, taylor_figures(scan));
  if (std::ranges::all_of(scan.ensembles, [](const EnsembleResult* e) { return e->gaussian.empty(); })) return;
  page.heading(3, "Equation of state by the Gaussian method");
  page.figures(prefix, scan.name, gaussian_figures(scan));
  page.heading(3, "The phase and the overlap");
  page.figures(prefix, scan.name, phase_figures(scan));
}

void write_scan(Page& page, const Scan& scan, const std::string& prefix) {
  page.heading(2, "Results: " + scan.name);
  Records summary;
  for (const EnsembleResult* const ensemble : scan.ensembles) summary.push_back(summary_row(*ensemble));
  page.table(summary);
  if (std::ranges::any_of(scan.ensembles, [](const EnsembleResult* e) { return !e->notes.empty(); })) {
    page.notes(std::array<std::string, 1>{"Some ensembles have notes that bear on these numbers; see Run health"});
  }
  if (std::ranges::any_of(scan.ensembles, [](const EnsembleResult* e) { return !e->published.empty(); })) {
    page.paragraph(
        "Diamonds are the results of Ejiri et al., arXiv:0909.2121, on 16³×4 at the same couplings. At μ_q > 0 they "
        "are summed from the published c_2 and c_4, with errors added in quadrature. Other volumes need not agree.");
  }
  write_equation_of_state(page, scan, prefix);
  if (std::ranges::none_of(scan.ensembles, [](const EnsembleResult* e) { return e->heavy_quarks.has_value(); })) return;
  page.heading(3, "Heavy quarks and screening");
  page.figures(prefix, scan.name, screening_figures(scan));
}

void write_ensembles(Page& page, std::span<const EnsembleResult> results) {
  page.heading(2, "Each ensemble");
  page.paragraph(
      "The methods are: shifted, the Gaussian method at β plus the shift; unshifted, the same at β; and direct, "
      "reweighting with exp(iθ) at β. A result with a flag is not to be trusted. overlap: too few effective samples. "
      "non_gaussian: the fourth cumulant of θ is significant. r_uncertain: it may be large. noise: too few replicas. "
      "short_chain: too few configurations. no_error: the error is unknown. truncation: the last term of the series "
      "exceeds the one before.");
  for (const EnsembleResult& ensemble : results) {
    page.open_fold(ensemble.parameters.to_string());
    for (const auto figures : {ensemble_figures, free_energy_figures, meson_figures}) {
      page.figures(ensemble_prefix(results, ensemble), short_name(ensemble), figures(ensemble));
    }
    for (const auto& [name, rows] : {std::pair<const char*, Rows>{"Beside the paper's 16³×4", paper_rows},
                                     {"Taylor series", taylor_rows},
                                     {"Radius of convergence", radius_rows},
                                     {"Reweighting", reweighting_rows},
                                     {"Phase", phase_rows},
                                     {"Polyakov loop in powers of μ_q/T", polyakov_expansion_rows},
                                     {"Screened Coulomb fits", screening_rows},
                                     {"Leading-order perturbation theory", perturbative_rows},
                                     {"Mesons", meson_rows}}) {
      const Records records = rows(ensemble);
      if (!records.empty()) page.heading(4, name);
      page.table(records);
    }
    page.close_fold();
  }
}

void write_measurement_health(Page& page, std::span<const EnsembleResult> results) {
  page.heading(3, "Measurements");
  Records sampling;
  std::vector<std::string> notes;
  for (const EnsembleResult& ensemble : results) {
    sampling.push_back(Record{{"ensemble", short_name(ensemble)}} + sampling_rows(ensemble).front());
    for (const std::string& note : ensemble.notes) notes.push_back(short_name(ensemble) + ": " + note);
  }
  page.table(sampling);
  page.notes(notes);
  for (const EnsembleResult& ensemble : results) {
    page.open_fold("Histories, autocorrelation and error budget: " + short_name(ensemble));
    page.figures(ensemble_prefix(results, ensemble), short_name(ensemble), measurement_health_figures(ensemble));
    page.table(autocorrelation_rows(ensemble));
    page.table(coefficient_rows(ensemble));
    page.close_fold();
  }
}

/// Returns the rows of its table.
Records write_chain_health(Page& page, std::span<const EnsembleDirectory> directories) {
  page.heading(3, "Markov chains");
  if (directories.empty()) page.paragraph("The directories hold no chains, so acceptance and ΔH are unknown.");
  std::vector<ChainHealth> all;
  Records summaries;
  std::vector<std::string> warnings;
  std::vector by_beta(directories.begin(), directories.end());
  std::ranges::stable_sort(by_beta, {}, [](const EnsembleDirectory& directory) { return directory.settings.beta; });
  for (const EnsembleDirectory& directory : by_beta) {
    const ChainHealth& health = all.emplace_back(chain_health(directory));
    if (!health.summary.empty()) summaries.push_back(health.summary);
    for (const std::string& warning : health.warnings) warnings.push_back(health.name + ": " + warning);
    for (const DamagedCheckpoint& damaged : damaged_checkpoints(directory))
      warnings.push_back(health.name + ": " + damaged.description);
  }
  page.table(summaries);
  page.notes(warnings);
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i].figures.empty()) continue;
    page.open_fold("Trajectories: " + all[i].name);
    page.figures(fmt::format("chains{}", i + 1), all[i].name, all[i].figures);
    page.close_fold();
  }
  return summaries;
}

void write_tables(Page& page, const std::string& title, std::span<const EnsembleResult> results) {
  for (const auto& [name, rows] : {std::pair<const char*, Rows>{"ensembles", sampling_rows},
                                   {"coefficients", coefficient_rows},
                                   {"paper", paper_rows},
                                   {"taylor", taylor_rows},
                                   {"radius", radius_rows},
                                   {"reweighting", reweighting_rows},
                                   {"phase", phase_rows},
                                   {"polyakov_expansion", polyakov_expansion_rows},
                                   {"free_energies", free_energy_rows},
                                   {"screening", screening_rows},
                                   {"perturbative", perturbative_rows},
                                   {"mesons", meson_rows},
                                   {"effective_masses", effective_mass_rows},
                                   {"autocorrelation", autocorrelation_rows}}) {
    Records records;
    for (const EnsembleResult& ensemble : results) {
      const Record identity = Record{{"run", title}} + record_of(ensemble.parameters) + record_of(ensemble.tabulated);
      for (const Record& row : rows(ensemble)) records.push_back(identity + row);
    }
    page.csv_file(name, records);
  }
}

}  // namespace

WrittenReport write_report(const std::filesystem::path& output, const std::string& title,
                           std::span<const EnsembleResult> results, std::span<const EnsembleDirectory> directories,
                           const ScaleTables& tables) {
  const ReportDirectory directory(output);
  Page page(directory.draft(), title);
  const std::vector<Scan> scans = group_into_scans(results);
  for (std::size_t i = 0; i < scans.size(); ++i) write_scan(page, scans[i], fmt::format("scan{}", i + 1));
  write_scale_section(page, results, tables);
  write_ensembles(page, results);
  page.heading(2, "Baselines");
  page.figures("baseline", "Two flavours", baseline_figures());
  page.heading(2, "Run health");
  write_measurement_health(page, results);
  const Records chains = write_chain_health(page, directories);
  page.heading(2, "Tables");
  write_tables(page, title, results);
  page.csv_file("chains", chains);
  return directory.publish(page.finish());
}

}  // namespace fugacity
