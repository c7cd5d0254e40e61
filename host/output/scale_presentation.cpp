#include "host/output/scale_presentation.hpp"

#include <algorithm>

#include "host/analysis/result_doubts.hpp"
#include "host/analysis/scale/temperatures.hpp"
#include "host/output/scale_figures.hpp"
#include "host/output/scale_records.hpp"

namespace fugacity {

namespace {

Records own_temperature_rows(std::span<const EnsembleResult> results) {
  Records rows;
  for (const EnsembleResult& result : results) {
    const auto& [over_tpc, by_vector, by_r0, by_t0, on_axis] = result.parts.get<Temperatures>();
    if (!by_vector.exists() && !by_r0.exists() && !by_t0.exists()) continue;
    const std::string remark =
        first_doubt({{"m_V", &by_vector}, {"r_0", &by_r0}, {"t_0", &by_t0}, {"T_pc", &over_tpc}});
    rows.push_back(record_of(result.parameters) + Record{{"t_over_tpc", over_tpc.estimate},
                                                         {"t_mev_mv", by_vector.estimate},
                                                         {"t_mev_r0", by_r0.estimate},
                                                         {"t_mev_t0", by_t0.estimate},
                                                         {"remark", remark}});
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
                    {"remark", fit.remark}});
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
                    {"kc_remark", kc.remark},
                    {"mv_a_remark", vector.remark},
                    {"r0_over_a_remark", r0.exists() ? r0.remark : ""}});
  }
  return rows;
}

}  // namespace

Presentation present_scale(std::span<const EnsembleResult> results) {
  Presentation presentation;
  if (std::ranges::none_of(results, sets_scale)) return presentation;
  const ScaleChain chain(results);
  Records line;
  for (const TransitionLinePoint& point : chain.line)
    line.push_back(record_of(point) + Record{{"kt_remark", point.kt.remark}});
  Records fits;
  for (const ChiralVariant& variant : chain.chiral_fits) fits.push_back(record_of(variant));
  Records notes;
  if (!chain.obstacle.empty()) notes.push_back({{"note", chain.obstacle}});
  for (const std::string& note : chain.notes) notes.push_back({{"note", note}});
  const auto add = [&](const std::string& name, const char* title, const Records& rows) {
    presentation.tables.push_back({"scale_" + name, title, rows, {as_list("/scale/" + name, true)}});
    presentation.tables.back().doubts = all_doubt_codes(results);
  };
  add("transition_line", "On the line K_t", line);
  add("pseudocritical", "Fits of T_pc/m_V = A (1 + B r^2)/(1 + C r^2), with r = m_PS/m_V", pseudocritical_rows(chain));
  add("chiral_limit", "The scale in the chiral limit", chiral_scale_rows(chain));
  add("critical_temperature", "O(4) fits and T_c", fits);
  add("temperatures", "Temperatures of the hot ensembles", own_temperature_rows(results));
  add("notes", "Notes on the scale", notes);
  if (std::ranges::all_of(presentation.tables, [](const ResultTable& table) { return table.rows.empty(); })) return {};
  presentation.title = "The scale from these ensembles";
  presentation.figures = chain_figures(chain);
  return presentation;
}

}  // namespace fugacity
