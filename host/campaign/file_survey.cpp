#include "host/campaign/file_survey.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "cuda/api/setting_names.hpp"
#include "host/campaign/verified_files.hpp"
#include "host/chains/chain_comparison.hpp"
#include "host/chains/same_links.hpp"
#include "host/io/hash.hpp"
#include "host/io/natural_order.hpp"
#include "host/io/text/field_name.hpp"
#include "host/parallel/ranks.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;

class Surveyor {
 public:
  Surveyor(const Settings& settings, const fs::path& output, const SurveyOptions& options)
      : settings_(settings), output_(output), options_(options) {}

  FileSurvey run(GaugeSearchResult found, Shard shard) && {
    survey_.files = found.fields.size();
    survey_.passed_over = std::move(found.passed_over);
    results_ = read_stored_results(output_);
    verified_ = verify_files(found.fields, settings_, options_, results_);
    fields_ = std::move(verified_.fields);
    inputs_ = fields_.size();
    survey_.notes = verified_.notes;
    question_idle_options();
    follow_files(results_, fields_);
    set_replaced_aside();
    apply_user_choices();

    // The first arrangement tells which places are mere copies, and the second is the one that the analysis will find.
    for (const FieldChain& chain : arrange_chains(fields_)) {
      for (const ChainEntry& entry : chain.entries) merge_places(entry);
    }
    std::vector<FieldChain> chains = arrange_chains(fields_);
    std::erase_if(chains, [&](const FieldChain& chain) { return !is_at_hand(chain); });
    check_one_ensemble(chains);
    make_tasks(chains, shard);
    survey_.chains = std::move(chains);
    return std::move(survey_);
  }

 private:
  void question_idle_options() const {
    const auto is_outside = [](const Measurement& field) { return !field.position; };
    if (std::ranges::any_of(fields_, is_outside)) return;
    for (const auto& [name, is_given] : {std::pair{"chain", options_.chain.has_value()},
                                         std::pair{"ignore-header-numbers", options_.ignores_header_numbers}}) {
      if (is_given) warn({Code::idle_option, setting_name(name), "it concerns only outside fields"});
    }
  }

  /// A result is replaced if no place is left to it, or only places where its field has been made again.
  void set_replaced_aside() {
    FindingTally replaced;
    for (StoredResult& result : results_) {
      const Measurement& stored = result.measurement;
      result.is_replaced = std::ranges::all_of(stored.places, [&](const FieldPlace& place) {
        const auto input = verified_.precise.find({place.directory, place.name});
        return input != verified_.precise.end() &&
               is_remade(stored, fields_[input->second].position, fields_[input->second].gauge.plaquette);
      });
    }
    std::erase_if(results_, [&](const StoredResult& result) {
      if (!result.is_replaced) return false;
      replaced.add(result.measurement.field_file);
      survey_.updates.push_back(result);
      return true;
    });
    replaced.report(Code::replaced_files, survey_.notes);
  }

  /// The options hold for the files at hand and their results. Without --chain, a file stays in the chain of its
  /// result, and a new one joins that of the last result with a name like its own.
  void apply_user_choices() {
    using Family = std::pair<std::string, std::string>;
    const auto family_of = [](const FieldPlace& place) { return Family{place.directory, name_skeleton(place.name)}; };
    std::map<Family, std::pair<std::string, std::string>> last_in_family;  // Its file and its chain.
    for (const StoredResult& result : results_) fields_.push_back(result.measurement);
    links_ = label_links(fields_);
    std::map<std::size_t, std::string> chain_of_links;
    for (std::size_t i = inputs_; i < fields_.size(); ++i) {
      chain_of_links.emplace(links_[i], fields_[i].chain_name);
      for (const FieldPlace& place : fields_[i].places) {
        auto& last = last_in_family[family_of(place)];
        if (natural_less(last.first, place.name)) last = {place.name, fields_[i].chain_name};
      }
    }
    const std::set<std::size_t> at_hand(links_.begin(), links_.begin() + static_cast<std::ptrdiff_t>(inputs_));
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      Measurement& field = fields_[i];
      if (field.position || !at_hand.contains(links_[i])) continue;
      field.is_vouched_for = field.is_vouched_for || options_.is_one_ensemble;
      if (options_.chain) {
        field.chain_name = chosen_chain(options_);
      } else if (i < inputs_) {
        const auto known = chain_of_links.find(links_[i]);
        field.chain_name =
            known != chain_of_links.end() ? known->second : last_in_family[family_of(field.places.front())].second;
      }
    }
  }

  [[nodiscard]] bool is_input(std::size_t field) const { return field < inputs_; }
  [[nodiscard]] bool is_at_hand(const FieldChain& chain) const {
    return std::ranges::any_of(chain.entries,
                               [&](const ChainEntry& entry) { return std::ranges::min(entry.fields) < inputs_; });
  }

  /// The files at hand that stand for the entry with these links, and the other places of `known` that still exist.
  [[nodiscard]] std::vector<FieldPlace> present_places(const ChainEntry& entry, std::size_t known) const {
    std::map<std::pair<std::string, std::string>, FieldPlace> places;
    for (const std::size_t i : entry.fields) {
      if (!is_input(i) || links_[i] != links_[known]) continue;
      for (const FieldPlace& place : fields_[i].places) places.try_emplace({place.directory, place.name}, place);
    }
    if (places.empty()) return fields_[known].places;
    for (const FieldPlace& place : fields_[known].places) {
      if (is_occupied(place)) places.try_emplace({place.directory, place.name}, place);
    }
    return transformed(places, [](const auto& by_file) { return by_file.second; });
  }

  void merge_places(const ChainEntry& entry) {
    for (const std::size_t i : entry.fields) {
      if (!is_input(i)) fields_[i].places = present_places(entry, i);
    }
  }

  /// Chains that the analysis would tell apart by their parameters need no comparison.
  void check_one_ensemble(std::span<const FieldChain> chains) {
    std::vector<std::pair<Couplings, std::vector<FieldChain>>> by_parameters;
    std::set<std::string> outside_lattices;
    for (const FieldChain& chain : chains) {
      const Measurement& field = fields_[chain.entries.front().fields.front()];
      Couplings sea = field.couplings();
      sea.quark = field.sea.value_or(field.quark);
      auto home = std::ranges::find_if(by_parameters,
                                       [&](const auto& other) { return may_be_same_ensemble(other.first, sea); });
      if (home == by_parameters.end()) home = by_parameters.insert(home, {sea, {}});
      home->second.push_back(chain);
      if (!chain.is_own()) outside_lattices.insert(field.extents.to_string());
      survey_.notes.add(numbering_notes(chain));
    }
    if (outside_lattices.size() > 1) {
      survey_.notes.add({Code::several_lattices, fmt::format("{}", fmt::join(outside_lattices, ", "))});
    }
    for (auto& [parameters, alike] : by_parameters) {
      const std::vector<ChainGroup> groups = separate_ensembles(std::move(alike), fields_);
      survey_.notes.add(doubts_about(groups.front(), fields_));
      survey_.notes.add(division_note(groups.front().chains));
      if (groups.size() == 1) continue;

      // Single fields waste little work, and may be meant as separate samples.
      if (groups[1].configurations > 1) {
        throw InputError(
            fmt::format("these fields are evidently not one ensemble: {}, and {}. One may be smeared, or have other "
                        "couplings. Name only the files that you mean, or give {} if they do belong together",
                        groups[0].description, groups[1].description, setting_name("one-ensemble")));
      }
      survey_.notes.add({Code::several_ensembles, groups[0].description, groups[1].description});
    }
  }

  /// A configuration whose file is among the arguments: the file to read, and the result to go on from.
  struct Pairing {
    const ChainEntry* entry;
    std::size_t input;
    std::optional<std::size_t> stored{};
  };

  /// Chooses the file and the stored result of an entry. Prefers a file with our own header, and the very file that was
  /// measured before.
  [[nodiscard]] std::optional<Pairing> pair_up(const ChainEntry& entry) const {
    std::vector<std::size_t> inputs;
    std::vector<std::size_t> stored;
    for (const std::size_t i : entry.fields) (is_input(i) ? inputs : stored).push_back(i);
    if (inputs.empty()) return std::nullopt;
    const auto likeness = [&](std::size_t input, std::size_t result) {
      return std::tuple(links_[input] == links_[result], fields_[input].position.has_value(),
                        fields_[input].quark.kappa == fields_[result].quark.kappa,
                        fields_[input].field_checksum == fields_[result].field_checksum);
    };
    Pairing pairing{&entry, *std::ranges::max_element(inputs, {}, [&](std::size_t input) {
                      return likeness(input, stored.empty() ? input : stored.front());
                    })};
    if (!stored.empty())
      pairing.stored = *std::ranges::max_element(stored, {}, [&](std::size_t i) { return likeness(pairing.input, i); });
    return pairing;
  }

  /// An outside field is named by its checksum, and its repeats by their count as well.
  std::uint64_t new_noise_id(const Measurement& field, int repeat) {
    if (field.position) return noise_id_at(*field.position);
    for (;; ++repeat) {
      const std::uint64_t id =
          repeat == 0 ? field.field_checksum : stable_hash(fmt::format("{} repeat {}", field.field_checksum, repeat));
      if (noise_ids_.insert(id).second) return id;
    }
  }

  FieldTask task_for(const Pairing& pairing) {
    Measurement field = fields_[pairing.input];
    if (!pairing.stored) {
      field.places = present_places(*pairing.entry, pairing.input);
      field.noise_id = new_noise_id(field, pairing.entry->repeat);
      return make_task(field, settings_, output_ / result_name(field), nullptr);
    }
    Measurement& stored = fields_[*pairing.stored];
    stored.field_file = field.field_file;
    if (field.position) stored.position = field.position;
    complete_gauge_action(stored, field, settings_);
    // A copy in another format may have lost what the first file stated.
    stored.field_doubts.add(field.field_doubts);
    return make_task(field, settings_, results_[*pairing.stored - inputs_].file, &stored);
  }

  void make_tasks(std::span<const FieldChain> chains, Shard shard) {
    for (const StoredResult& result : results_) noise_ids_.insert(result.measurement.noise_id);
    std::vector<Pairing> pairings;
    FindingTally copies;
    for (const FieldChain& chain : chains) {
      for (const ChainEntry& entry : chain.entries) {
        const std::optional<Pairing> pairing = pair_up(entry);
        if (!pairing) continue;
        pairings.push_back(*pairing);
        survey_.repeats += entry.repeat > 0 ? 1 : 0;
        for (const std::size_t i : entry.fields) {
          if (is_input(i) && i != pairing->input)
            copies.add(fmt::format("{} is the same configuration as {}", fields_[i].field_file,
                                   fields_[pairing->input].field_file));
        }
      }
    }
    survey_.configurations = pairings.size();
    copies.report(Code::copies, survey_.notes);

    // The shares must not depend on what other shards have stored, or on the order of the arguments.
    const auto first_file = [&](const Pairing& pairing) {
      std::set<std::string, decltype(&natural_less)> files(natural_less);
      for (const std::size_t i : pairing.entry->fields) {
        if (is_input(i)) files.insert(fs::path(fields_[i].places.front().directory) / fields_[i].places.front().name);
      }
      return *files.begin();
    };
    std::multimap<std::string, Pairing, decltype(&natural_less)> by_file(natural_less);
    for (const Pairing& pairing : pairings) by_file.emplace(first_file(pairing), pairing);
    std::map<std::size_t, FieldTask> by_argument;
    std::set<std::size_t> of_other_shards;
    FindingTally rivals;
    std::size_t item = 0;
    for (const auto& [file, pairing] : by_file) {
      const bool is_ours = shard.owns(item++);
      if (pairing.stored && links_[*pairing.stored] != links_[pairing.input]) {
        rivals.add(fmt::format("{} and {}", fields_[pairing.input].field_file, fields_[*pairing.stored].field_file));
        continue;
      }
      FieldTask task = task_for(pairing);
      if (!task.is_finished()) task.file = verified_.kept[pairing.input];
      if (is_ours) by_argument.emplace(pairing.input, std::move(task));
      if (!is_ours && pairing.stored) of_other_shards.insert(*pairing.stored);
    }
    rivals.report(Code::rival_files, survey_.notes);
    for (auto& [input, task] : by_argument) survey_.tasks.push_back(std::move(task));
    note_other_sea();
    collect_updates(of_other_shards);
  }

  void note_other_sea() {
    const auto other = std::ranges::find_if(survey_.tasks, [](const FieldTask& task) {
      return task.measurement.sea && (task.solves_left() > 0 || holds_quark_observables(task.measurement));
    });
    if (other == survey_.tasks.end()) return;
    const QuarkAction& quark = other->measurement.quark;
    const QuarkAction sea = other->measurement.sea.value_or(quark);
    survey_.notes.add({Code::other_valence_quarks, quark.kappa, quark.csw, quark_phrase(quark), sea.kappa, sea.csw,
                       quark_phrase(sea)});
  }

  void collect_updates(const std::set<std::size_t>& left_out) {
    const auto labels = [](const Measurement& m) {
      return std::tie(m.chain_name, m.is_vouched_for, m.position, m.c1, m.tadpole, m.renormalized_anisotropy,
                      m.field_doubts);
    };
    for (std::size_t i = inputs_; i < fields_.size(); ++i) {
      StoredResult& result = results_[i - inputs_];
      result.has_other_news = labels(result.measurement) != labels(fields_[i]);
      result.measurement = std::move(fields_[i]);
      if (result.is_outdated() && !left_out.contains(i)) survey_.updates.push_back(std::move(result));
    }
  }

  const Settings& settings_;
  const fs::path& output_;
  const SurveyOptions& options_;
  FileSurvey survey_;
  std::vector<StoredResult> results_;
  std::vector<Measurement> fields_;  ///< The files at hand, and then `results_`.
  std::size_t inputs_ = 0;           ///< How many of `fields_` are files at hand.
  VerifiedFiles verified_;           ///< Its fields have moved to `fields_`.
  /// A label for each of `fields_`, which is the same for equal links.
  std::vector<std::size_t> links_;
  std::set<std::uint64_t> noise_ids_;
};

}  // namespace

FileSurvey survey_files(std::span<const fs::path> inputs, const Settings& settings, const fs::path& output, Shard shard,
                        const SurveyOptions& options) {
  return survey_found_files(search_gauge_files(inputs), settings, output, shard, options);
}

FileSurvey survey_found_files(GaugeSearchResult found, const Settings& settings, const fs::path& output, Shard shard,
                              const SurveyOptions& options) {
  return Surveyor(settings, output, options).run(std::move(found), shard);
}

void apply_survey(const FileSurvey& survey) {
  ranks::barrier();
  if (ranks::rank() == 0) update_stored_results(survey.updates);
}

}  // namespace fugacity
