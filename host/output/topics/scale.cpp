// The tables and figures of the scale that a set of hot and cold ensembles gives.
#include <algorithm>

#include "host/output/presenters.hpp"
#include "host/output/scale_figures.hpp"
#include "host/output/scale_tables.hpp"

namespace fugacity {

namespace {

Records own_temperature_rows(std::span<const EnsembleResult> results) {
  Records rows;
  for (const EnsembleResult& result : results) {
    const auto& [over_tpc, by_vector, by_r0, by_t0, on_axis] = result.temperatures;
    if (!by_vector.exists() && !by_r0.exists() && !by_t0.exists()) continue;
    const Remark remark = first_doubt({{"m_V", &by_vector}, {"r_0", &by_r0}, {"t_0", &by_t0}, {"T_pc", &over_tpc}});
    rows.push_back(record_of(result.parameters) + Record{{"t_over_tpc", over_tpc.estimate},
                                                         {"t_mev_mv", by_vector.estimate},
                                                         {"t_mev_r0", by_r0.estimate},
                                                         {"t_mev_t0", by_t0.estimate},
                                                         cell_of(remark)});
  }
  return rows;
}

Records pseudocritical_rows(const ScaleChain& chain) {
  Records rows;
  for (const PseudocriticalFit& fit : chain.pseudocritical) {
    if (fit.points == 0) continue;
    const std::vector<Estimate> parameters =
        fit.outcome ? fit.outcome->estimate([](auto all) { return std::vector(all.begin(), all.end()); })
                    : std::vector(3, Estimate{kUndefined, std::nullopt});
    rows.push_back({{"nt", fit.time_extent},
                    {"points", fit.points},
                    {"A", parameters[0]},
                    {"B", parameters[1]},
                    {"C", parameters[2]},
                    {"chi2_per_dof", fit.outcome && fit.points > 3 ? fit.outcome->chi2 / (fit.points - 3) : kUndefined},
                    cell_of(fit.remark)});
  }
  return rows;
}

Records chiral_scale_rows(const ScaleChain& chain) {
  Records rows;
  for (const auto& [beta, kc, vector, r0] : chain.chiral_scale) {
    if (!vector.exists()) continue;
    rows.push_back({{"beta", beta},
                    {"kc", kc.estimate},
                    {"mv_a", vector.estimate},
                    {"r0_over_a", r0.estimate},
                    cell_of(kc.remark, "kc_remark"),
                    cell_of(vector.remark, "mv_a_remark"),
                    cell_of(r0.exists() ? r0.remark : Remark(), "r0_over_a_remark")});
    if (chain.cold && chain.cold->spacing_ratio() != 1)
      rows.back().push_back({"renormalized_anisotropy", chain.cold->spacing_ratio()});
  }
  return rows;
}

}  // namespace

Presentation present_scale(const Analysis& analysis) {
  const std::vector<EnsembleResult>& results = analysis.ensembles;
  Presentation presentation;
  if (std::ranges::none_of(results, sets_scale)) return presentation;
  const ScaleChain& chain = analysis.scale;
  Records line;
  for (const TransitionLinePoint& point : chain.line)
    line.push_back(record_of(point) + Record{cell_of(point.kt.remark, "kt_remark")});

  Records notes;
  for (const Diagnostic& note : chain.notes.all()) notes.push_back({cell_of(note, "note")});
  const auto add = [&](const std::string& name, const char* title, const Records& rows) {
    presentation.add_table("scale_" + name, title, rows, {as_list("/scale/" + name, true)});
  };
  add("transition_line", "On the line K_t", line);
  add("pseudocritical", "Fits of T_pc/m_V = A (1 + B r^2)/(1 + C r^2), with r = m_PS/m_V", pseudocritical_rows(chain));
  add("chiral_limit", "The scale in the chiral limit", chiral_scale_rows(chain));
  add("critical_temperature", "O(4) fits and T_c", records_of(chain.chiral_fits));
  add("temperatures", "Temperatures of the hot ensembles", own_temperature_rows(results));
  add("notes", "Notes on the scale", notes);
  if (std::ranges::all_of(presentation.tables, [](const ResultTable& table) { return table.rows.empty(); })) return {};
  presentation.title = "The scale from these ensembles";
  presentation.figures = chain_figures(chain, analysis.phase_diagram);
  return presentation;
}

}  // namespace fugacity
