#include "host/analysis/thermodynamics/integral_method.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/thermodynamics/line_doubts.hpp"
#include "host/support/interruption.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

/// The β of the transition on this line: the user's, or else that of a sound peak in a scan of its hot ensembles.
/// Without quarks Re L jumps between the centre sectors, so its susceptibility does not mark the transition.
Estimate critical_beta_of(const PairedLine& line, const ThermodynamicOptions& options,
                          std::span<const Transition> transitions) {
  if (const auto given = options.critical_betas.find(line.time_extent()); given != options.critical_betas.end())
    return {given->second, 0.0};
  for (const Transition& peak : transitions) {
    const auto is_in_scan = [&](const EnsemblePair& pair) {
      return pair.hot->parameters.quark.kappa > 0 && std::ranges::count(peak.ensembles, pair.hot) > 0;
    };
    const bool is_inside =
        line.pairs.front().beta() <= peak.position.value && peak.position.value <= line.pairs.back().beta();
    if (peak.coupling == ScannedCoupling::beta && peak.remark.empty() && is_inside &&
        std::ranges::all_of(line.pairs, is_in_scan))
      return peak.position;
  }
  return {kUndefined, 0.0};
}

/// Computes the results of one line on any surface, and makes their errors from many surfaces.
class LineEvaluation {
 public:
  LineEvaluation(const PairedLine& line, const ThermodynamicOptions& options, const Estimate& critical_beta)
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
    const PressureSurface central(inputs_);
    add_spreads(options_.start ? options_.start->second : neglected_pressure(central, inputs_.betas[0]));
    evaluate({}, [](SampledValue& result, double /*value*/) { complete_errors(result); });
    add_remarks(central);
    results_.notes.add(doubts_about_line(line_, central, results_, transformed(integrands_, &SampledValue::estimate),
                                         options_.start.has_value()));
    return std::move(results_);
  }

 private:
  using Recorder = std::function<void(SampledValue& result, double value)>;

  void choose_critical_beta(Estimate beta) {
    if (beta.value < inputs_.betas.front() || beta.value > inputs_.betas.back()) {
      throw InputError(fmt::format("{} puts the transition at beta = {}, but the line {} goes from {} to {}",
                                   setting_name("critical-beta"), beta.value, line_.name, inputs_.betas.front(),
                                   inputs_.betas.back()));
    }
    critical_betas_ =
        draw_samples({{beta.value}, {{beta.error.value_or(0)}}}, *line_.pairs[0].hot, "transition", options_.samples);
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

  /// Each spread is the largest change among its variants.
  void add_spreads(double start_error) {
    const auto vary = [&](double SampledValue::*spread, const SurfaceVariant& variant) {
      evaluate(variant, [&](SampledValue& result, double value) {
        result.*spread = std::fmax(result.*spread, std::abs(value - result.estimate.value));
      });
    };
    for (const Interpolation rule : {Interpolation::parabolas, Interpolation::limited})
      vary(&SampledValue::by_interpolation, {.of_data = rule});
    vary(&SampledValue::by_start, {.added_pressure = start_error});
    vary(&SampledValue::by_beta_function, {.of_couplings = Interpolation::parabolas});
    for (int form = 1; form < TemperatureScale::kForms; ++form)
      vary(&SampledValue::by_beta_function, {.scale_form = form});
  }

  /// c_s² = s / c_v means nothing where s or c_v is not resolved, which its error then shows.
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
  void add_remarks(const PressureSurface& surface) {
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

Thermodynamics integral_method(std::span<const EnsembleResult> results, const ThermodynamicOptions& options,
                               std::span<const Transition> transitions) {
  options.check();
  Thermodynamics found;
  const std::vector<PairedLine> lines = pair_into_lines(results, found.notes);
  if (options.start && lines.size() > 1) {
    throw InputError(fmt::format("{} holds for one line, but the ensembles form {}; give one at a time",
                                 setting_name("start-pressure"), lines.size()));
  }
  for (const PairedLine& line : lines)
    found.lines.push_back(LineEvaluation(line, options, critical_beta_of(line, options, transitions)).results());
  return found;
}

}  // namespace fugacity
