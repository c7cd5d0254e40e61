#include "host/analysis/thermodynamics/evaluation/integral_method.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/thermodynamics/evaluation/critical_beta.hpp"
#include "host/analysis/thermodynamics/evaluation/line_doubts.hpp"
#include "host/support/interruption.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

/// Computes the results of one line on any surface, and makes their errors from many surfaces.
class LineEvaluation {
 public:
  LineEvaluation(const PairedLine& line, const ThermodynamicOptions& options, const FittedValue& critical_beta)
      : line_(line), options_(options), results_{line.name}, inputs_(line, options, results_.notes) {
    for (const auto& [hot, cold] : line.pairs) {
      ThermodynamicPoint& point = results_.points.emplace_back();
      point.couplings = hot->parameters;
      point.cold_extents = cold->parameters.extents;
    }
    integrands_.resize(line.pairs.size());
    if (inputs_.scale) {
      results_.scale = inputs_.scale->kind();
      results_.mev_per_unit = inputs_.scale->mev_per_unit();
    }
    choose_critical_beta(critical_beta);
    for (const DensitySeries& series : inputs_.series) {
      const std::vector<ThermodynamicState<SampledValue>> blank(line.pairs.size());
      for (const double mu : line.pairs[0].hot->mus)
        results_.curves.push_back({series.charge_ratio, false, 3 * mu, blank});
      for (const double ratio : options.isentropes)
        results_.curves.push_back({series.charge_ratio, true, ratio, blank});
    }
  }

  ThermodynamicLine results() && {
    evaluate({}, [](SampledValue& result, double value) { result.estimate.value = value; });
    for (int sample = 1; sample <= options_.samples; ++sample) {
      throw_if_interrupted();
      evaluate({.sample = sample}, [](SampledValue& result, double value) { result.samples.push_back(value); });
    }
    add_spreads();
    evaluate({}, [](SampledValue& result, double /*value*/) { complete_errors(result); });
    add_remarks();
    results_.notes.add(
        doubts_about_line(line_, inputs_, results_, transformed(integrands_, &SampledValue::estimate), options_));
    return std::move(results_);
  }

 private:
  using Recorder = std::function<void(SampledValue& result, double value)>;

  void choose_critical_beta(const FittedValue& beta) {
    results_.critical_beta = beta;
    critical_betas_ = draw_samples({{beta.estimate.value}, {{beta.estimate.error.value_or(0)}}}, *line_.pairs[0].hot,
                                   "transition", options_.samples);
    if (!inputs_.scale) return;
    const bool is_in_tpc = inputs_.scale->is_in_tpc();
    for (ThermodynamicPoint& point : results_.points) point.t_over_tpc.remark = is_in_tpc ? Remark() : beta.remark;
    const auto question = [&](bool is_idle, const char* option, const char* unit) {
      results_.notes.add(remark_if(is_idle, Code::idle_option, setting_name(option),
                                   fmt::format("the scale {} gives {}", name_of(inputs_.scale->kind()), unit)));
    };
    question(is_in_tpc && options_.critical_beta(line_.time_extent()), "critical-beta", "T/T_pc itself");
    question(!is_in_tpc && options_.tpc_mev, "tpc-mev", "T in MeV itself");
  }

  [[nodiscard]] std::size_t series_of(const DensityCurve& curve) const {
    return std::ranges::find(inputs_.series, curve.charge_ratio, &DensitySeries::charge_ratio) - inputs_.series.begin();
  }

  /// Calls `record` for every result, with its value on the surface of this variant.
  void evaluate(const SurfaceVariant& variant, const Recorder& record) {
    const PressureSurface surface(inputs_, variant);
    const auto record_state = [&](ThermodynamicState<SampledValue>& results, const ThermodynamicState<double>& state) {
      for (std::size_t k = 0; k < ThermodynamicState<double>::kMembers.size(); ++k)
        record(results.*ThermodynamicState<SampledValue>::kMembers.at(k),
               state.*ThermodynamicState<double>::kMembers.at(k));
    };
    const bool is_in_tpc = inputs_.scale && inputs_.scale->is_in_tpc();
    const double log_tpc = is_in_tpc ? 0 : surface.log_temperature(critical_betas_[variant.sample][0]).value;
    for (std::size_t i = 0; i < inputs_.betas.size(); ++i) {
      const double beta = inputs_.betas[i];
      const Jet scale = surface.log_temperature(beta);
      ThermodynamicPoint& point = results_.points[i];
      record(point.temperature, std::exp(scale.value));
      record(point.t_over_tpc, std::exp(scale.value - log_tpc));
      record(point.beta_function, 1 / scale.slope);
      record(integrands_[i], surface.pressure(beta).slope);
      record_state(point, surface.isotherm(beta).at(0));
      std::vector<Isotherm> isotherms;
      for (std::size_t series = 0; series < inputs_.series.size(); ++series)
        isotherms.push_back(surface.isotherm(beta, series));
      for (DensityCurve& curve : results_.curves) {
        const Isotherm& own = isotherms[series_of(curve)];
        record_state(curve.states[i],
                     own.at(curve.is_isentrope ? own.mu_of_isentrope(curve.constant) : curve.constant));
      }
    }
  }

  /// Each part of the systematic error is the largest change among its variants of the surface.
  void add_spreads() {
    const auto vary = [&](double SampledValue::*spread, const SurfaceVariant& variant) {
      evaluate(variant, [&](SampledValue& result, double value) {
        result.*spread = std::fmax(result.*spread, std::abs(value - result.estimate.value));
      });
    };
    for (const Interpolation rule : {Interpolation::parabolas, Interpolation::limited})
      vary(&SampledValue::by_interpolation, {.of_data = rule});
    vary(&SampledValue::by_start, {.added_pressure = error_of_start(inputs_, options_)});
    vary(&SampledValue::by_beta_function, {.of_couplings = Interpolation::parabolas});
    for (int form = 1; form < TemperatureScale::kForms; ++form)
      vary(&SampledValue::by_beta_function, {.scale_form = form});
  }

  /// Gives each quantity its shortfall and remarks. c_s² = s / c_v means nothing unless both are resolved.
  static void mark_state(ThermodynamicState<SampledValue>& state, int shortfall, bool is_truncated) {
    for (const auto member : ThermodynamicState<SampledValue>::kMembers) {
      if (!(state.*member).exists()) continue;
      (state.*member).estimate.shortfall = shortfall;
      (state.*member).remark = joined_remarks(
          {remark_if(is_truncated, Code::truncation), remark_if(!(state.*member).estimate.error, Code::no_error)});
    }
    SampledValue& sound = state.sound_speed_squared;
    const bool is_resolved = state.entropy.total().is_resolved(3) && sound.total().is_resolved(2);
    if (sound.exists() && !(is_resolved && sound.estimate.value > 0 && sound.estimate.value < 1))
      sound.remark.add(Diagnostic(Code::undetermined_sound));
  }

  /// A short chain marks its own point, and all to which the integral carries it.
  void add_remarks() {
    const PressureSurface surface(inputs_);
    int shortfall = 0;
    for (std::size_t i = 0; i < line_.pairs.size(); ++i) {
      const auto& [hot, cold] = line_.pairs[i];
      shortfall = std::max({shortfall, hot->slopes.shortfall, cold->slopes.shortfall});
      mark_state(results_.points[i], shortfall, false);
      for (DensityCurve& curve : results_.curves) {
        const Isotherm isotherm = surface.isotherm(inputs_.betas[i], series_of(curve));
        mark_state(curve.states[i], std::max(shortfall, coefficient_of(*hot, "c2").shortfall),
                   isotherm.is_truncated(curve.states[i].mu_baryon.estimate.value));
      }
    }
  }

  const PairedLine& line_;
  const ThermodynamicOptions& options_;
  ThermodynamicLine results_;
  LineInputs inputs_;
  std::vector<std::vector<double>> critical_betas_;  ///< [sample][0]
  std::vector<SampledValue> integrands_;             ///< d(p / T⁴)/dβ at each pair.
};

}  // namespace

void check_against_lines(const ThermodynamicOptions& options, std::span<const PairedLine> lines) {
  if (options.start && lines.size() > 1) {
    throw InputError(fmt::format("{} holds for one line, but the ensembles form {}; give one at a time",
                                 setting_name("start-pressure"), lines.size()));
  }
  for (const PairedLine& line : lines) {
    if (options.critical_betas.contains(ThermodynamicOptions::kAnyTimeExtent) &&
        line.time_extent() != lines[0].time_extent()) {
      throw InputError(fmt::format("{} needs NT=BETA for each N_t, since the lines have N_t = {} and {}",
                                   setting_name("critical-beta"), lines[0].time_extent(), line.time_extent()));
    }
    if (const std::optional<double> beta = options.critical_beta(line.time_extent()); beta && !line.spans(*beta)) {
      throw InputError(fmt::format("{} puts the transition at beta = {}, but the line {} goes from {} to {}",
                                   setting_name("critical-beta"), *beta, line.name, line.pairs.front().beta(),
                                   line.pairs.back().beta()));
    }
  }
  for (const auto& [time_extent, beta] : options.critical_betas) {
    warn(remark_if(time_extent != ThermodynamicOptions::kAnyTimeExtent &&
                       std::ranges::count(lines, time_extent, &PairedLine::time_extent) == 0,
                   Code::idle_option, fmt::format("{} {}={}", setting_name("critical-beta"), time_extent, beta),
                   "no line has this N_t"));
  }
}

Thermodynamics integral_method(std::span<const EnsembleResult> results, const ThermodynamicOptions& options,
                               std::span<const Transition> transitions) {
  options.check();
  Thermodynamics found;
  const std::vector<PairedLine> lines = pair_into_lines(results, found.notes);
  check_against_lines(options, lines);
  for (const PairedLine& line : lines)
    found.lines.push_back(LineEvaluation(line, options, critical_beta_of(line, options, transitions)).results());
  return found;
}

}  // namespace fugacity
