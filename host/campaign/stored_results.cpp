#include "host/campaign/stored_results.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "host/chains/field_families.hpp"
#include "host/chains/same_links.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/parallel/claims.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;

/// The gauge files at hand, to be compared with stored results.
class InputIndex {
 public:
  InputIndex(std::span<const StoredResult> results, std::span<const Measurement> inputs) : inputs_(inputs) {
    std::vector<Measurement> all(inputs.begin(), inputs.end());
    for (const StoredResult& result : results) all.push_back(result.measurement);
    links_ = label_links(all);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      by_links_[links_[i]].push_back(i);
      for (const FieldPlace& place : inputs[i].places) {
        by_file_[{place.directory, place.name}].push_back(i);
        holders_[{links_[i], place.name}].insert(place.directory);
        directories_.insert(place.directory);
        stamps_.emplace(links_[i], place.modified);
      }
    }
  }

  [[nodiscard]] const std::set<std::string>& directories() const { return directories_; }
  /// The directories that have the result's field under this name.
  [[nodiscard]] std::set<std::string> directories_with(std::size_t result, const std::string& name) const {
    const auto found = holders_.find({links_of(result), name});
    return found == holders_.end() ? std::set<std::string>{} : found->second;
  }

  /// The input with this name, if it is not the result's field.
  [[nodiscard]] const Measurement* other_field_at(std::size_t result, const std::string& directory,
                                                  const std::string& name) const {
    const auto found = by_file_.find({directory, name});
    if (found == by_file_.end()) return nullptr;
    const bool is_same =
        std::ranges::any_of(found->second, [&](std::size_t i) { return links_[i] == links_of(result); });
    return is_same ? nullptr : &inputs_[found->second.front()];
  }

  [[nodiscard]] bool has(const std::string& directory, const std::string& name) const {
    return by_file_.contains({directory, name});
  }

  /// Notes the fields that now lie where another one was measured, as after a renumbering.
  void note_successors(std::size_t result, const FieldPlace& place) {
    if (const Measurement* const other = other_field_at(result, place.directory, place.name))
      successors_.insert(links_[other - inputs_.data()]);
  }

  /// A file that is gone was renamed if its field has kept the time stamp, or has succeeded another field. Otherwise
  /// the new file may be a rejected trajectory.
  [[nodiscard]] bool was_renamed(std::size_t result, const FieldPlace& place) const {
    return (stamps_.contains({links_of(result), place.modified}) || successors_.contains(links_of(result))) &&
           !is_occupied(place);
  }

  /// The places of an input with the result's field, or none. Results with equal links get different inputs while they
  /// last.
  std::vector<FieldPlace> take_places_for(std::size_t result) {
    std::vector<std::size_t>& left = by_links_[links_of(result)];
    if (left.empty()) return {};
    const std::size_t input = left.back();
    if (left.size() > 1) left.pop_back();
    return inputs_[input].places;
  }

 private:
  [[nodiscard]] std::size_t links_of(std::size_t result) const { return links_[inputs_.size() + result]; }

  std::span<const Measurement> inputs_;
  std::vector<std::size_t> links_;
  std::map<std::size_t, std::vector<std::size_t>> by_links_;
  std::map<std::pair<std::string, std::string>, std::vector<std::size_t>> by_file_;
  std::map<std::pair<std::size_t, std::string>, std::set<std::string>> holders_;
  std::set<std::string> directories_;
  std::set<std::pair<std::size_t, std::int64_t>> stamps_;
  std::set<std::size_t> successors_;
};

/// The places of stored results in one directory, with the numbers of the results.
using Tenants = std::vector<std::pair<std::size_t, FieldPlace*>>;

bool holds_field_of(const fs::path& file, const Measurement& measurement) {
  try {
    return same_invariants(measurement.extents, read_gauge_file(file, measurement.extents).observables,
                           measurement.gauge);
  } catch (const InputError&) {
    return false;
  }
}

/// Whether most of the tenants' names hold their fields in `directory`. A few files that are not at hand are read.
bool is_home_of(const std::string& directory, bool is_as_typed, const Tenants& tenants,
                std::span<const StoredResult> results, const InputIndex& index) {
  constexpr int kEnoughEvidence = 4;
  int agree = 0;
  int differ = 0;
  std::vector<std::pair<fs::path, const Measurement*>> unseen;
  for (const auto& [result, place] : tenants) {
    const Measurement& stored = results[result].measurement;
    const Measurement* const other = index.other_field_at(result, directory, place->name);
    if (!index.has(directory, place->name)) {
      unseen.emplace_back(fs::path(directory) / place->name, &stored);
    } else {
      ++(other == nullptr || (is_as_typed && stored.position && other->position == stored.position) ? agree : differ);
    }
  }
  std::error_code ignored;
  for (const auto& [file, stored] : unseen) {
    if (agree + differ < kEnoughEvidence && fs::exists(file, ignored))
      ++(holds_field_of(file, *stored) ? agree : differ);
  }
  return agree > 0 && agree >= 2 * differ;
}

/// Where a directory is that was stored as `typed`. The content decides, since another stream has the same names.
std::optional<std::string> find_directory(const std::string& typed, const Tenants& tenants,
                                          std::span<const StoredResult> results, const InputIndex& index) {
  std::error_code error;
  const std::string as_typed = fs::canonical(typed.empty() ? "." : typed, error);
  if (!error && typed.starts_with('/')) return as_typed;
  std::map<std::string, int> matches;
  for (const auto& [result, place] : tenants) {
    for (const std::string& directory : index.directories_with(result, place->name)) ++matches[directory];
  }
  std::vector<std::string> candidates;
  if (!error) candidates.push_back(as_typed);
  if (!matches.empty()) {
    candidates.push_back(std::ranges::max_element(matches, {}, [](const auto& match) { return match.second; })->first);
  } else if (constexpr std::size_t kMostTried = 16; index.directories().size() <= kMostTried) {
    candidates.insert(candidates.end(), index.directories().begin(), index.directories().end());
  }
  const auto home = std::ranges::find_if(candidates, [&](const std::string& directory) {
    return is_home_of(directory, directory == as_typed, tenants, results, index);
  });
  return home == candidates.end() ? std::nullopt : std::optional(*home);
}

void follow_directories(std::span<StoredResult> results, const InputIndex& index) {
  std::map<std::pair<std::string, bool>, Tenants> by_directory;
  for (std::size_t i = 0; i < results.size(); ++i) {
    for (FieldPlace& place : results[i].measurement.places)
      by_directory[{place.directory, place.is_located}].emplace_back(i, &place);
  }
  for (const auto& [key, tenants] : by_directory) {
    const std::optional<std::string> found = find_directory(key.first, tenants, results, index);
    for (const auto& [result, place] : tenants) {
      place->directory = found.value_or(key.first);
      place->is_located = found.has_value();
      // The analysis understands such a spelling, so a file that has only its typed name need not be written again.
      if (found && !key.second && is_spelling_of(key.first, *found) && results[result].known.size() == 1)
        results[result].known = {*place};
    }
  }
}

/// A field of another ensemble, or of a chain with another name, only reuses the path. The old result stands beside it.
bool can_replace(const Measurement& input, const Measurement& stored) {
  const bool are_named = !input.chain_name.empty() && !stored.chain_name.empty();
  return (!are_named || input.chain_name == stored.chain_name) &&
         may_be_same_ensemble(input.couplings(), stored.couplings());
}

}  // namespace

bool StoredResult::is_outdated() const {
  const auto meaning = [](const FieldPlace& place) {
    return std::tie(place.directory, place.name, place.is_located, place.trajectory, place.couplings);
  };
  return is_replaced || has_other_news || !std::ranges::equal(measurement.places, known, {}, meaning, meaning);
}

bool is_occupied(const FieldPlace& place) {
  const std::string file = fs::path(place.directory) / place.name;
  std::error_code ignored;
  return place.is_located && (fs::exists(file, ignored) || fs::exists(file + ".gz", ignored));
}

std::vector<StoredResult> read_stored_results(const fs::path& directory) {
  std::set<fs::path> files;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(directory, ignored)) {
    const std::string name = entry.path().filename();
    if (name.ends_with(kMeasurementSuffix) && !name.starts_with('.')) files.insert(entry.path());
  }
  std::vector<StoredResult> results;
  for (const fs::path& file : files) {
    try {
      StoredResult result{file, read_without_densities(file), {}};
      result.known = result.measurement.places = places_of(result.measurement);
      result.measurement.result_directory.clear();
      results.push_back(std::move(result));
    } catch (const InputError&) {
      if (fs::exists(file, ignored)) throw;  // Or another shard has just set it aside.
    }
  }
  return results;
}

void follow_files(std::span<StoredResult> results, std::span<const Measurement> inputs) {
  InputIndex index(results, inputs);
  follow_directories(results, index);
  for (std::size_t i = 0; i < results.size(); ++i) {
    for (const FieldPlace& place : results[i].measurement.places) index.note_successors(i, place);
  }
  for (std::size_t i = 0; i < results.size(); ++i) {
    Measurement& stored = results[i].measurement;
    std::erase_if(stored.places, [&](const FieldPlace& place) {
      const Measurement* const other = index.other_field_at(i, place.directory, place.name);
      return (other != nullptr && can_replace(*other, stored)) || index.was_renamed(i, place);
    });
    if (stored.places.empty()) stored.places = index.take_places_for(i);
  }
}

void update_stored_results(std::span<const StoredResult> results) {
  if (results.empty()) return;
  Claims claims(results.front().file.parent_path());
  claims.wait_for("places");
  for (const StoredResult& result : results) {
    if (!fs::exists(result.file)) continue;
    Measurement stored = read_measurement(result.file);
    const Measurement& now = result.measurement;
    if (stored.field_checksum != now.field_checksum) continue;
    if (result.is_replaced) {
      set_aside_measurement(result.file);
      continue;
    }
    stored.field_file = now.field_file;
    stored.places = now.places;
    stored.chain_name = now.chain_name;
    stored.is_vouched_for = now.is_vouched_for;
    stored.position = now.position;
    stored.c1 = now.c1;
    stored.tadpole = now.tadpole;
    stored.renormalized_anisotropy = now.renormalized_anisotropy;
    stored.field_doubts = now.field_doubts;
    write_measurement(result.file, stored);
  }
}

}  // namespace fugacity
