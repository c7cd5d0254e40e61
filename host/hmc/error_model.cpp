#include "host/hmc/error_model.hpp"

#include <algorithm>
#include <cmath>

namespace fugacity {
namespace {

/// ErrorModel's Q for omf2 at the paper's highest temperature.
constexpr double kSmoothQuarks = 0.07;
/// ErrorModel's G over the gauge_stiffness for omf2, and over its square for force gradients.
constexpr double kGaugeErrorOfOmf2 = 0.047;
constexpr double kGaugeErrorOfGradients = 0.018;

/// The steps on this time scale, per outer step.
double steps_per_step(const HmcSettings& settings, int scale) {
  return std::pow(settings.integrator.outer.drifts.size(), scale);
}

/// The drifts of the innermost quark scale, per outer step.
double innermost_drifts(const HmcSettings& settings) {
  return steps_per_step(settings, std::ranges::max(settings.scales_of_terms()) + 1);
}

}  // namespace

Steps Steps::of(const TrajectoryRecord& record, int unrecorded_gauge) {
  return {record.steps, record.gauge_steps > 0 ? record.gauge_steps : unrecorded_gauge, record.tuned_gauge_gradient};
}

Steps Steps::of(const HmcSettings& tuned) {
  return {tuned.steps.value_or(1), tuned.integrator.gauge_steps,
          tuned.automatic.gauge_gradient && !tuned.integrator.gauge.displacements.empty()};
}

void Steps::record_in(TrajectoryRecord& record) const {
  record.steps = outer;
  record.gauge_steps = gauge;
  record.tuned_gauge_gradient = has_gauge_gradient;
}

const SplittingScheme& gauge_scheme(const HmcSettings& settings, Steps steps) {
  if (!settings.automatic.gauge_gradient) return settings.integrator.gauge;
  return splitting_scheme(steps.has_gauge_gradient ? Splitting::force_gradient : Splitting::omf2);
}

// With an anisotropy, it is the root mean square over the four links of the weights of their six plaquettes.
double gauge_stiffness(const GaugeAction& gauge) {
  const LoopWeights weights = gauge.weights();
  if (!gauge.anisotropy) return gauge.beta * weights.space_plaquette;
  const double in_space = (4 * weights.space_plaquette + 2 * weights.time_plaquette) / 6;
  const double in_time = weights.time_plaquette * std::pow(time_link_speed(gauge), 2);
  return gauge.beta * std::sqrt((3 * in_space * in_space + in_time * in_time) / 4);
}

// The variance of ΔH sums ω⁴ over the modes. The line speed enters a third of them, with a mean cos⁴ of 3/8.
double stiff_length(const HmcSettings& settings) {
  return settings.length * std::pow(1 + std::pow(settings.line_speed, 4) / 8, 0.25);
}

bool is_omf2(const SplittingScheme& scheme) { return scheme.order == 2 && scheme.drifts.size() == 2; }

// Each force comes once more, at the start.
ForceCounts count_forces(const HmcSettings& settings, Steps steps) {
  const Integrator& integrator = settings.integrator;
  const double forces = steps.outer * integrator.outer.forces();
  if (settings.quark.kappa == 0) return {forces + 1, 0};
  ForceCounts counts;
  for (const int scale : settings.scales_of_terms()) counts.quark += forces * steps_per_step(settings, scale) + 1;
  counts.gauge = steps.outer * innermost_drifts(settings) * steps.gauge * gauge_scheme(settings, steps).forces() + 1;
  if (const Stout& stout = settings.quark.stout; stout.steps > 0) {
    // By their matrix products. The clover force no longer shares those of the gauge force, which costs one more.
    const double each = 1 + stout.steps * (stout.is_spatial ? 0.8 : 1.5);
    counts.smearing = each * (forces * steps_per_step(settings, std::ranges::max(settings.scales_of_terms())) + 1);
  }
  return counts;
}

ErrorModel::ErrorModel(HmcSettings settings, const Extents& extents, double quark_error)
    : settings_(std::move(settings)), volume_(extents.volume()), quark_error_(quark_error) {}

ErrorModel::ErrorModel(HmcSettings settings, const Extents& extents, std::span<const TrajectoryRecord> records)
    : ErrorModel(std::move(settings), extents, kSmoothQuarks) {
  if (records.empty()) return;
  // In equilibrium the rejection rate equals ⟨tanh(|ΔH| / 2)⟩, which scatters far less than a count of rejections.
  double low = 1e-9;
  double high = 1e9;
  while (high > 1.001 * low) {
    quark_error_ = std::sqrt(low * high);
    double excess = 0;
    for (const TrajectoryRecord& record : records) {
      excess += rejection(Steps::of(record, settings_.integrator.gauge_steps)) -
                std::tanh(std::min(std::abs(record.delta_h), 6.0) / 2);
    }
    (excess > 0 ? high : low) = quark_error_;
  }
}

ErrorModel ErrorModel::moved_to(const Extents& extents) const {
  ErrorModel moved = *this;
  moved.volume_ = extents.volume();
  return moved;
}

double ErrorModel::rejection(Steps steps) const {
  const Integrator& integrator = settings_.integrator;
  const double step = stiff_length(settings_) / steps.outer;
  double gauge_part = 0;
  if (settings_.quark.kappa != 0) {
    const SplittingScheme& scheme = gauge_scheme(settings_, steps);
    const double phase2 =
        gauge_stiffness(settings_.gauge) * std::pow(step / (innermost_drifts(settings_) * steps.gauge), 2);
    if (is_omf2(scheme)) gauge_part = kGaugeErrorOfOmf2 * phase2;
    if (!scheme.displacements.empty()) gauge_part = kGaugeErrorOfGradients * phase2 * phase2;
    // G gives way if the data show less than it alone would cause.
    gauge_part *= std::min(1.0, 2 * quark_error_ / kSmoothQuarks);
  }
  const double quark_part = quark_error_ * std::pow(step, integrator.outer.order);
  return std::erf(std::hypot(quark_part, gauge_part) * std::sqrt(volume_ / 8));
}

}  // namespace fugacity
