// Makes the task of each configuration, from its gauge file or its chain and from what is stored of it.
#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "host/campaign/generation.hpp"
#include "host/observables/work/task.hpp"

namespace fugacity {

/// Fills in the couplings that the user left out from those of `field`, which describes a gauge file.
/// A stated β only sets the default c_SW: the field keeps the one it was made with.
Settings with_couplings_of(const Measurement& field, Settings settings);

/// The part of with_couplings_of that cannot fail: K, the stout links, the tadpole factor and the anisotropy.
Settings with_further_couplings_of(const Measurement& field, Settings settings);

/// Gives a stored measurement what `field` knows of the gluons and has no effect on measuring: a c1 and a tadpole
/// factor that it lacks, and the renormalised anisotropy, which only the user's `settings` can replace.
void complete_gauge_action(Measurement& stored, const Measurement& field, const Settings& settings);

/// What is known of a gauge file before it is measured. `sea` holds the quark action of its header.
Measurement describe_field(const std::filesystem::path& name, const GaugeFile& file);

/// Whether a double-precision field of our own is not the one that was measured at its place in its chain. A chain that
/// is made again, with another solver or device, can differ by as little as a copy in single precision does.
bool is_remade(const Measurement& stored, const std::optional<ChainPosition>& position, double plaquette);

/// The name of a new result file.
std::string result_name(const Measurement& field);

/// A field of our own is named by its place in its chain. It then gets the same noise on every device, and a field
/// repeated after a rejection gets new noise.
std::uint64_t noise_id_at(const ChainPosition& position);

/// Measures `field` into `result_file`, and goes on from `stored` unless that is null.
/// Throws InputError if that was measured with other settings.
FieldTask make_task(const Measurement& field, const Settings& settings, const std::filesystem::path& result_file,
                    const Measurement* stored);

/// The task of any new field of an ensemble, for checks and forecasts.
FieldTask planned_task(const Settings& settings);

/// The tasks of survey_files, after the stored results have been brought up to date.
std::vector<FieldTask> tasks_for_files(std::span<const std::filesystem::path> inputs, const Settings& settings,
                                       const std::filesystem::path& output, Shard shard);

/// Every `save_every`-th field that the chain has reached. No links are read.
std::vector<FieldTask> tasks_for_chain(const EnsembleDirectory& ensemble, int chain, const ChainState& state);
/// Those of tasks_for_chain that come after this trajectory, which is a multiple of `save_every`.
std::vector<FieldTask> tasks_after(int trajectory, const EnsembleDirectory& ensemble, int chain,
                                   const ChainState& state);

}  // namespace fugacity
