#include "host/regress/recompute.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/io/gauge/gauge_file.hpp"
#include "host/model/by_flavour.hpp"
#include "host/noise/replicas.hpp"
#include "host/support/stopwatch.hpp"

namespace fugacity {
namespace {

NamedValues trace_values(Engine& engine, const Settings& settings) {
  const GaugeObservables gauge = engine.observables();
  NamedValues values{{"plaquette", gauge.plaquette},
                     {"rectangle", gauge.rectangle},
                     {"Re polyakov", gauge.polyakov.real()},
                     {"Im polyakov", gauge.polyakov.imag()}};
  const QuarkAction quark = settings.quark_action();
  for (const Flavour flavour : quark.measured_flavours()) {
    const TracePlan plan = settings.trace_plan(engine.extents()).for_flavour(quark, flavour);
    std::vector<Tier> tiers = empty_tiers(plan);
    const auto evaluate = [&](std::span<const Source> sources, int order, const SolverSettings& solver) {
      return engine.quarks(quark.of(flavour), order, static_cast<int>(sources.size()))->traces(sources, order, solver);
    };
    add_replicas(plan, settings.seed, 0, evaluate, tiers);
    int n = 0;
    for (const Estimate& trace : mean_traces(tiers)) {
      ++n;
      values.emplace_back(fmt::format("{}D_{}{}", n % 2 == 1 ? "Im " : "", n, suffix_of(flavour)), trace.value);
    }
  }
  return values;
}

NamedValues chain_values(Engine& engine, const Settings& settings) {
  NamedValues values;
  // A reference must not depend on what a release would choose.
  HmcSettings hmc = settings.hmc();
  hmc.automatic = {};
  Chain chain(engine, hmc, {});
  for (int n = 1; n <= settings.thermalize + settings.trajectories.value_or(0); ++n) {
    chain.advance();
    const TrajectoryRecord& record = chain.state().history.back();
    values.emplace_back(fmt::format("dH {}", n), record.delta_h);
    values.emplace_back(fmt::format("plaquette {}", n), record.gauge.plaquette);
    values.emplace_back(fmt::format("Re polyakov {}", n), record.gauge.polyakov.real());
  }
  return values;
}

}  // namespace

NamedValues recompute(const Reference& reference, const Device& device) {
  Settings settings = with_assignments({}, reference.settings);
  const GaugeField field = read_gauge_file(reference.field, settings.lattice).field;
  settings.lattice = field.extents;
  const auto engine = make_engine(device, field.extents);
  engine->load(field);
  return settings.trajectories ? chain_values(*engine, settings) : trace_values(*engine, settings);
}

double default_tolerance(const Assignments& settings) { return settings.contains("trajectories") ? 1e-6 : 1e-7; }

bool CheckResult::passed() const { return error.empty() && std::ranges::all_of(deviations, &Deviation::passed); }

CheckResult check_reference(const Reference& reference, const Device& device) {
  const Stopwatch watch;
  CheckResult result{reference.name, device.describe(), reference.tolerance, 0, {}, ""};
  try {
    const NamedValues values = recompute(reference, device);
    const std::map<std::string, double> computed(values.begin(), values.end());
    for (const auto& [quantity, stored] : reference.values) {
      if (!computed.contains(quantity)) throw ComputationError(fmt::format("these settings give no '{}'", quantity));
      const double size = std::abs(computed.at(quantity) - stored) / std::max(1.0, std::abs(stored));
      result.deviations.push_back({quantity, stored, computed.at(quantity), size, size <= reference.tolerance});
    }
  } catch (const std::runtime_error& error) {
    result.error = error.what();
  }
  result.seconds = watch.seconds();
  return result;
}

}  // namespace fugacity
