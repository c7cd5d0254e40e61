#include "host/output/presenters.hpp"

#include "host/analysis/result_doubts.hpp"

namespace fugacity {

void present(const Measurement& measurement, JsonAndText& output) {
  for (const auto presenter :
       {present_measured_traces, present_measured_lines, present_measured_mesons, present_measured_potential,
        present_measured_flow, present_measured_condensate, present_measured_pressure})
    presenter(measurement, output);
}

Presentation present(const EnsembleResult& result) {
  Presentation all;
  for (const auto& [topic, presenter] : {std::pair{Topic::gauge, &present_gauge},
                                         {Topic::traces, &present_traces},
                                         {Topic::lines, &present_lines},
                                         {Topic::mesons, &present_mesons},
                                         {Topic::potential, &present_potential},
                                         {Topic::flow, &present_flow},
                                         {Topic::condensate, &present_condensate},
                                         {Topic::pressure, &present_pressure}}) {
    const std::size_t first = all.tables.size();
    presenter(result, all);
    for (ResultTable& table : std::span(all.tables).subspan(first)) table.doubts = doubt_codes({&result, 1}, topic);
  }
  all.add_table("paper", "Beside arXiv:0909.2121, which has 16x16x16x4", paper_rows(result), {as_list("/paper", true)});
  all.tables.back().doubts = doubt_codes({&result, 1});
  return all;
}

Presentations::Presentations(const Analysis& analysis) {
  for (const EnsembleResult& result : analysis.ensembles) each.push_back(present(result));
  const auto add = [&](Presentation presentation, std::optional<Topic> topic) {
    for (ResultTable& table : presentation.tables) table.doubts = doubt_codes(analysis.ensembles, topic);
    if (!presentation.tables.empty()) joint.push_back(std::move(presentation));
  };
  // Its doubts are those of its lines, and not of all ensembles.
  if (Presentation state = present_thermodynamics(analysis); !state.tables.empty()) joint.push_back(std::move(state));
  add(present_imaginary_mu(analysis), Topic::traces);
  add(present_subtracted_condensate(analysis), Topic::condensate);
  add(present_scale(analysis), std::nullopt);
  add(present_agreement(analysis), std::nullopt);
}

}  // namespace fugacity
