#include "host/campaign/planning/balancing.hpp"

#include <fmt/format.h>

#include "host/campaign/generation.hpp"
#include "host/campaign/planning/cards.hpp"
#include "host/io/atomic_file.hpp"
#include "host/parallel/ranks.hpp"
#include "host/support/terminal.hpp"

namespace fugacity {
namespace {

/// A run must be this many times the size of its pilot.
constexpr double kWorthAPilot = 8;
/// The best speed of the Polyakov lines in a trajectory. docs/generating.md has the measurements.
constexpr double kBestLineSpeed = 2;

bool is_long(const Settings& settings) {
  const Extents extents = settings.lattice.value_or(Extents{});
  const double trajectories = 1.0 * settings.chains * (1.0 * settings.thermalize + settings.trajectories.value_or(0));
  return settings.target_error ||
         trajectories * extents.volume() >= kWorthAPilot * Pilot::size(extents, settings.hmc().gauge.anisotropy);
}

bool leaves_spacing_open(const Settings& settings) {
  return !settings.pinned.contains("save-every") && settings.save_every == Settings{}.save_every;
}

/// Another shard may store its choice at any moment. In this order it is either taken over, or made again.
Freedom freedom_now(EnsembleDirectory& ensemble) {
  const Freedom freedom = freedom_of(ensemble);
  adopt_balance(ensemble);
  return freedom;
}

/// What the prices of a GPU depend on, as numbers that ranks can add up. All are zero for a CPU.
using CardNumbers = std::array<double, 5>;

CardNumbers numbers_of(const Device& device) {
  const GpuTraits gpu = priced_gpu(device).value_or(GpuTraits{});
  return {1.0 * gpu.capability, 1.0 * gpu.multiprocessors, gpu.cache_bytes, gpu.clock_hertz, gpu.memory_bandwidth};
}

std::optional<GpuTraits> gpu_with(const CardNumbers& numbers) {
  const auto [capability, multiprocessors, cache, clock, bandwidth] = numbers;
  if (multiprocessors == 0) return std::nullopt;
  return GpuTraits{"", static_cast<int>(capability), static_cast<int>(multiprocessors), cache, clock, bandwidth};
}

/// The model of a pilot as numbers that ranks can add up. All are zero if there is none.
struct PilotSummary {
  double coefficients = 0;
  Workload trajectory;
  SolveCosts solves;
  std::array<VarianceShares, 2> shares{{{0, 0, {}}, {0, 0, {}}}};
  CardNumbers card{};
};

/// Runs the ensemble's pilot into `summary`. Returns false after a request to stop.
bool fly(const EnsembleDirectory& ensemble, const Device& device, PilotSummary& summary) {
  try {
    Pilot pilot(ensemble.continued_settings(), device, Pilot::Aim::variances);
    const std::vector<Measurement> measurements = pilot.measure(balance_request(ensemble.settings.traces));
    if (std::ssize(measurements) < Pilot::kConfigurations) return false;
    const std::vector<VarianceShares> shares = pilot_variances(
        measurements, pilot.history(), variance_extents(ensemble.settings, measurements.front().extents));
    summary = {static_cast<double>(shares.size()), pilot.workload().per_trajectory, pilot.solve_costs()};
    std::ranges::copy(shares, summary.shares.begin());
  } catch (const DeviceError&) {
    throw;
  } catch (const ComputationError& error) {
    warn({Code::failed_pilot, ensemble.path, error.what()});
  }
  return true;
}

}  // namespace

void adopt_balance(EnsembleDirectory& ensemble) {
  const std::optional<Settings> stored = ensemble.stored_settings();
  if (!stored) return;
  if (leaves_spacing_open(ensemble.settings)) ensemble.settings.save_every = stored->save_every;
  TraceRequest& traces = ensemble.settings.traces;
  const TraceRequest& before = stored->traces;
  if (traces.dilution != "auto" || traces.dilution_rest || !before.dilution.starts_with("probe") ||
      !before.dilution_rest)
    return;
  traces.dilution = before.dilution;
  traces.dilution_rest = before.dilution_rest;
  if (traces.noise || traces.noise_rest) return;
  traces.noise_rest = before.noise_rest;
  if (traces.order > before.order && traces.noise_rest < traces.order / 2) traces.noise_rest = traces.order / 2;
}

void choose_line_speed(EnsembleDirectory& ensemble) {
  Settings& settings = ensemble.settings;
  const Extents extents = settings.lattice.value_or(Extents{});
  const bool is_hot = extents[kTime] < std::min({extents[0], extents[1], extents[2]});
  if (is_hot && is_long(settings) && !settings.line_speed && !settings.steps && settings.heat_bath == 0 &&
      !ensemble.stored_settings())
    settings.line_speed = kBestLineSpeed;
}

Freedom freedom_of(const EnsembleDirectory& ensemble) {
  const Settings& settings = ensemble.settings;
  const TraceRequest& traces = settings.traces;
  const bool is_default = traces.dilution == "auto" && !traces.dilution_rest && !traces.noise && !traces.noise_rest &&
                          !traces.tolerance && traces.order >= 2;
  if (!is_default || !is_long(settings)) return {};
  // Only `run` names its ensembles.
  const std::optional<Settings> stored = ensemble.stored_settings();
  return {.spacing = !stored && leaves_spacing_open(settings), .noise = !stored || !stored->name};
}

bool balance_ensembles(std::span<EnsembleDirectory> ensembles, Shard shard, const Team& team) {
  std::vector<EnsembleDirectory*> open;
  std::string work;
  for (const ChainTask& task : chain_tasks(ensembles, shard)) {
    EnsembleDirectory* const ensemble = &ensembles[task.ensemble - ensembles.data()];
    if ((!open.empty() && open.back() == ensemble) || !freedom_now(*ensemble).noise) continue;
    open.push_back(ensemble);
    work += ensemble->path.filename().string() + ";";
  }
  ranks::require_same(work);
  if (open.empty()) return true;

  if (ranks::rank() == 0) notify(fmt::format("Running {} pilot(s) on a small lattice", open.size()));
  std::vector<PilotSummary> summaries(open.size());
  const bool finished =
      team.with_cpu_workers(open.size()).share_out(open.size(), [&](const Worker& worker, std::size_t i) {
        const bool has_flown = fly(*open[i], worker.device, summaries[i]);
        // Which of a rank's cards takes a pilot is a matter of timing, so its first one gives the prices.
        summaries[i].card = numbers_of(team.local_workers().front().device);
        return has_flown;
      });
  ranks::sum({reinterpret_cast<double*>(summaries.data()), summaries.size() * sizeof(PilotSummary) / sizeof(double)});

  for (std::size_t i = 0; i < open.size(); ++i) {
    const auto& [coefficients, trajectory, solves, shares, card] = summaries[i];
    const Freedom freedom = freedom_now(*open[i]);
    if (coefficients == 0 || !freedom.noise) continue;
    Settings& settings = open[i]->settings;
    settings = balanced(
        settings, freedom,
        {trajectory, solves, {shares.begin(), shares.begin() + static_cast<int>(coefficients)}, gpu_with(card)});
    if (ranks::rank() != 0) continue;
    ensure_writable_directory(open[i]->path);
    open[i]->store_settings(Scope::run);
    notify(fmt::format("{} is measured every {} trajectories: {}", open[i]->path.string(), settings.save_every,
                       settings.trace_plan(settings.lattice.value_or(Extents{})).describe()));
  }
  return finished;
}

}  // namespace fugacity
