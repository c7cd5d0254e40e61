#include "host/hmc/checkpoint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>

namespace fugacity {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kFormat = "fugacity-checkpoint";
/// Version 2 has an `action`, which earlier releases do not know.
constexpr int kVersion = 2;

fs::path spare_of(fs::path file) { return file.replace_extension(".previous.h5"); }

/// Calls visit(name, member) for each stored number of a record.
template <class Visit>
void for_each_column(TrajectoryRecord& record, const Visit& visit) {
  visit("steps", record.steps);
  visit("delta_h", record.delta_h);
  visit("accepted", record.accepted);
  visit("plaquette", record.gauge.plaquette);
  visit("rectangle", record.gauge.rectangle);
  visit("link_trace", record.gauge.link_trace);
  visit("polyakov_real", reinterpret_cast<double*>(&record.gauge.polyakov)[0]);
  visit("polyakov_imaginary", reinterpret_cast<double*>(&record.gauge.polyakov)[1]);
  visit("solver_iterations", record.solver_iterations);
  visit("seconds", record.seconds);
  visit("reversibility_violation", record.reversibility_violation);
  visit("gauge_steps", record.gauge_steps);
  visit("tuned_gauge_gradient", record.tuned_gauge_gradient);
  visit("tuned_shift", record.tuned_shift);
  visit("tuned_light_shift", record.tuned_light_shift);
  visit("spectrum_lowest", record.spectrum.lowest);
  visit("spectrum_highest", record.spectrum.highest);
  if (auto& in_time = record.gauge.in_time) {
    visit("plaquette_time", in_time->plaquette);
    visit("rectangle_sst", in_time->sst_rectangle);
    visit("rectangle_stt", in_time->stt_rectangle);
  }
  constexpr std::array kModeNames{"line_cos_x", "line_sin_x", "line_cos_y", "line_sin_y", "line_cos_z", "line_sin_z"};
  for (std::size_t i = 0; i < kModeNames.size(); ++i) visit(kModeNames.at(i), record.line_modes.at(i));
}

/// Whether a column of the history may be missing, since not every release wrote it.
bool is_optional(std::string_view column) {
  return column == "gauge_steps" || column.starts_with("tuned_") || column.starts_with("spectrum_") ||
         column.starts_with("line_");
}

std::vector<std::size_t> link_shape(const Extents& extents) {
  return {static_cast<std::size_t>(extents.volume()), kDimensions, 3, 3, 2};
}

Checkpoint read_checkpoint(const fs::path& file) {
  const hdf5::Group root = hdf5::read_file(file);
  hdf5::check_format(root, kFormat, kVersion);
  Checkpoint checkpoint;
  checkpoint.state = decode_chain(root);
  if (root.attributes.contains("action")) checkpoint.action = root.attribute<std::string>("action");
  GaugeField& field = checkpoint.field;
  field.extents = Extents::parse(root.attribute<std::string>("lattice"));
  const auto& links = root.dataset<double>("links");
  if (links.shape != link_shape(field.extents)) root.reject("links", "does not fit the lattice");
  const auto* const entries = reinterpret_cast<const std::complex<double>*>(links.values.data());
  field.links.assign(entries, entries + links.values.size() / 2);

  return checkpoint;
}

/// What is wrong with a checkpoint; empty for a sound or absent file. A running chain may replace it during one
/// reading, so a fault must show twice.
std::string fault_of(const fs::path& file) {
  std::string fault;
  for (int reading = 0; reading < 2; ++reading) {
    try {
      if (fs::exists(file)) read_checkpoint(file);
      return "";
    } catch (const InputError& error) {
      fault = error.what();
    }
  }
  return fault;
}

}  // namespace

hdf5::Group encode_chain(const ChainState& state) {
  hdf5::Group root;
  root.attributes["chain_id"] = state.id;
  root.attributes["trajectories"] = std::uint64_t{state.history.size()};
  if (state.origin.checksum != 0) {
    root.attributes["start_checksum"] = state.origin.checksum;
    root.attributes["start_chain_id"] = state.origin.parent;
  }
  const bool has_time_apart = std::ranges::all_of(
      state.history, [](const TrajectoryRecord& record) { return record.gauge.in_time.has_value(); });
  for (TrajectoryRecord record : state.history) {
    if (!has_time_apart) record.gauge.in_time.reset();
    for_each_column(record, [&](const char* name, auto member) {
      auto& column = std::get<hdf5::Array<double>>(root.groups["history"].datasets[name]);
      column.values.push_back(static_cast<double>(member));
      column.shape = {column.values.size()};
    });
  }

  return root;
}

ChainState decode_chain(const hdf5::Group& root) {
  ChainState state{root.attribute<std::uint64_t>("chain_id"), {}};
  if (root.attributes.contains("start_checksum"))
    state.origin = {root.attribute<std::uint64_t>("start_checksum"), root.attribute<std::uint64_t>("start_chain_id")};
  const auto count = root.attribute<std::uint64_t>("trajectories");
  for (std::size_t n = 0; n < count; ++n) {
    TrajectoryRecord& record = state.history.emplace_back();
    if (root.group("history").datasets.contains("plaquette_time")) record.gauge.in_time.emplace();
    for_each_column(record, [&]<class T>(const char* name, T& member) {
      if (is_optional(name) && !root.group("history").datasets.contains(name)) return;
      const std::vector<double>& column = root.group("history").dataset<double>(name).values;
      if (column.size() != count) root.group("history").reject(name, "does not have one value per trajectory");
      // Counts are stored as doubles too.
      constexpr double kLargestCount = std::is_same_v<T, int> ? std::numeric_limits<int>::max() : 0x1p62;
      if (std::is_integral_v<T> && !(column[n] >= 0 && column[n] <= kLargestCount))
        root.group("history").reject(name, "holds a number that is no count");
      member = static_cast<T>(column[n]);
    });
  }
  return state;
}

void write_checkpoint(const fs::path& file, const Checkpoint& checkpoint) {
  hdf5::Group root = encode_chain(checkpoint.state);
  hdf5::set_format(root, kFormat, checkpoint.action.empty() ? 1 : kVersion);
  if (!checkpoint.action.empty()) root.attributes["action"] = checkpoint.action;
  root.attributes["lattice"] = checkpoint.field.extents.to_string();
  const auto* const reals = reinterpret_cast<const double*>(checkpoint.field.links.data());
  root.datasets["links"] =
      hdf5::Array<double>{link_shape(checkpoint.field.extents), {reals, reals + 2 * checkpoint.field.links.size()}};
  if (fs::exists(file)) fs::rename(file, spare_of(file));
  hdf5::write_file(file, root);
}

FoundCheckpoint find_checkpoint(const fs::path& file) {
  FoundCheckpoint found;
  for (const fs::path& candidate : {file, spare_of(file)}) {
    if (!fs::exists(candidate)) continue;
    try {
      found.checkpoint = read_checkpoint(candidate);
      return found;
    } catch (const InputError& error) {
      found.damage += fmt::format("{}{}", found.damage.empty() ? "" : "; ", error.what());
    }
  }
  if (found.damage.empty()) return found;
  throw InputError(
      fmt::format("no sound checkpoint is left: {}. Without these files the chain is computed again from "
                  "its start",
                  found.damage));
}

bool has_checkpoint(const fs::path& file) { return fs::exists(file) || fs::exists(spare_of(file)); }

std::vector<DamagedCheckpoint> damaged_checkpoints(const fs::path& file) {
  std::vector<DamagedCheckpoint> damaged;
  const char* outcome = nullptr;
  for (const fs::path& candidate : {spare_of(file), file}) {
    if (std::string fault = fault_of(candidate); !fault.empty()) {
      damaged.push_back({candidate, std::move(fault)});
    } else if (fs::exists(candidate)) {
      outcome = candidate == file ? "The newest one is sound" : "The chain will resume from the one before it";
    }
  }
  for (DamagedCheckpoint& entry : damaged) {
    entry.stops_chain = outcome == nullptr;
    entry.description = fmt::format("damaged checkpoint: {}. {}", entry.description,
                                    entry.stops_chain ? "The chain has no sound one, and is not counted" : outcome);
  }
  return damaged;
}

void set_aside_checkpoint(const fs::path& file) { fs::rename(file, fs::path(file).replace_extension(".damaged.h5")); }

}  // namespace fugacity
