// The scans of measured ensembles.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cuda/api/setting_names.hpp"
#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/limits/constant_physics.hpp"
#include "host/analysis/limits/quantities.hpp"
#include "host/analysis/limits/scan_sources.hpp"
#include "host/model/gauge_actions.hpp"

namespace fugacity {
namespace {

/// The bare couplings, the tadpole factor and c_SW change along a line, so the name has only their kinds.
ScanAction scan_action_of(const Couplings& couplings) {
  const QuarkAction sea = couplings.sea.value_or(couplings.quark);
  const QuarkAction& quark = couplings.quark;
  ScanAction action{gauge_action_phrase(couplings.c1), couplings.c1, sea.kappa > 0 ? sea.dynamical_flavours() : 0,
                    quark.kappa > 0 || sea.kappa > 0};
  std::string& name = action.name;
  if (couplings.tadpole != 1) name += " with a tadpole factor";
  name += sea.kappa == 0 ? ", quenched"
                         : fmt::format(", N_f = {}{}", sea.flavours, sea.dynamical_strange() > 0 ? "+1" : "");
  if (quark.kappa > 0) {
    const bool is_mean_field = couplings.beta && std::abs(quark.csw - mean_field_csw(*couplings.beta)) < kRoundedClover;
    name += quark.csw == 0 ? ", c_SW = 0" : is_mean_field ? ", mean-field c_SW" : ", own c_SW";
    action.may_be_tuned = quark.csw != 0 && !is_mean_field;
    if (const Stout& stout = quark.stout; stout.steps > 0)
      name += fmt::format(", stout {} x {}{}", stout.steps, stout.rho, stout.is_spatial ? " in space" : "");
    if (couplings.sea) name += ", valence quarks";
  }
  if (couplings.is_anisotropic()) {
    name += ", anisotropic";
    action.anisotropy = spacing_ratio(couplings);
  }
  return action;
}

struct KnownTemperature {
  TemperatureUnit unit;
  FittedValue value;
};

std::optional<KnownTemperature> temperature_for_limits(const EnsembleResult& result) {
  const Temperatures& own = result.temperatures;
  if (own.on_axis.exists()) return {{TemperatureUnit::mev, own.on_axis}};
  if (result.tabulated) return {{TemperatureUnit::tpc, {result.tabulated->t_over_tpc}}};
  if (own.over_tpc.exists()) return {{TemperatureUnit::tpc, own.over_tpc}};
  return std::nullopt;
}

class ScanCollector {
 public:
  ScanCollector(std::span<const EnsembleResult> results, std::span<const ThermodynamicLine> lines) : results_(results) {
    const auto has_mev = [](const EnsembleResult& result) { return result.temperatures.on_axis.exists(); };
    const auto has_only_mev = [](const ThermodynamicLine& line) {
      return std::isfinite(line.mev_per_unit) && !line.points.empty() && !line.points.front().t_over_tpc.exists();
    };
    lines_take_mev_ = std::ranges::any_of(results, has_mev) || std::ranges::any_of(lines, has_only_mev);
  }

  void add(const EnsembleResult& result) {
    const Couplings& couplings = result.parameters;
    if (result.coefficients.empty()) return;
    if (couplings.quark.imaginary_mu != 0) return leave_out(couplings, "its mu is imaginary");
    const std::optional<KnownTemperature> temperature = temperature_for_limits(result);
    if (!temperature) return is_cold(couplings) ? void() : leave_out_without_temperature(couplings);
    LatticeScan& scan = scan_for(couplings, &result, *temperature);
    Remark doubts = temperature->value.remark;
    for (const Diagnostic& note : result.notes.all()) {
      if (note.severity() == Severity::doubt && note.taints_topic(Topic::traces)) doubts.add(note);
    }
    const auto add_value = [&](const std::string& name, const Estimate& value, const Remark& remark) {
      scan.series[name].points.push_back({temperature->value.total(), {value, 0, remark}});
    };
    for (const CoefficientResult& own : result.coefficients) {
      if (!result.is_supplement && own.coefficient.kind != CoefficientKind::flavour)
        add_value(own.coefficient.name, own.estimate, doubts);
    }
    const std::string suffix = couplings.quark.is_strange_quenched ? kQuenchedStrangeSuffix : "";
    for (const auto& [powers, value] : result.fluctuations.by_charge)
      add_value(susceptibility_name(powers) + suffix, value, doubts);
    for (const auto& [name, value, flags] : result.fluctuations.ratios)
      add_value(name + suffix, value, joined_remarks({doubts, remark_if(!flags.empty(), Code::unresolved)}));
  }

  void add(const ThermodynamicLine& line) {
    using State = ThermodynamicState<SampledValue>;
    Remark doubts;
    for (const Diagnostic& note : line.notes.all()) {
      if (note.severity() == Severity::doubt) doubts.add(note);
    }
    for (const ThermodynamicPoint& point : line.points) {
      KnownTemperature temperature{TemperatureUnit::tpc, point.t_over_tpc};
      if (std::isfinite(line.mev_per_unit) && lines_take_mev_)
        temperature = {TemperatureUnit::mev, product_of(line.mev_per_unit, {{point.temperature, 1}})};
      if (!temperature.value.exists()) {
        leave_out_without_temperature(point.couplings);
        continue;
      }
      const auto hot = std::ranges::find_if(
          results_, [&](const EnsembleResult& result) { return same_ensemble(result.parameters, point.couplings); });
      LatticeScan& scan = scan_for(point.couplings, hot == results_.end() ? nullptr : &*hot, temperature);
      for (const auto& [name, member] : {std::pair{"pressure", &State::pressure},
                                         {"trace_anomaly", &State::trace_anomaly},
                                         {"energy", &State::energy},
                                         {"entropy", &State::entropy},
                                         {"sound_speed_squared", &State::sound_speed_squared}}) {
        const SampledValue& value = point.*member;
        scan.series[name].is_correlated = true;
        scan.series[name].points.push_back(
            {temperature.value.total(),
             {value.estimate, value.systematic, joined_remarks({doubts, value.remark, temperature.value.remark})}});
      }
    }
  }

  LatticeScans finish(const std::optional<ColdLattices>& cold) {
    check_constant_physics(scans_.all, couplings_, cold);
    scans_.notes.add(drop_unequal_quenched_strange(scans_.all, couplings_));
    return std::move(scans_);
  }

 private:
  /// `ensemble` has these couplings, or is null.
  LatticeScan& scan_for(const Couplings& couplings, const EnsembleResult* ensemble,
                        const KnownTemperature& temperature) {
    const std::string line = ensemble != nullptr && ensemble->tabulated ? ensemble->tabulated->line : "";
    LatticeScan& scan = scans_.like({couplings.extents, scan_action_of(couplings), line, temperature.unit});
    scans_.notes.add(remark_if(!temperature.value.estimate.error, Code::exact_temperatures));
    couplings_.resize(scans_.all.size());
    couplings_[&scan - scans_.all.data()].push_back(couplings);
    return scan;
  }

  void leave_out(const Couplings& couplings, const std::string& reason) {
    scans_.notes.add({Code::left_out_of_limits, "an ensemble on " + couplings.extents.to_string(), reason});
  }

  void leave_out_without_temperature(const Couplings& couplings) {
    leave_out(couplings, fmt::format("it has no temperature; give {}, or cold ensembles and {}",
                                     setting_name("temperatures"), setting_name("mev")));
  }

  std::span<const EnsembleResult> results_;
  bool lines_take_mev_ = false;  ///< All lines take one unit, so that they can share a limit.
  LatticeScans scans_;
  std::vector<std::vector<Couplings>> couplings_;  ///< Those of each scan's ensembles.
};

}  // namespace

std::string gauge_action_phrase(double c1) {
  const std::optional<GaugeActionKind> kind = gauge_action_with(c1);
  return kind ? fmt::format("{} gluons", name_of(*kind)) : fmt::format("gluons with c1 = {:.6g}", c1);
}

LatticeScans scans_of(std::span<const EnsembleResult> results, const std::optional<ColdLattices>& cold,
                      std::span<const ThermodynamicLine> lines) {
  ScanCollector collector(results, lines);
  for (const EnsembleResult& result : results) collector.add(result);
  for (const ThermodynamicLine& line : lines) collector.add(line);
  return collector.finish(cold);
}

}  // namespace fugacity
