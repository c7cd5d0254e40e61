// The tables and figures of the flow.
#include <fmt/format.h>

#include "host/observables/flow/flow.hpp"
#include "host/output/presenters.hpp"

namespace fugacity {

namespace {

Figure flow_figure(const FlowResult& flow) {
  Figure figure{"flow", "The Wilson flow. Its curves reach 0.3 at t_0 and at w_0².", "t/a^2", "t^2⟨E⟩ and its slope"};
  Curve height{"t^2⟨E⟩", Style::band};
  Curve slope{"t d(t^2⟨E⟩)/dt", Style::band, kRed};
  for (const FlowMeans& point : flow.curve) {
    height.points.push_back({point.time, point.energy.times(point.time * point.time)});
    slope.points.push_back({point.time, point.slope});
  }
  figure.add(height);
  figure.add(slope);
  figure.add_level("", Style::dashed, 0.3);
  return figure;
}

}  // namespace

void present_measured_flow(const Measurement& measurement, JsonAndText& output) {
  const FlowData& flow = measurement.flow;
  if (flow.points.empty()) return;
  Json& points = output.json["flow"] = Json::array();
  for (const auto& [energy, charge] : flow.points)
    points.push_back({{"t", flow.step * static_cast<double>(points.size())}, {"E", energy}, {"Q", charge}});
  const double t = flow.last_time();
  const std::string doubt = doubt_about_flow_time(t, measurement.extents);
  output.text +=
      fmt::format("  Flow to t = {:.4g}: t^2 E = {:.4f}, Q = {:.3f}{}\n", t, t * t * flow.points.back().energy,
                  flow.points.back().charge, doubt.empty() ? "" : "; " + doubt);
}

void present_flow(const EnsembleResult& result, Presentation& presentation) {
  const FlowResult flow = result.flow.value_or(FlowResult{});
  const auto& scales = result.scales;
  presentation.summarize("t_0", scales.t0);
  Records results;
  Records curve;
  for (const FlowMeans& point : flow.curve)
    curve.push_back(
        {{"t", point.time}, {"E", point.energy}, {"slope", point.slope}, {"Q_squared", point.charge_squared}});
  if (!curve.empty()) {
    results = {record_of("t0_over_a2", scales.t0), record_of("w0_over_a", scales.w0), record_of("charge", flow.charge),
               record_of("topological_susceptibility", flow.susceptibility)};
    if (!result.parameters.is_anisotropic()) presentation.figures.push_back(flow_figure(flow));
    presentation.health_figures
        .emplace_back(Figure{"history-charge",
                             fmt::format("The topological charge at the flow time {:.4g}.", flow.curve.back().time),
                             "configuration", "Q"})
        .add({"", Style::line, kBlue, history_points(flow.charges)});
  }
  presentation.add_table("flow", "Wilson flow", results, {as_named_values("/flow"), as_list("/flow/results")});
  presentation.add_data("flow_curve", curve, as_list("/flow/curve"));
}

}  // namespace fugacity
