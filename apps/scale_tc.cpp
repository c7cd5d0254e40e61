// `fugacity scale tc`: from hot scans and cold ensembles to the transition line and T_c.
#include "apps/options.hpp"
#include "host/analysis/provenance/analysis_provenance.hpp"
#include "host/analysis/result_doubts.hpp"
#include "host/campaign/jobs/analyze.hpp"
#include "host/output/provenance/provenance_output.hpp"
#include "host/output/results_output.hpp"

namespace fugacity::apps {

Action define_scale_tc(CLI::App& command) {
  const auto request = std::make_shared<AnalysisRequest>();
  request->options.mus = {};
  add_measurements(command, request->paths);
  add_options(command, options_of(*request));
  return [request] {
    const Analysis analysis = analyze(*request);
    if (std::ranges::none_of(analysis.ensembles, sets_scale)) {
      throw InputError(
          "no ensemble sets the scale: that takes a lattice at least as long in time as in space, and mesons along t, "
          "Wilson loops or a flow");
    }
    const ScaleChain& chain = analysis.scale;
    if (!chain.obstacle.empty()) throw InputError(chain.obstacle);
    Output output;
    add_transitions(analysis, output.json, output.text);
    Presentation scale = present_scale(analysis);
    for (ResultTable& table : scale.tables) table.doubts = doubt_codes(analysis.ensembles);
    add_tables(scale, output.json, output.text);
    if (std::ranges::none_of(chain.line, [](const TransitionLinePoint& point) { return point.tpc_over_mv.exists(); })) {
      output.text += "\nThere is no T_pc/m_V: it takes a peak of a hot scan in K, with cold masses around it.\n";
      output.exit_status = 1;
    }
    output.text.erase(0, 1);
    Provenance provenance = provenance_of(analysis);
    provenance.keep_only({Method::mesons, Method::wilson_loops, Method::flow, Method::meson_fits, Method::sommer_scale,
                          Method::flow_scale_t0, Method::flow_scale_w0});
    std::erase_if(provenance.methods, [](Method method) {
      return method != Method::transition_peaks && method != Method::constant_physics && method != Method::chiral_fits;
    });
    add_provenance(output.json, provenance);
    return output;
  };
}

}  // namespace fugacity::apps
