#include "host/analysis/ensembles/ensemble.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "cuda/api/setting_names.hpp"
#include "host/chains/chain_comparison.hpp"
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
    for (const Observable* const observable : observables()) observable->fill_gap(best, all[i]);
    if (!best.position) best.position = all[i].position;
    if (!best.c1) best.c1 = all[i].c1;
  }
  if (!is_own) best.position.reset();
  return best;
}

void note_repeats(const ChainGroup& group, std::span<const Measurement> all, std::vector<std::string>& notes) {
  std::size_t repeats = 0;
  std::string example;
  for (const FieldChain& chain : group.chains) {
    for (const ChainEntry& entry : chain.entries) {
      repeats += entry.fields.size() - 1;
      if (entry.fields.size() == 1 || !example.empty()) continue;
      const Measurement& one = all[entry.fields[0]];
      const Measurement& other = all[entry.fields[1]];
      example = fmt::format("'{}' and '{}' {}", one.field_file, other.field_file,
                            one.position && other.position ? "have one place in their chain" : "hold the same links");
    }
  }
  if (repeats == 0) return;
  notes.push_back(fmt::format("each configuration counts once, with its best measurement; repeats left out: {} ({})",
                              repeats, example));
}

/// Within one of our chains, equal links are a rejected trajectory and must count again. Between them they are suspect.
void note_shared_links(Ensemble& ensemble) {
  std::map<std::uint64_t, const Measurement*> by_checksum;
  for (const Measurement& measurement : ensemble.configurations) {
    const Measurement& first = *by_checksum.try_emplace(measurement.field_checksum, &measurement).first->second;
    if (!first.position || !measurement.position || first.position->chain_id == measurement.position->chain_id)
      continue;
    ensemble.notes.push_back(
        fmt::format("'{}' and '{}' hold the same links but count as independent; the errors may be too small",
                    first.field_file, measurement.field_file));
    return;
  }
}

/// Moves the group's measurements out of `all`.
void fill_ensemble(Ensemble& ensemble, const ChainGroup& group, std::span<Measurement> all, int skip) {
  note_repeats(group, all, ensemble.notes);
  if (const auto note = division_note(group.chains)) ensemble.notes.push_back(*note);
  ChainGroup kept;
  for (FieldChain chain : group.chains) {
    if (std::ssize(chain.entries) <= skip) continue;
    chain.entries.erase(chain.entries.begin(), chain.entries.begin() + skip);
    std::ranges::move(numbering_notes(chain), std::back_inserter(ensemble.notes));
    kept.chains.push_back(std::move(chain));
  }
  if (kept.chains.empty()) {
    throw InputError(fmt::format("{}: {} {} leaves none of its {} configurations, which begin with '{}'",
                                 ensemble.parameters.to_string(), setting_name("skip"), skip, group.configurations,
                                 group.chains.front().entries.front().file));
  }
  std::ranges::move(doubts_about(kept, all), std::back_inserter(ensemble.notes));
  for (const FieldChain& chain : kept.chains) {
    ensemble.chain_lengths.push_back(static_cast<int>(chain.entries.size()));
    for (const ChainEntry& entry : chain.entries)
      ensemble.configurations.push_back(best_of(entry, chain.is_own(), all));
  }
  if (const std::size_t lost = group.chains.size() - kept.chains.size(); lost > 0) {
    ensemble.notes.push_back(fmt::format("{} {} leaves nothing of {} of the chains", setting_name("skip"), skip, lost));
  }
  note_shared_links(ensemble);
}

/// One ensemble, or several if its chains evidently do not belong together.
void add_ensembles(Ensemble by_parameters, int skip, std::vector<Ensemble>& ensembles) {
  std::vector<Measurement> all = std::exchange(by_parameters.configurations, {});
  const std::vector<ChainGroup> groups = separate_ensembles(arrange_chains(all), all);
  for (const ChainGroup& group : groups) {
    Ensemble& ensemble = ensembles.emplace_back(by_parameters);
    if (groups.size() > 1) {
      ensemble.notes.push_back(fmt::format(
          "these are the fields {}, kept apart from {}: both were measured with the same couplings, but they are "
          "evidently not one ensemble; `measure` with {} overrules this",
          group.description, groups[&group == groups.data() ? 1 : 0].description, setting_name("one-ensemble")));
    }
    fill_ensemble(ensemble, group, all, skip);
  }
}

}  // namespace

std::vector<Ensemble> group_into_ensembles(std::vector<Measurement> measurements, int skip) {
  std::vector<Ensemble> ensembles;
  for (Measurement& measurement : measurements) {
    for (const Observable* const observable : observables()) observable->check_data(measurement);
    if (!holds_observables(measurement))
      throw InputError(
          fmt::format("the measurement of '{}' holds no traces, nor anything else", measurement.field_file));
    const Couplings couplings = measurement.couplings();
    const auto is_home = [&](const Ensemble& e) { return same_ensemble(couplings, e.parameters); };
    // Measurements mostly come in the order of their ensembles.
    const auto latest = std::find_if(ensembles.rbegin(), ensembles.rend(), is_home);
    Ensemble* home = latest == ensembles.rend() ? nullptr : &*latest;
    if (home == nullptr) {
      home = &ensembles.emplace_back();
      home->parameters = couplings;
      if (const auto& sea = measurement.sea) {
        home->notes.push_back(
            fmt::format("the fields were generated with kappa {} and csw {:.10g}{}, so these are not the results of "
                        "QCD at either coupling",
                        sea->kappa, sea->csw, quark_phrase(*sea)));
      }
    }
    home->configurations.push_back(std::move(measurement));
  }
  std::ranges::sort(ensembles, comes_before, &Ensemble::parameters);
  std::vector<Ensemble> separated;
  for (Ensemble& ensemble : ensembles) add_ensembles(std::move(ensemble), skip, separated);
  return separated;
}

}  // namespace fugacity
