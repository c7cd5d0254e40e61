#include "host/campaign/generation.hpp"

#include <fmt/ranges.h>

#include <chrono>
#include <cmath>
#include <map>

#include "cuda/api/cache_sizing.hpp"
#include "cuda/api/memory_needs.hpp"
#include "cuda/api/setting_names.hpp"
#include "host/campaign/chain_identity.hpp"
#include "host/io/atomic_file.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/model/tolerances.hpp"
#include "host/parallel/file_traffic.hpp"
#include "host/parallel/progress.hpp"
#include "host/parallel/ranks.hpp"
#include "host/parallel/stop.hpp"
#include "host/support/limits.hpp"

namespace fugacity {
namespace {

using Clock = std::chrono::steady_clock;

/// The most work that a kill can cost, besides the trajectory under way.
constexpr std::chrono::seconds kCheckpointInterval{30};

std::string describe(const ChainTask& task) {
  return fmt::format("chain {} of {}", task.chain, task.ensemble->path.string());
}

/// Puts the chain's current links into the engine.
Chain start_or_resume(const ChainTask& task, Engine& engine) {
  const Settings settings = task.ensemble->continued_settings();
  FoundCheckpoint found = find_checkpoint(task.ensemble->checkpoint(task.chain));
  if (found.checkpoint) {
    check_stored_chain(*task.ensemble, task.chain, found.checkpoint->state);
    if (!found.damage.empty()) {
      warn({Code::older_checkpoint, found.damage});
      set_aside_checkpoint(task.ensemble->checkpoint(task.chain));
    }
    engine.load(found.checkpoint->field);
    return {engine, settings.hmc(), std::move(found.checkpoint->state)};
  }
  if (settings.starts_from_file()) {
    const GaugeFile start = read_gauge_file(settings.start, settings.lattice);
    engine.load(start.field);
    return {engine,
            settings.hmc(),
            {chain_id(settings, task.chain, start.checksum),
             {},
             {start.checksum, start.position.value_or(ChainPosition{}).chain_id}}};
  }
  Chain chain(engine, settings.hmc(), {chain_id(settings, task.chain, 0), {}});
  if (settings.start == name_of(ChainStart::hot))
    engine.randomize({settings.seed, chain.state().id, Purpose::hot_start});
  chain.warm_up();
  return chain;
}

/// A chain that is computed again on another device takes another course. Its old fields get names that searches pass
/// over.
void set_aside_unless_same(const std::filesystem::path& file, const GaugeObservables& gauge) {
  constexpr double kRounding = 1e-12;
  if (!exists(file)) return;
  std::string fault = "holds other links";
  try {
    if (std::abs(read_gauge_header(file).plaquette.value_or(0) - gauge.plaquette) < kRounding) return;
  } catch (const InputError&) {
    fault = "is damaged";
  }
  std::string name = file.native() + ".old";
  for (int count = 2; std::filesystem::exists(name); ++count) name = fmt::format("{}.{}.old", file.native(), count);
  std::filesystem::rename(file, name);
  warn({Code::field_kept_aside, file, fault, name});
}

void save_field(const ChainTask& task, const ChainState& state, GaugeField field, int trajectory) {
  const HmcSettings hmc = task.ensemble->settings.hmc();
  const std::filesystem::path file = task.ensemble->field(task.chain, trajectory);
  for (const std::string& old : {file.native(), file.native() + ".gz"})
    set_aside_unless_same(old, state.history.back().gauge);
  WriterClaims claims;
  if (hmc.quark.kappa > 0 && hmc.action_solver.tolerance > kActionLimit.loosest)
    claims.stated.emplace("action_tol", fmt::format("{}", hmc.action_solver.tolerance));
  write_gauge_file(file, {.field = std::move(field),
                          .position = ChainPosition{state.id, trajectory},
                          .beta = hmc.gauge.beta,
                          .kappa = hmc.quark.kappa,
                          .csw = hmc.quark.csw,
                          .c1 = hmc.gauge.c1,
                          .claims = std::move(claims),
                          .imaginary_mu = hmc.quark.imaginary_mu,
                          .kappa_strange = hmc.quark.dynamical_strange(),
                          .further = task.ensemble->settings.further_couplings()});
}

/// Only an anisotropic action keeps the loops in time apart.
Checkpoint checkpoint_of(const Chain& chain, GaugeField field, const Couplings& couplings) {
  Checkpoint checkpoint{chain.state(), std::move(field)};
  if (needs_new_format(couplings.further(), couplings.c1)) checkpoint.action = couplings.dynamical().to_string();
  if (!couplings.is_anisotropic()) {
    for (TrajectoryRecord& record : checkpoint.state.history) record.gauge.in_time.reset();
  }
  return checkpoint;
}

bool run_chain(const ChainTask& task, int stop, const Device& device, Progress& progress) {
  const Settings& settings = task.ensemble->settings;
  const auto engine = make_engine(device, *settings.lattice);
  Chain chain = start_or_resume(task, *engine);
  const auto& history = chain.state().history;
  const int total = settings.thermalize + *settings.trajectories;
  const int end = settings.thermalize + stop;
  notify_log(
      fmt::format("{} runs {} from trajectory {} to {}", device.describe(), describe(task), history.size(), end));

  FileWriter writer(device);
  auto last_checkpoint = Clock::now();
  while (std::ssize(history) < end) {
    chain.advance();
    const int trajectory = static_cast<int>(history.size()) - settings.thermalize;
    const bool stopping = stop_requested();
    const bool saving = std::ssize(history) == total || (trajectory > 0 && trajectory % settings.save_every == 0);
    if (saving || stopping || Clock::now() - last_checkpoint > kCheckpointInterval) {
      writer.start(
          [&task, saving, trajectory, checkpoint = checkpoint_of(chain, engine->store(), settings.couplings())] {
            // The field goes first, so that no checkpoint lies beyond a missing field.
            if (saving) save_field(task, checkpoint.state, checkpoint.field, trajectory);
            write_checkpoint(task.ensemble->checkpoint(task.chain), checkpoint);
          });
      last_checkpoint = Clock::now();
    }
    const TrajectoryRecord& last = history.back();
    progress.advance(
        settings.lattice->volume(),
        fmt::format("trajectory {} of {}, plaquette {:.5f}{}", history.size(), total, last.gauge.plaquette,
                    settings.heat_bath > 0 ? "" : fmt::format(", dH {:+.3f}, {} steps", last.delta_h, last.steps)));
    if (stopping) break;
  }
  writer.finish();
  return std::ssize(history) >= end;
}

}  // namespace

std::vector<ChainTask> chain_tasks(std::span<const EnsembleDirectory> ensembles, Shard shard) {
  std::vector<ChainTask> tasks;
  std::size_t item = 0;
  for (const EnsembleDirectory& ensemble : ensembles) {
    require_at_most(std::max(0, ensemble.settings.chains), kMostChains, "chains");
    for (int chain = 0; chain < ensemble.settings.chains; ++chain) {
      if (shard.owns(item++)) tasks.push_back({&ensemble, chain});
    }
  }
  return tasks;
}

double generation_memory(const Settings& settings) {
  const HmcSettings hmc = settings.hmc();
  if (hmc.heat_bath) return engine_memory(*settings.lattice);
  const std::size_t shifts = hmc.automatic.hasenbusch ? 2 : hmc.hasenbusch_shifts.size();
  const bool has_gradient = hmc.automatic.gauge_gradient || !hmc.integrator.outer.displacements.empty() ||
                            !hmc.integrator.gauge.displacements.empty();
  return engine_memory(*settings.lattice) + dynamics_memory(*settings.lattice, hmc.quark, shifts) +
         (has_gradient ? force_gradient_memory(*settings.lattice) : 0);
}

void check_generation(const EnsembleDirectory& ensemble, Scope scope, const Team& team) {
  const Settings& settings = ensemble.settings;
  const double bytes = generation_memory(settings);
  ensemble.check_against_stored(scope);
  check_start_file(ensemble);
  for (const Worker& worker : team.local_workers())
    require_engine_memory(worker.device, *settings.lattice, bytes, {}, "HMC");
}

LargestChain::LargestChain(std::span<const ChainTask> tasks) {
  for (const ChainTask& task : tasks) {
    const Settings& settings = task.ensemble->settings;
    if (generation_memory(settings) > bytes) extents = *settings.lattice;
    bytes = std::max(bytes, generation_memory(settings));
  }
}

int LargestChain::suiting(const Device& gpu, int gpus_on_host) const {
  const double fitting = kUsableShare * times_fitting(gpu, extents, bytes, {.on_host = gpus_on_host});
  return static_cast<int>(std::min<double>(suitable_chains(gpu.gpu, extents), fitting));
}

void LargestChain::require_room(const Device& device, EngineCount chains, int chains_per_gpu) const {
  const std::string advice =
      chains_per_gpu > 1 ? fmt::format("lower {}", setting_name("chains-per-gpu")) : "start fewer ranks for each GPU";
  require_engine_memory(
      device, extents, bytes, chains,
      chains.on_device > 1 ? fmt::format("HMC with {} chains side by side ({})", chains.on_device, advice) : "HMC");
}

Team team_for_chains(const Team& team, std::span<const ChainTask> tasks, int chains_per_gpu) {
  const LargestChain largest(tasks);
  Team crowd = team.with_workers_per_gpu([&](const Worker& worker) {
    if (chains_per_gpu > 0 || tasks.empty()) return std::max(1, chains_per_gpu);
    const int gpus = std::max(1, team.workers_on_node() / team.sharing(worker));
    return std::max(1, largest.suiting(worker.device, gpus) / team.sharing(worker));
  });
  for (const Worker& worker : crowd.local_workers()) {
    const int chains = crowd.sharing(worker, tasks.size());
    const int on_host = std::min(crowd.workers_on_node(), static_cast<int>(tasks.size()));
    largest.require_room(worker.device, {chains, std::max(chains, on_host)}, chains_per_gpu);
  }
  return crowd;
}

void check_chains(std::span<const ChainTask> tasks) {
  std::map<const EnsembleDirectory*, std::vector<int>> chains;
  for (const auto& [ensemble, chain] : tasks) chains[ensemble].push_back(chain);
  for (const auto& [ensemble, own] : chains) check_chains(*ensemble, own);
}

std::list<Claims> claim_chains(std::span<const ChainTask> tasks, Scope scope) {
  check_chains(tasks);
  std::list<Claims> claims;
  if (ranks::rank() == 0) {
    std::vector<const EnsembleDirectory*> ensembles;
    for (const ChainTask& task : tasks) {
      if (ensembles.empty() || ensembles.back() != task.ensemble) {
        ensembles.push_back(task.ensemble);
        ensure_writable_directory(task.ensemble->path);
        claims.emplace_back(task.ensemble->path);
      }
      claims.back().claim(fmt::format("chain {}", task.chain));
    }
    for (const EnsembleDirectory* const ensemble : ensembles) ensemble->store_settings(scope);
  }
  ranks::barrier();
  return claims;
}

bool generate(std::span<const ChainTask> tasks, const Team& whole_team) {
  std::vector<int> ends;
  for (const ChainTask& task : tasks) ends.push_back(task.ensemble->settings.trajectories.value_or(0));
  std::vector<std::string> failures;
  const bool finished = generate_until(tasks, ends, whole_team, failures);
  throw_chain_failures(failures);
  return finished;
}

void throw_chain_failures(std::span<const std::string> failures) {
  if (!failures.empty()) throw ComputationError(fmt::format("{}", fmt::join(failures, "; ")));
}

bool generate_until(std::span<const ChainTask> tasks, std::span<const int> stops, const Team& whole_team,
                    std::vector<std::string>& failures) {
  std::vector<std::size_t> unfinished;
  std::vector<double> sizes;
  double bytes = 0;
  std::string work;
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    const ChainTask& task = tasks[i];
    const Settings& settings = task.ensemble->settings;
    const auto remaining =
        settings.thermalize + stops[i] - std::ssize(stored_chain(*task.ensemble, task.chain).history);
    if (remaining <= 0) continue;
    unfinished.push_back(i);
    sizes.push_back(static_cast<double>(remaining) * settings.lattice->volume());
    bytes = std::max(bytes, generation_memory(settings));
    work += fmt::format("{} {};", chain_id(settings, task.chain, 0), remaining);
  }
  ranks::require_same(work);
  const Team team = whole_team.with_cpu_workers(unfinished.size(), bytes);
  double local_work = 0;
  for (std::size_t item = 0; item < sizes.size(); ++item) local_work += team.is_local(item) ? sizes[item] : 0;

  // A resumed chain would fail in the same way, so it must not hold up the others.
  std::vector<std::string> messages(unfinished.size());
  Progress progress("generate", local_work);
  const bool finished = team.share_out(unfinished.size(), [&](const Worker& worker, std::size_t item) {
    const std::size_t i = unfinished[item];
    try {
      return run_chain(tasks[i], stops[i], worker.device, progress);
    } catch (const ComputationError& error) {
      messages[item] = fmt::format("{}: {}", describe(tasks[i]), error.what());
      if (team.size() > 1 || item + 1 < unfinished.size())
        notify(fmt::format("{}. The other chains go on", messages[item]));
      return dynamic_cast<const DeviceError*>(&error) == nullptr;
    }
  });
  std::erase(messages, "");
  failures.insert(failures.end(), messages.begin(), messages.end());
  return finished;
}

ChainState stored_chain(const EnsembleDirectory& ensemble, int chain) {
  FoundCheckpoint found = find_checkpoint(ensemble.checkpoint(chain));
  if (!found.checkpoint) return {};
  check_stored_chain(ensemble, chain, found.checkpoint->state);
  return std::move(found.checkpoint->state);
}

std::vector<ChainState> stored_chains(const EnsembleDirectory& ensemble) {
  std::vector<ChainState> chains(ensemble.settings.chains);
  for (int chain = 0; chain < ensemble.settings.chains; ++chain) {
    try {
      chains[chain] = stored_chain(ensemble, chain);
    } catch (const InputError& error) {
      warn({Code::chain_left_out, describe({&ensemble, chain}), error.what()});
    }
  }
  return chains;
}

std::vector<DamagedCheckpoint> damaged_checkpoints(const EnsembleDirectory& ensemble) {
  std::vector<DamagedCheckpoint> all;
  for (int chain = 0; chain < ensemble.settings.chains; ++chain)
    std::ranges::move(damaged_checkpoints(ensemble.checkpoint(chain)), std::back_inserter(all));
  return all;
}

}  // namespace fugacity
