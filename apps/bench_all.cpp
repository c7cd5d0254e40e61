// `fugacity bench all`: everything that tells whether a device is right and as fast as it should be.
#include <fmt/format.h>

#include "apps/bench_parts.hpp"
#include "apps/version.hpp"
#include "cuda/api/memory_needs.hpp"
#include "host/campaign/generation.hpp"
#include "host/campaign/measuring.hpp"
#include "host/campaign/planning/gpu_model.hpp"
#include "host/hmc/error_model.hpp"
#include "host/hmc/step_tuning.hpp"
#include "host/noise/replicas.hpp"
#include "host/parallel/threads.hpp"
#include "host/support/limits.hpp"
#include "host/support/stopwatch.hpp"
#include "host/support/terminal.hpp"

namespace fugacity::apps {
namespace {

struct BenchAllArguments {
  Assignments flags;
  std::string only;
  KernelBench kernels;
  DeviceRequest devices;

  /// The user's flags, with the paper's hottest ensemble at m_PS/m_V = 0.80 for those that are not given.
  [[nodiscard]] Settings settings() const {
    Assignments all = flags;
    all.insert({{"lattice", "16x16x16x4"},
                {"beta", "2.4"},
                {"kappa", "0.133395"},
                {"thermalize", "20"},
                {"trajectories", "5"}});
    return with_assignments({}, all);
  }
};

/// A thermalised field on one device, and the benchmarks that need one.
class FieldBench {
 public:
  FieldBench(Device device, Settings settings)
      : device_(std::move(device)),
        settings_(std::move(settings)),
        hmc_(settings_.hmc()),
        extents_(settings_.lattice.value_or(Extents{})),
        engine_(make_engine(device_, extents_)) {
    Chain chain(*engine_, hmc_, {});
    chain.warm_up();
    for (int n = 0; n < hmc_.thermalize; ++n) chain.advance();
    state_ = chain.state();
  }

  Output solve() {
    Output output = bench_solve(*engine_, settings_, 3);
    const double iterations = output.json["iterations"];
    const double model =
        predicted(1, [&](const GpuModel& gpu) { return gpu.full_solves(kColourSpin, iterations).seconds; });
    output.json["model_seconds"] = model;
    if (is_gpu()) output.text += fmt::format("The model gives {:.4f} s\n", model);
    return output;
  }

  /// Times the trajectories of one chain alone, and of as many as `generate` would run side by side.
  Records trajectories() {
    const EnsembleDirectory ensemble{{}, settings_};
    const std::vector<ChainTask> many(kMostChainsPerGpu, {&ensemble, 0});
    const int suitable = team_for_chains(Team({device_}), many, 0).size();
    Records rows{side_by_side(1)};
    if (suitable > 1) rows.push_back(side_by_side(suitable));
    return rows;
  }

  /// Times the second of two measurements of the traces, since that finds the buffers of the first.
  Record measurement() {
    const TracePlan plan = settings_.trace_plan(extents_);
    double seconds = 0;
    SolverStatistics solved;
    for (int turn = 0; turn < 2; ++turn) {
      seconds = seconds_for([&] {
        const auto quarks = engine_->quarks(hmc_.quark, plan.order, plan.widest_pass());
        std::vector<Tier> tiers = empty_tiers(plan);
        add_replicas(plan, settings_.seed, turn, std::bind_front(&Quarks::traces, quarks.get()), tiers);
        solved = quarks->statistics();
      });
    }
    const auto iterations = static_cast<double>(solved.iterations);
    return {{"plan", plan.describe()},
            {"iterations", iterations},
            {"seconds", seconds},
            {"model_seconds",
             predicted(1, [&](const GpuModel& gpu) { return gpu.measurement(plan, iterations).seconds; })}};
  }

 private:
  [[nodiscard]] bool is_gpu() const { return device_.backend == Backend::cuda; }

  template <class Predict>
  [[nodiscard]] double predicted(int chains, const Predict& predict) const {
    return is_gpu() ? predict(GpuModel(device_.gpu, extents_, chains)) : kUndefined;
  }

  /// Times `count` chains, which go on from the thermalised field with their own random numbers. The first trajectory
  /// of each is not timed.
  Record side_by_side(int count) {
    const int timed = settings_.trajectories.value_or(1);
    const GaugeField field = engine_->store();
    std::vector<std::unique_ptr<Engine>> engines;
    std::vector<Chain> chains;
    for (int n = 0; n < count; ++n) {
      engines.push_back(make_engine(device_, extents_));
      engines.back()->load(field);
      chains.emplace_back(*engines.back(), hmc_, ChainState{std::uint64_t{n + 1U} << 32U, state_.history});
    }
    const auto advance_all = [&](int trajectories) {
      on_threads(chains.size(), [&](std::size_t chain) {
        for (int n = 0; n < trajectories; ++n) chains[chain].advance();
      });
    };
    advance_all(1);
    const double seconds = seconds_for([&] { advance_all(timed); }) / (timed * count);

    const auto history = std::span(chains.front().state().history).last(timed);
    const Steps steps = Steps::of(history.back());
    const ForceCounts forces = count_forces(recorded_settings(hmc_, extents_, history.back()), steps);
    Workload work{1, forces.gauge, forces.quark};
    for (const TrajectoryRecord& record : history)
      work.solver_iterations += static_cast<double>(record.solver_iterations) / timed;
    return {{"chains", count},
            {"steps", steps.outer},
            {"gauge_steps", steps.gauge},
            {"iterations", work.solver_iterations},
            {"seconds", seconds},
            {"model_seconds", predicted(count, [&](const GpuModel& gpu) { return gpu.seconds_per_trajectory(work); })}};
  }

  Device device_;
  Settings settings_;
  HmcSettings hmc_;
  Extents extents_;
  std::unique_ptr<Engine> engine_;
  ChainState state_;
};

Json device_json(const Device& device) {
  Json json{{"name", device.describe()}, {"memory_bytes", device.memory_bytes}};
  if (device.backend != Backend::cuda) return json;
  json.update({{"capability", device.gpu.capability},
               {"multiprocessors", device.gpu.multiprocessors},
               {"cache_bytes", device.gpu.cache_bytes},
               {"clock_hertz", device.gpu.clock_hertz},
               {"peak_memory_gb_per_s", device.gpu.memory_bandwidth / 1e9}});
  return json;
}

Output bench_all(const BenchAllArguments& arguments) {
  const Settings settings = arguments.settings();
  const Extents extents = settings.lattice.value_or(Extents{});
  const Device device = one_device(arguments.devices);
  const Team team({device});
  if (settings.hmc().quark.kappa == 0 || settings.trajectories == 0 || settings.traces.order == 0)
    throw InputError("`bench all` needs --kappa, --trajectories and --order above 0");
  require_engine_memory(device, extents, generation_memory(settings) + engine_memory(extents), {}, "HMC");
  check_measuring(planned_task(settings), team);

  Output output{{{"version", version_report()}, {"device", device_json(device)}, {"lattice", extents.to_string()}}, ""};
  const auto add = [&](const char* key, const Output& part) {
    output.json[key] = part.json;
    output.text += part.text;
    output.exit_status = std::max(output.exit_status, part.exit_status);
  };
  Output regress = check_shipped_references(arguments.devices, arguments.only);
  if (regress.exit_status == 0) regress.text = "All references are reproduced.\n";
  add("regress", regress);
  // A device that computes wrongly may never finish a solve.
  if (regress.exit_status != 0) return output;

  add("kernels", arguments.kernels.run(device, extents));
  notify(fmt::format("Thermalising a field of {}", extents.to_string()));
  FieldBench field(device, settings);
  output.text += '\n';
  add("solve", field.solve());
  const Records chains = field.trajectories();
  add("trajectories",
      {records_json(chains), records_text("One trajectory: the time for all chains, over their number", chains)});
  const Record traces = field.measurement();
  add("measurement", {record_json(traces), records_text("The traces of one configuration", {traces})});
  return output;
}

}  // namespace

Action define_bench_all(CLI::App& command) {
  const auto arguments = std::make_shared<BenchAllArguments>();
  add_parameters(command,
                 {"lattice", "beta", "kappa", "seed", "trajectories", "order", "dilution", "dilution-rest", "noise",
                  "noise-rest", "thermalize"},
                 arguments->flags);
  command.get_option("--thermalize")->description("Trajectories before the benchmarks (default: 20)");
  command.get_option("--trajectories")->description("Timed trajectories of each chain (default: 5)");
  command.add_option("--only", arguments->only, "Check only references with this text in their name");
  arguments->kernels.add_to(command);
  add_options(command, options_of(arguments->devices));
  return [arguments] { return bench_all(*arguments); };
}

}  // namespace fugacity::apps
