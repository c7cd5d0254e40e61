// `fugacity scale tc`: from hot scans and cold ensembles to the transition line and T_c.
#include <memory>

#include "apps/analysis_options.hpp"
#include "host/analysis/scale/scale_chain.hpp"
#include "host/output/results_output.hpp"
#include "host/output/scale_presentation.hpp"

namespace fugacity::apps {

Job define_scale_tc(CLI::App& command) {
  const auto request = std::make_shared<AnalysisRequest>();
  request->options.mus = {};
  request->add_to(command);
  return [request] {
    const std::vector<EnsembleResult> results = request->results();
    if (std::ranges::none_of(results, sets_scale)) {
      throw InputError(
          "no ensemble sets the scale: that takes a lattice with N_t at least its spatial extent, and mesons along t, "
          "Wilson loops or a flow");
    }
    const ScaleChain chain(results);
    if (!chain.obstacle.empty()) throw InputError(chain.obstacle);
    Output output;
    add_transitions(results, output.json, output.text);
    add_tables(present_scale(results), output.json, output.text);
    if (std::ranges::none_of(chain.line, [](const TransitionLinePoint& point) { return point.tpc_over_mv.exists(); })) {
      output.text += "\nThere is no T_pc/m_V: it takes a peak of a hot scan in K, with cold masses around it.\n";
      output.exit_status = 1;
    }
    output.text.erase(0, 1);
    return output;
  };
}

}  // namespace fugacity::apps
