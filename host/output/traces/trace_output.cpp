#include "host/output/traces/trace_output.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/model/by_flavour.hpp"
#include "host/noise/replicas.hpp"
#include "host/output/traces/ensemble_figures.hpp"
#include "host/output/traces/scan_figures.hpp"
#include "host/output/traces/trace_parts.hpp"

namespace fugacity {

namespace {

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

Record resummed_record(const ResummedPoint& point) {
  return {{"mu_over_t", point.mu},        {"delta_p", point.delta_p}, {"n_q", point.n_q},    {"chi_q", point.chi_q},
          {"remainder", point.remainder}, {"window", point.window},   {"flags", point.flags}};
}

/// Adds the table of the three ways of reweighting. In JSON they lie within the rows of the table `phase`. A terminal
/// gets only the paper's, at the shifted β.
void present_reweighting(const EnsembleResult& result, Presentation& presentation) {
  Records shifted;
  for (const GaussianPoint& point : result.gaussian) {
    Record outcome = record_of(point.shifted);
    std::erase_if(outcome, [](const Cell& cell) { return cell.key == "ln_z"; });
    shifted.push_back(Record{{"mu_over_t", point.mu}, {"beta_shift", point.beta_shift}} + outcome);
  }
  const JsonPlace within_phase = [&result](Json& json, const Json& /*rows*/) {
    for (std::size_t i = 0; i < result.gaussian.size(); ++i) {
      for (const auto& [method, outcome] : reweightings(result.gaussian[i]))
        json["gaussian"][i][method] = record_json(record_of(*outcome));
    }
    json["gaussian_bins"] = result.gaussian_bins;
  };
  presentation.add_table("reweighting", "Reweighting", reweighting_rows(result), {within_phase});
  presentation.tables.back().text = records_text("Gaussian method at the shifted beta, in units of T", shifted);
}

}  // namespace

Record record_of(const TaylorPoint& point) {
  return {{"mu_over_t", point.mu},       {"delta_p", point.delta_p},         {"n_q", point.n_q},
          {"chi_q", point.chi_q},        {"chi_isospin", point.chi_isospin}, {"flags", point.flags},
          {"chi_flags", point.chi_flags}};
}

Record record_of(const RadiusEstimate& radius) {
  return {{"order", radius.order},
          {"ratio", radius.ratio},
          {"from_pressure", radius.from_pressure},
          {"from_susceptibility", radius.from_susceptibility},
          {"flags", radius.flags},
          {"ratio_flags", radius.ratio_flags}};
}

Record record_of(const GaussianPoint& point) {
  Record record{{"mu_over_t", point.mu}};
  for (const auto& [suffix, phase] :
       {std::pair<std::string, PhaseStatistics>{"", point.subtracted}, {"_naive", point.naive}}) {
    record = record + Record{{"theta2" + suffix, phase.theta2},
                             {"theta4" + suffix, phase.theta4},
                             {"R" + suffix, phase.r},
                             {"slope" + suffix, phase.slope}};
  }
  return record + Record{{"x1", point.x1},
                         {"x2", point.x2},
                         {"beta_shift", point.beta_shift},
                         {"shifted_t_over_tpc", point.t_over_tpc},
                         cell_of(point.temperature_remark, "temperature_remark")};
}

Record record_of(const Reweighted& result) {
  return {{"ln_z", result.ln_z[kWindowCentre]},
          {"delta_p", result.delta_p},
          {"n_q", result.n_q},
          {"chi_q", result.chi_q},
          {"effective_samples", result.effective_samples},
          {"flags", result.flags}};
}

std::vector<std::pair<std::string, const Reweighted*>> reweightings(const GaussianPoint& point) {
  return {{"shifted", &point.shifted}, {"unshifted", &point.unshifted}, {"direct", &point.direct}};
}

void present_measured_traces(const Measurement& measurement, JsonAndText& output) {
  Json tiers = Json::array();
  std::int64_t solves = 0;
  double seconds = 0;
  for (const Tier& tier : measurement.tiers) {
    tiers.push_back(
        {{"dilution", tier.dilution}, {"terms", name_of(tier.terms.value())}, {"replicas", tier.replicas.size()}});
  }
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    for (const Tier& tier : measurement.tiers_of(flavour)) {
      solves += tier.solves;
      seconds += tier.seconds;
    }
    Json values = Json::array();
    Json errors = Json::array();
    const char* const kind = flavour == Flavour::light               ? ""
                             : measurement.quark.is_strange_quenched ? "quenched strange "
                                                                     : "strange ";
    for (const Estimate& trace : mean_traces(measurement.tiers_of(flavour))) {
      values.push_back(trace.value);
      errors.push_back(estimate_json(trace)["error"]);
      const std::string text = trace.error == 0.0 ? fmt::format("{:.10g}", trace.value) : estimate_text(trace);
      output.text +=
          fmt::format("  {}{}D_{} = {}\n", kind, values.size() % 2 == 1 ? "Im " : "   ", values.size(), text);
    }
    const std::string key = std::string("D") + suffix_of(flavour);
    output.json.update({{key, values}, {key + "_error", errors}});
  }
  output.json.update({{"solves", solves}, {"seconds", seconds}, {"tiers", tiers}});
}

void present_traces(const EnsembleResult& result, Presentation& presentation) {
  present_coefficients(result, presentation);
  presentation.add_table("taylor", fmt::format("Taylor series to order {}, in units of T", result.order),
                         records_of(result.taylor.points), {as_list("/taylor", true)});
  presentation.add_table("radius", "Radius of convergence in mu_q/T", records_of(result.taylor.radii),
                         {as_list("/radius", true)});
  presentation.add_table("resummed", "Resummed in windows, in units of T",
                         records_of(result.windows.resummed, resummed_record), {as_list("/resummed", true)});
  presentation.add_table("phase", "Phase", records_of(result.gaussian), {as_list("/gaussian", true)});
  presentation.tables.back().text = "";
  present_reweighting(result, presentation);
  present_fluctuations(result, presentation);

  for (const auto& [key, name, factor] : {std::tuple{"2c_2", "c2", 2},
                                          {"24c_4", "c4", 24},
                                          {"density", "density", 1},
                                          {"720c_6", "c6", 720},
                                          {"2c_2^I", "c2_isospin", 2},
                                          {"24c_4^I", "c4_isospin", 24}})
    presentation.summarize(key, {coefficient_of(result, name).times(factor)});
  for (const FlaggedEstimate& ratio : result.fluctuations.ratios) {
    if (ratio.name == "C_BS")
      presentation.summarize(ratio.name, {ratio.estimate, 0, remark_if(!ratio.flags.empty(), Code::unresolved)});
  }
  std::ranges::move(ensemble_figures(result), std::back_inserter(presentation.figures));
  present_windows(result, presentation);
  std::ranges::move(noise_histories(result), std::back_inserter(presentation.health_figures));
  if (result.order < 2) return;
  presentation.legends.emplace_back(
      "The methods are: shifted, the Gaussian method at β plus the shift; unshifted, the same at β; and direct, "
      "reweighting with the phase θ at β. Resummed is that reweighting within windows, and its remainder is what it "
      "adds to the Taylor series of Δp. A result with a flag is not to be trusted. overlap: too few effective samples. "
      "non_gaussian: the fourth cumulant of θ is significant. r_uncertain: it may be large. noise: too few replicas. "
      "short_chain: too few configurations. no_error: the error is unknown. truncation: the series has too few terms "
      "for this μ.");
}

void present_scanned_traces(const Scan& scan, const std::string& prefix, Page& page) {
  if (std::ranges::all_of(scan.ensembles, [](const EnsembleResult* e) { return e->order == 0; })) return;
  const auto add = [&](std::vector<Figure> figures) {
    page.figures(prefix, scan.name, with_doubts(std::move(figures), scan.doubts(Topic::traces)));
  };
  page.heading(3, "Taylor coefficients");
  add(coefficient_figures(scan));
  page.heading(3, "Equation of state from the Taylor series");
  add(taylor_figures(scan));
  page.heading(3, "Baryon number, charge and strangeness");
  add(fluctuation_figures(scan));
  if (std::ranges::all_of(scan.ensembles, [](const EnsembleResult* e) { return e->gaussian.empty(); })) return;
  page.heading(3, "Equation of state by the Gaussian method");
  add(gaussian_figures(scan));
  page.heading(3, "The phase and the overlap");
  add(phase_figures(scan));
}

}  // namespace fugacity
