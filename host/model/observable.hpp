// The options, cost, measuring and stored data of an observable. Each is a folder of host/observables/, and
// docs/architecture.md has the recipe for a new one.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "host/model/measurement.hpp"

namespace fugacity {

class FieldWorkers;
struct FieldTask;
struct Parameter;
struct Settings;
namespace hdf5 {
struct Group;
}

/// What measuring an observable on one field takes. Plans, forecasts, progress and checks of memory all follow from it.
struct Work {
  std::int64_t solves = 0;
  std::int64_t loose_solves = 0;  ///< How many of `solves` stop at the loose tolerance (truncated solver method).
  double solve_length = 1;        ///< The time of each solve that is not loose, over that of a full solve for traces.
  double gauge_forces = 0;        ///< The time of all work but the solves, over that of one gauge force.
  int batch = 0;                  ///< The most sources that can be solved together.
  int order = 1;                  ///< The highest order that the work asks of Quarks::traces.
  bool is_shared = false;         ///< Whether the work goes through FieldWorkers::share_out, and so runs on every rank.
  double memory_per_site = 0;     ///< Bytes beyond the engine and the solver, from the function of that name.
  double disk_bytes = 0;
  bool needs_traces = false;  ///< Whether the work must wait for the traces.
};

/// An observable has no state. Its options and data are members of Settings, FieldTask and Measurement.
class Observable {
 public:
  explicit Observable(Topic topic) : topic_(topic) {}
  virtual ~Observable() = default;

  [[nodiscard]] Topic topic() const { return topic_; }
  /// Whether its results depend on the valence quarks.
  [[nodiscard]] bool needs_quarks() const {
    return topic_ == Topic::traces || topic_ == Topic::mesons || topic_ == Topic::condensate ||
           topic_ == Topic::pressure;
  }

  // Its options.

  /// Appends the observable's settings. Each becomes a flag and a key of run files, and is stored with a run. The first
  /// is the one that asks for the observable.
  virtual void declare_settings(std::vector<Parameter>& table) const = 0;
  /// Whether the settings ask for the observable. Throws InputError for a setting that makes no sense.
  [[nodiscard]] virtual bool is_wanted(const Settings& settings) const = 0;
  /// Adds a question for each setting that is allowed, but looks like a slip.
  virtual void question(const Settings& /*settings*/, Diagnostics& /*doubts*/) const {}

  // Its cost, and its measuring.

  /// Notes in the task what the settings ask for.
  virtual void plan(const Settings& settings, FieldTask& task) const = 0;
  /// A few words on what the task will measure, or none if the observable is not wanted.
  [[nodiscard]] virtual std::string describe(const FieldTask& task) const = 0;
  /// Before the task goes on from a stored measurement: adds each reason why it cannot.
  virtual void reconcile(FieldTask& /*task*/, Measurement& /*stored*/, std::vector<std::string>& /*obstacles*/) const {}
  /// The work that remains. Empty if the observable is not wanted, or if the task's measurement already has all that is
  /// wanted.
  [[nodiscard]] virtual std::optional<Work> work_left(const FieldTask& task) const = 0;
  /// A task holds no densities, since those of all configurations might not fit into memory. Before its work, this
  /// moves them from the stored measurement.
  virtual void restore_densities(Measurement& /*stored*/, Measurement& /*measurement*/) const {}
  /// Does the work that work_left describes, and adds the data to `measurement`.
  virtual void measure(const FieldTask& task, FieldWorkers& workers, Measurement& measurement) const = 0;
  /// After the work of any observable, adds what follows on the host alone. A GPU meanwhile goes on to its next field.
  virtual void derive(Measurement& /*measurement*/) const {}

  // Its storage.

  [[nodiscard]] virtual bool is_in(const Measurement& measurement) const = 0;
  /// Writing and reading get the root of the file, also if it lacks this observable. Reading refuses all that is
  /// malformed.
  virtual void write(const Measurement& measurement, hdf5::Group& root) const = 0;
  virtual void read(const hdf5::Group& root, Measurement& measurement) const = 0;

  // Its checks, and the choice among several measurements of one configuration.

  /// Throws InputError if a measurement that was made in memory is malformed.
  virtual void check_data(const Measurement& /*measurement*/) const {}
  /// Adds the reasons not to trust the observable's results. The measurement has its data.
  virtual void add_doubts(const Measurement& /*measurement*/, Diagnostics& /*doubts*/) const {}
  [[nodiscard]] Diagnostics doubts(const Measurement& measurement) const;
  /// Whether the measurement has the observable's data, and without a doubt. Merits and gaps must put this before all
  /// else.
  [[nodiscard]] bool is_sound(const Measurement& measurement) const {
    return is_in(measurement) && doubts(measurement).empty();
  }

  /// Takes out the observable's data of a quenched strange quark, which `measurement.quark` still names.
  virtual void drop_strange(Measurement& /*measurement*/) const {}
  /// Appends numbers that rank the measurement. Of several measurements of one configuration, the analysis keeps the
  /// one whose list is lexicographically largest. The numbers must not depend on measured values, or the choice would
  /// bring a bias.
  virtual void add_merit(const Measurement& /*measurement*/, std::vector<std::int64_t>& /*merit*/) const {}
  /// Lets the kept measurement `best` take this observable from another one, if it lacks it or has worse data.
  virtual void fill_gap(Measurement& /*best*/, Measurement& /*other*/) const {}

 private:
  Topic topic_;
};

/// All observables, in the order of their flags and their results. observables/list.cpp defines it.
std::vector<const Observable*>& observables();

/// Whether the measurement has data of any observable.
bool holds_observables(const Measurement& measurement);
/// Whether the measurement has data of an observable that needs quarks.
bool holds_quark_observables(const Measurement& measurement);

/// The doubts about a measurement's field, and about each of its observables with the topics that they taint.
Diagnostics doubts_about(const Measurement& measurement);

}  // namespace fugacity
