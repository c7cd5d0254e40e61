#include "host/analysis/ensembles/ensemble.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "cuda/api/setting_names.hpp"
#include "host/chains/chain_comparison.hpp"
#include "host/chains/replaced_fields.hpp"
#include "host/chains/same_links.hpp"
#include "host/model/observable.hpp"

namespace fugacity {
namespace {

std::vector<std::int64_t> merit(const Measurement& measurement) {
  std::vector<std::int64_t> numbers;
  for (const Observable* const observable : observables()) observable->add_merit(measurement, numbers);
  return numbers;
}

/// The best of an entry's measurements, with the observables and the position that only the others have.
Measurement best_of(const ChainEntry& entry, bool is_own, std::span<Measurement> all) {
  std::vector<std::size_t> ranked = entry.fields;
  std::ranges::stable_sort(ranked, std::greater{},
                           [&](std::size_t i) { return std::tuple(merit(all[i]), all[i].seed, all[i].noise_id); });
  Measurement best = std::move(all[ranked.front()]);
  for (const std::size_t i : std::span(ranked).subspan(1)) {
    // A chain that was computed again on another device has other links at the same place.
    if (!same_invariants(best.extents, best.gauge, all[i].gauge) && best.field_checksum != all[i].field_checksum)
      continue;
    for (const Observable* const observable : observables()) observable->fill_gap(best, all[i]);
    best.field_doubts.add(all[i].field_doubts);
    if (!best.position) best.position = all[i].position;
    if (!best.c1) best.c1 = all[i].c1;
  }
  if (!is_own) best.position.reset();
  return best;
}

void note_repeats(const ChainGroup& group, std::span<const Measurement> all, Diagnostics& notes) {
  std::size_t repeats = 0;
  const ChainEntry* example = nullptr;
  for (const FieldChain& chain : group.chains) {
    for (const ChainEntry& entry : chain.entries) {
      repeats += entry.fields.size() - 1;
      if (entry.fields.size() > 1 && example == nullptr) example = &entry;
    }
  }
  if (example == nullptr) return;
  const Measurement& one = all[example->fields[0]];
  const Measurement& other = all[example->fields[1]];
  notes.add({Code::repeated_measurements, repeats, one.field_file, other.field_file,
             one.position && other.position ? "have one place in their chain" : "hold the same links"});
}

/// Within one of our chains, equal links are a rejected trajectory and must count again. In two different chains they
/// are suspect.
void note_shared_links(Ensemble& ensemble) {
  std::map<std::uint64_t, const Measurement*> by_checksum;
  for (const Measurement& measurement : ensemble.configurations) {
    const Measurement& first = *by_checksum.try_emplace(measurement.field_checksum, &measurement).first->second;
    if (!first.position || !measurement.position || first.position->chain_id == measurement.position->chain_id)
      continue;
    ensemble.notes.add({Code::shared_links, first.field_file, measurement.field_file});
    return;
  }
}

/// Moves the group's measurements out of `all`.
void fill_ensemble(Ensemble& ensemble, const ChainGroup& group, std::span<Measurement> all, int skip) {
  note_repeats(group, all, ensemble.notes);
  ensemble.notes.add(division_note(group.chains));
  ChainGroup kept;
  for (FieldChain chain : group.chains) {
    if (std::ssize(chain.entries) <= skip) continue;
    chain.entries.erase(chain.entries.begin(), chain.entries.begin() + skip);
    ensemble.notes.add(numbering_notes(chain));
    kept.chains.push_back(std::move(chain));
  }
  if (kept.chains.empty()) {
    throw InputError(fmt::format("{}: {} {} leaves none of its {} configurations, which begin with '{}'",
                                 ensemble.parameters.to_string(), setting_name("skip"), skip, group.configurations,
                                 group.chains.front().entries.front().file));
  }
  ensemble.notes.add(doubts_about(kept, all));
  for (const FieldChain& chain : kept.chains) {
    ensemble.chain_lengths.push_back(static_cast<int>(chain.entries.size()));
    for (const ChainEntry& entry : chain.entries) {
      ensemble.configurations.push_back(best_of(entry, chain.is_own(), all));
      ensemble.places.push_back(
          {chain.name, entry.file, chain.numbering == Numbering::none ? std::nullopt : std::optional(entry.number)});
    }
  }
  const std::size_t lost = group.chains.size() - kept.chains.size();
  ensemble.notes.add(remark_if(lost > 0, Code::skipped_chains, skip, lost));
  note_shared_links(ensemble);
}

/// Appends the measurements of one set of couplings as one ensemble, or as several if their chains evidently do not
/// belong together.
void add_ensembles(Ensemble by_parameters, int skip, std::vector<Ensemble>& ensembles) {
  std::vector<Measurement> all = std::exchange(by_parameters.configurations, {});
  by_parameters.notes.add(drop_replaced_fields(all));
  const std::vector<ChainGroup> groups = separate_ensembles(arrange_chains(all), all);
  for (const ChainGroup& group : groups) {
    Ensemble& ensemble = ensembles.emplace_back(by_parameters);
    if (groups.size() > 1)
      ensemble.notes.add(
          {Code::split_ensemble, group.description, groups[&group == groups.data() ? 1 : 0].description});
    fill_ensemble(ensemble, group, all, skip);
  }
}

Ensemble& home_of(const Couplings& couplings, std::vector<Ensemble>& ensembles) {
  // Measurements mostly come in the order of their ensembles.
  const auto latest = std::find_if(ensembles.rbegin(), ensembles.rend(),
                                   [&](const Ensemble& e) { return same_ensemble(couplings, e.parameters); });
  return latest != ensembles.rend() ? *latest : ensembles.emplace_back(Ensemble{couplings, {}, {}, {}});
}

/// Fields that were measured with and without a quenched strange quark, or with several, are one two-flavour ensemble.
void unite_light_quarks(std::vector<Ensemble>& ensembles) {
  std::vector<Measurement> light;
  for (Ensemble& own : ensembles) {
    own.is_supplement =
        own.parameters.quark.is_strange_quenched && std::ranges::any_of(ensembles, [&](const Ensemble& other) {
          return &other != &own && same_ensemble(other.parameters.dynamical(), own.parameters.dynamical());
        });
    if (!own.is_supplement) continue;
    for (Measurement measurement : own.configurations) {
      for (const Observable* const observable : observables()) observable->drop_strange(measurement);
      measurement.quark = own.parameters.dynamical().quark;
      light.push_back(std::move(measurement));
    }
  }
  for (Measurement& measurement : light)
    home_of(measurement.couplings(), ensembles).configurations.push_back(std::move(measurement));
}

void note_other_sea(Ensemble& ensemble) {
  const std::optional<QuarkAction>& sea = ensemble.parameters.sea;
  if (!sea || std::ranges::none_of(ensemble.configurations, holds_quark_observables)) return;
  ensemble.notes.add({Code::partially_quenched, sea->kappa, sea->csw, quark_phrase(*sea)});
}

}  // namespace

std::vector<std::span<const Measurement>> Ensemble::chains() const {
  std::vector<std::span<const Measurement>> all;
  std::span<const Measurement> rest = configurations;
  for (const int length : chain_lengths) {
    all.push_back(rest.first(length));
    rest = rest.subspan(length);
  }
  return all;
}

std::vector<Ensemble> group_into_ensembles(std::vector<Measurement> measurements, int skip) {
  std::vector<Ensemble> ensembles;
  for (Measurement& measurement : measurements) {
    for (const Observable* const observable : observables()) observable->check_data(measurement);
    if (!holds_observables(measurement))
      throw InputError(
          fmt::format("the measurement of '{}' holds no traces, nor anything else", measurement.field_file));
    home_of(measurement.couplings(), ensembles).configurations.push_back(std::move(measurement));
  }
  unite_light_quarks(ensembles);
  std::ranges::for_each(ensembles, note_other_sea);
  std::ranges::sort(ensembles, comes_before, &Ensemble::parameters);
  std::vector<Ensemble> separated;
  for (Ensemble& ensemble : ensembles) add_ensembles(std::move(ensemble), skip, separated);
  return separated;
}

}  // namespace fugacity
