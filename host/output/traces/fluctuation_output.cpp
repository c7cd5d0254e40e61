// The tables of the fluctuations of baryon number, charge and strangeness.
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "host/output/traces/trace_parts.hpp"

namespace fugacity {

namespace {

std::string digits_of(const Powers& powers) { return fmt::format("{}", fmt::join(powers, "")); }

Records susceptibility_rows(const std::map<Powers, Estimate>& chi, int order) {
  Records rows;
  for (const Powers& powers : FlavourSeries::powers_up_to(order)) {
    if (chi.contains(powers)) rows.push_back({{"derivatives", digits_of(powers)}, {"value", chi.at(powers)}});
  }
  return rows;
}

Record line_cells(const LineResults& line) {
  return {{"constraint", line.charge_ratio ? "neutral" : "none"},
          {"charge_ratio", line.charge_ratio.value_or(kUndefined)}};
}

/// A cell with the usual name of a series, such as R_12, or else with its own.
Cell usual_name_cell(const std::string& series) {
  const auto* const ratio = std::ranges::find(kCumulantRatios, series, &CumulantRatio::series);
  return {"name", ratio == kCumulantRatios.end() ? series : ratio->name};
}

/// A row for each line and μ_B, with the cumulant ratios that the ensemble's order gives, and the flags of each.
Records cumulant_ratio_rows(std::span<const LineResults> lines) {
  Records rows;
  for (const LineResults& line : lines) {
    for (const auto& [mu, values] : line.points) {
      Record& row = rows.emplace_back(line_cells(line) + Record{{"mu_baryon", mu}});
      std::vector<std::string> flags;
      for (const CumulantRatio& ratio : kCumulantRatios) {
        const auto found = std::ranges::find(values, ratio.series, &FlaggedEstimate::name);
        const FlaggedEstimate own = found == values.end() ? FlaggedEstimate{"", {kUndefined, std::nullopt}} : *found;
        row.push_back({ratio.name, own.estimate});
        for (const std::string& flag : own.flags) flags.push_back(fmt::format("{}:{}", ratio.name, flag));
      }
      row.push_back({"flags", flags});
    }
  }
  return rows;
}

/// The table for a terminal of χ_2^B, χ_2^Q and χ_2^S, followed by the rows of the ratios.
std::string charge_text(const Fluctuations& found, const Records& ratios, const QuarkAction& quark) {
  Records rows;
  for (const auto& [name, powers] : {std::pair{"chi2B", Powers{2, 0, 0}}, {"chi2Q", {0, 2, 0}}, {"chi2S", {0, 0, 2}}}) {
    if (found.by_charge.contains(powers))
      rows.push_back({{"quantity", name}, {"value", found.by_charge.at(powers)}, {"flags", ""}});
  }
  rows.insert(rows.end(), ratios.begin(), ratios.end());
  return records_text(
      quark.is_strange_quenched ? "Conserved charges, with a quenched strange quark" : "Conserved charges", rows);
}

/// The table for a terminal of Δp, n_B and the chemical potentials at n_S = 0 and fixed n_Q/n_B.
std::string neutral_text(const LineResults& line) {
  Records rows;
  for (const auto& [mu, values] : line.points) {
    Record& row = rows.emplace_back(Record{{"mu_baryon", mu}});
    std::set<std::string> all_flags;
    for (const auto& [name, estimate, flags] : values) {
      if (name != "delta_p" && name != "n_B" && !name.starts_with("mu_")) continue;
      row.push_back({name, estimate});
      all_flags.insert(flags.begin(), flags.end());
    }
    row.push_back({"flags", std::vector(all_flags.begin(), all_flags.end())});
  }
  return records_text(fmt::format("At n_S = 0 and n_Q/n_B = {}, in units of T", line.charge_ratio.value_or(0)), rows);
}

}  // namespace

void present_fluctuations(const EnsembleResult& result, Presentation& presentation) {
  const auto& found = result.fluctuations;
  const QuarkAction& quark = result.parameters.quark;
  Records ratios;
  for (const auto& [name, estimate, flags] : found.ratios)
    ratios.push_back({{"quantity", name}, {"value", estimate}, {"flags", flags}});
  Records series;
  Records points;
  for (const LineResults& line : found.lines) {
    for (const auto& [power, term] : line.coefficients)
      series.push_back(line_cells(line) + Record{{"quantity", term.name},
                                                 {"power", power},
                                                 {"value", term.estimate},
                                                 {"flags", term.flags},
                                                 usual_name_cell(term.name)});
    for (const auto& [mu, values] : line.points) {
      for (const auto& [name, estimate, flags] : values)
        points.push_back(
            line_cells(line) +
            Record{
                {"mu_baryon", mu}, {"quantity", name}, {"value", estimate}, {"flags", flags}, usual_name_cell(name)});
    }
  }
  const std::string on_line = quark.kappa_strange > 0 && !found.lines.empty() ? neutral_text(found.lines.back()) : "";
  presentation.add_data("chi_uds", susceptibility_rows(found.by_flavour, result.order),
                        as_named_values("/fluctuations/uds"));
  presentation.add_data("chi_BQS", susceptibility_rows(found.by_charge, result.order),
                        as_named_values("/fluctuations/BQS"));
  presentation.add_table("charge_ratios", "Conserved charges", ratios,
                         {as_named_values("/fluctuations/ratios"), as_list("/fluctuations/flagged_ratios")});
  presentation.tables.back().text = charge_text(found, ratios, quark);
  presentation.add_data("baryon_series", series, as_list("/fluctuations/series"));
  presentation.add_data("baryon_lines", points, as_list("/fluctuations/lines"), on_line);
  presentation.add_table("cumulant_ratios", "Ratios of the cumulants of baryon number",
                         cumulant_ratio_rows(found.lines), {as_list("/fluctuations/cumulant_ratios")}, PagePart::none);
}

Json gas_json(const Susceptibilities& chi) {
  Json json;
  for (const Powers& powers : FlavourSeries::powers_up_to(chi.order())) {
    if (degree_of(powers) > 0 && degree_of(powers) % 2 == 0) json["BQS"][digits_of(powers)] = term_of(chi, powers);
  }
  for (const ChargeRatio& ratio : kChargeRatios) json["ratios"][ratio.name] = ratio.of(chi);
  return json;
}

}  // namespace fugacity
