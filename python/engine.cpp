// Arrays cross as plain buffers, so the module needs NumPy neither to build nor to start. fugacity/_engine.py checks
// their shapes and their numbers, and allocates those that receive results.
#include "python/engine.hpp"

#include <pybind11/complex.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <tuple>

#include "cuda/api/engine.hpp"
#include "cuda/api/message.hpp"
#include "cuda/api/setting_names.hpp"
#include "host/campaign/jobs/job.hpp"
#include "host/hmc/step_tuning.hpp"
#include "host/hmc/trajectory.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/model/gauge_action_value.hpp"
#include "host/noise/replicas.hpp"
#include "host/settings/settings.hpp"
#include "python/interruptible.hpp"
#include "python/jobs.hpp"

namespace fugacity::python {
namespace {

namespace py = pybind11;

/// The numbers of a contiguous array of complex128 that holds whole fields. They can be used without the GIL.
class FieldArray {
 public:
  enum class Access { read, write };

  FieldArray(const py::buffer& array, Access access, const Extents& extents, int entries_per_site)
      : buffer_(array.request(access == Access::write)),
        field_size_(static_cast<std::size_t>(extents.volume()) * entries_per_site) {
    if (buffer_.format != py::format_descriptor<std::complex<double>>::format() ||
        PyBuffer_IsContiguous(buffer_.view(), 'C') == 0 || buffer_.size % field_size_ != 0) {
      throw InputError("the array does not hold whole fields of contiguous complex128 numbers");
    }
  }

  [[nodiscard]] std::size_t count() const { return buffer_.size / field_size_; }
  [[nodiscard]] std::vector<std::complex<double>> read(std::size_t index) const {
    return {start_of(index), start_of(index) + field_size_};
  }
  void write(std::size_t index, const std::vector<std::complex<double>>& field) const {
    std::ranges::copy(field, start_of(index));
  }

 private:
  [[nodiscard]] std::complex<double>* start_of(std::size_t index) const {
    if (index >= count()) throw InputError("the array holds too few fields");
    return static_cast<std::complex<double>*>(buffer_.ptr) + index * field_size_;
  }

  py::buffer_info buffer_;
  std::size_t field_size_;
};

Device chosen_device(const Assignments& keywords) {
  DeviceRequest request;
  set_options(options_of(request), keywords);
  if (!request.gpus.empty() && request.backend == Backend::cpu)
    throw InputError("`gpu` names a device, but `backend` is cpu");
  return choose_devices(request).devices.front();
}

/// Links in double precision stay as they are. Those that were rounded to single precision are projected on SU(3).
GaugeField in_su3(GaugeField field) {
  constexpr double kDoubleRounding = 1e-12;
  constexpr double kSingleRounding = 1e-5;
  const std::unique_ptr<Engine> checker =
      make_engine(choose_devices({Backend::cpu, {}, 1}).devices.front(), field.extents);
  checker->load(field);
  if (checker->count_links_outside_su3(kDoubleRounding) == 0) return field;
  if (const std::int64_t outside = checker->count_links_outside_su3(kSingleRounding); outside > 0) {
    throw InputError(message(outside, " of ", std::int64_t{kDimensions} * field.extents.volume(),
                             " links are not in SU(3) to within ", kSingleRounding));
  }
  checker->reunitarize();
  return checker->store();
}

/// What the commands would question in these settings becomes Python's warnings, at the line of the user's call.
void warn_about(const Settings& settings, const Assignments& given) {
  std::vector<std::string> doubts = doubts_about_tolerances(settings);
  std::ranges::copy(doubts_about_action(settings), std::back_inserter(doubts));
  std::ranges::copy(idle_parameters({&settings, 1}, given), std::back_inserter(doubts));
  for (const std::string& doubt : doubts) {
    if (PyErr_WarnEx(PyExc_UserWarning, doubt.c_str(), 2) != 0) throw py::error_already_set();
  }
}

/// The quark matrix on one set of links. Its fields are made when a call needs them, and grow with the calls.
struct LazyMatrix {
  QuarkAction action;
  bool is_current = true;  ///< The engine still holds the links that this matrix belongs to.
  std::unique_ptr<Quarks> quarks{};
  int max_order = 1;
  int max_batch = 1;
};

class BoundEngine {
 public:
  BoundEngine(const std::string& lattice, const Assignments& device) : extents_(Extents::parse(lattice)) {
    turns_.take([&] {
      device_ = chosen_device(device);
      engine_ = make_engine(device_, extents_);
    });
  }

  [[nodiscard]] const Extents& extents() const { return extents_; }
  [[nodiscard]] std::tuple<int, int, int, int> lattice() const {
    return {extents_[0], extents_[1], extents_[2], extents_[3]};
  }
  [[nodiscard]] std::string device() const { return device_.describe(); }

  void load(const py::buffer& links) {
    const FieldArray array(links, FieldArray::Access::read, extents_, GaugeField::kEntriesPerSite);
    in_turn([&] {
      const GaugeField field = in_su3({extents_, array.read(0)});
      chain_id_ = field_checksum(field);
      retire_matrices();
      engine_->load(field);
    });
  }

  void store(const py::buffer& links) {
    const FieldArray array(links, FieldArray::Access::write, extents_, GaugeField::kEntriesPerSite);
    in_turn([&] { array.write(0, engine_->store().links); });
  }

  std::tuple<double, double, std::complex<double>, double, double> loops() {
    GaugeObservables gauge;
    in_turn([&] { gauge = engine_->observables(); });
    return {gauge.plaquette, gauge.rectangle, gauge.polyakov, spatial_plaquette(gauge), temporal_plaquette(gauge)};
  }

  std::pair<double, bool> trajectory(const Assignments& given) {
    Settings settings = with_assignments({}, given);
    if (!settings.steps) throw InputError(setting_name("steps") + " is required");
    if (settings.heat_bath != 0) throw InputError("a trajectory takes no heat bath; `generate` and `run` do");
    settings.lattice = extents_;
    settings.trajectories = 1;
    HmcSettings hmc = tuned_settings(settings.hmc(), extents_, {});
    hmc.integrator.scales = hmc.scales_of_terms();
    warn_about(settings, given);

    TrajectoryResult result;
    in_turn([&] {
      for (const auto& matrix : matrices_) matrix->quarks.reset();  // The dynamics may need their memory.
      const std::unique_ptr<Dynamics> dynamics = engine_->dynamics(hmc.gauge, hmc.quark, hmc.hasenbusch_shifts);
      dynamics->set_line_speed(hmc.line_speed);
      const TrajectoryPlan plan{.integrator = hmc.integrator,
                                .action_solver = hmc.action_solver,
                                .length = hmc.length,
                                .steps = *settings.steps,
                                .seed = hmc.seed,
                                .id = chain_id_ + trajectories_++};
      try {
        result = run_trajectory(*engine_, *dynamics, plan);
      } catch (...) {
        dynamics->restore_links();
        throw;
      }
      // A rejection retires them too, so that a script does not work or fail by chance.
      retire_matrices();
    });
    return {result.delta_h, result.accepted};
  }

  std::shared_ptr<LazyMatrix> new_matrix(const QuarkAction& action) {
    auto matrix = std::make_shared<LazyMatrix>(LazyMatrix{action});
    in_turn([&] { matrices_.push_back(matrix); });
    return matrix;
  }

  /// Does the work in this thread's turn, with quarks that can take this order and about this many sources at once.
  void with_quarks(LazyMatrix& matrix, int order, std::size_t sources,
                   const std::function<void(Engine&, Quarks&)>& work) {
    const auto batch = static_cast<int>(std::min<std::size_t>(sources, std::numeric_limits<int>::max()));
    in_turn([&] {
      if (!matrix.is_current) {
        throw InputError(
            "these quarks belong to the links before the engine's last `load` or `trajectory`; "
            "call `engine.quarks` again");
      }
      if (!matrix.quarks || order > matrix.max_order || batch > matrix.max_batch) {
        const int max_order = std::max(order, matrix.max_order);
        const int max_batch = std::max(batch, matrix.max_batch);
        matrix.quarks.reset();  // Only one set of fields needs to fit.
        matrix = {matrix.action, true, engine_->quarks(matrix.action, max_order, max_batch), max_order, max_batch};
      }
      work(*engine_, *matrix.quarks);
    });
  }

 private:
  /// Python may drop its quarks while another thread is at work, so their fields are freed here, in the next turn.
  void in_turn(const std::function<void()>& work) {
    turns_.take([&] {
      std::erase_if(matrices_, [](const auto& matrix) { return matrix.use_count() == 1; });
      work();
    });
  }

  void retire_matrices() {
    for (const auto& matrix : matrices_) {
      matrix->quarks.reset();
      matrix->is_current = false;
    }
    matrices_.clear();
  }

  Extents extents_;
  Device device_;
  Turns turns_;
  std::unique_ptr<Engine> engine_;
  std::vector<std::shared_ptr<LazyMatrix>> matrices_;
  /// The hash of the links last loaded. A chain that goes on in another engine thus gets new random numbers.
  std::uint64_t chain_id_ = 0;
  std::uint64_t trajectories_ = 0;  ///< All that this engine has begun, on whichever links.
};

class BoundQuarks {
 public:
  BoundQuarks(std::shared_ptr<BoundEngine> engine, const Assignments& given) : engine_(std::move(engine)) {
    const Settings settings = with_assignments({}, given);
    action_ = settings.quark_action();
    warn_about(settings, given);
    matrix_ = engine_->new_matrix(action_);
  }

  [[nodiscard]] std::tuple<double, double, double> action() const {
    return {action_.kappa, action_.csw, action_.imaginary_mu};
  }

  void apply(const py::buffer& fields, const py::buffer& results) {
    const FieldArray in(fields, FieldArray::Access::read, engine_->extents(), kColourSpin);
    const FieldArray out(results, FieldArray::Access::write, engine_->extents(), kColourSpin);
    engine_->with_quarks(*matrix_, 1, 1, [&](Engine& /*engine*/, Quarks& quarks) {
      for (std::size_t i = 0; i < in.count(); ++i) {
        run_signal_handlers();
        out.write(i, quarks.apply(in.read(i)));
      }
    });
  }

  void solve(const py::buffer& fields, const py::buffer& results, const Assignments& given) {
    const FieldArray in(fields, FieldArray::Access::read, engine_->extents(), kColourSpin);
    const FieldArray out(results, FieldArray::Access::write, engine_->extents(), kColourSpin);
    Settings defaults;
    defaults.traces.tolerance = SolverSettings{}.tolerance;
    const SolverSettings solver = with_assignments(defaults, given).trace_plan(engine_->extents()).solver;
    engine_->with_quarks(*matrix_, 1, in.count(), [&](Engine& /*engine*/, Quarks& quarks) {
      in_batches(quarks, in.count(), [&](std::size_t first, std::size_t count) {
        std::vector<QuarkField> sources;
        for (std::size_t i = 0; i < count; ++i) sources.push_back(in.read(first + i));
        const std::vector<QuarkField> solutions = quarks.solve(sources, solver);
        for (std::size_t i = 0; i < count; ++i) out.write(first + i, solutions[i]);
      });
    });
  }

  /// Returns the value and the error of each D_n, and the tiers.
  py::tuple traces(const Assignments& given, std::optional<std::uint64_t> noise_id) {
    const Settings settings = with_assignments({}, given);
    plan_traces(settings.traces, engine_->extents());  // This refuses the order 0, which the commands allow.
    const TracePlan plan = settings.trace_plan(engine_->extents());
    warn_about(settings, given);
    std::vector<Tier> tiers = empty_tiers(plan);
    engine_->with_quarks(*matrix_, plan.order, plan.widest_pass(), [&](Engine& engine, Quarks& quarks) {
      const auto evaluate = [&](std::span<const Source> sources, int order, const SolverSettings& solver,
                                DensitySums* densities) {
        std::vector<SourceTraces> all;
        in_batches(quarks, sources.size(), [&](std::size_t first, std::size_t count) {
          std::ranges::copy(quarks.traces_and_densities(sources.subspan(first, count), order, solver, densities),
                            std::back_inserter(all));
        });
        return all;
      };
      const std::uint64_t id = noise_id ? *noise_id : field_checksum(engine.store());
      add_replicas_with_densities(plan, settings.seed, id, evaluate, tiers);
    });
    py::list means;
    for (const Estimate& mean : mean_traces(tiers)) means.append(py::make_tuple(mean.value, mean.error));
    return py::make_tuple(means, std::move(tiers));
  }

 private:
  /// Calls work(first source, number of sources), and lets Ctrl-C end the job before each call.
  static void in_batches(const Quarks& quarks, std::size_t sources,
                         const std::function<void(std::size_t, std::size_t)>& work) {
    const auto batch = static_cast<std::size_t>(quarks.batch_size());
    for (std::size_t first = 0; first < sources; first += batch) {
      run_signal_handlers();
      work(first, std::min(batch, sources - first));
    }
  }

  std::shared_ptr<BoundEngine> engine_;  ///< It comes first, since it must outlive the matrix.
  QuarkAction action_;
  std::shared_ptr<LazyMatrix> matrix_;
};

/// Each replica's single-precision numbers.
py::list density_bytes(const Tier& tier) {
  py::list replicas;
  for (const std::vector<float>& values : tier.densities)
    replicas.append(py::bytes(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(float)));
  return replicas;
}

}  // namespace

void define_engine(pybind11::module_& module) {
  py::class_<BoundEngine, std::shared_ptr<BoundEngine>>(module, "Engine")
      .def(py::init<const std::string&, const Assignments&>())
      .def("lattice", &BoundEngine::lattice)
      .def("device", &BoundEngine::device)
      .def("load", &BoundEngine::load)
      .def("store", &BoundEngine::store)
      .def("loops", &BoundEngine::loops)
      .def("trajectory", &BoundEngine::trajectory);
  py::class_<BoundQuarks>(module, "Quarks")
      .def(py::init<std::shared_ptr<BoundEngine>, const Assignments&>(), py::arg().none(false), py::arg())
      .def("action", &BoundQuarks::action)
      .def("apply", &BoundQuarks::apply)
      .def("solve", &BoundQuarks::solve)
      .def("traces", &BoundQuarks::traces);
  py::class_<Tier>(module, "Tier")
      .def_readonly("dilution", &Tier::dilution)
      .def_property_readonly("terms", [](const Tier& tier) { return std::string(tier.terms); })
      .def_readonly("exact", &Tier::exact)
      .def_readonly("lowest_order", &Tier::lowest_order)
      .def_readonly("replicas", &Tier::replicas)
      .def("densities", density_bytes);
}

}  // namespace fugacity::python
