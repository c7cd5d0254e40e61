#include "host/analysis/result_doubts.hpp"

#include <fmt/format.h>

#include <map>

#include "host/model/observable.hpp"

namespace fugacity {
namespace {

/// All that the configurations have under one code.
struct DoubtTally {
  std::string text;                             ///< The first.
  std::set<const Measurement*> configurations;  ///< They lie in one array, so the first is the earliest.
  std::set<const Observable*> observables;      ///< With null if it concerns all results.
};

Doubts doubts_about_chain(const Measurement& measurement, const AnalysisOptions& options) {
  const auto found = options.backgrounds.find(measurement.position.value_or(ChainPosition{}).chain_id);
  if (found == options.backgrounds.end()) return {};
  Doubts doubts = found->second.doubts;
  // The user has then judged the start of the chains.
  if (options.skip > 0) doubts.erase("short_thermalization");
  return doubts;
}

}  // namespace

void add_doubts(EnsembleResult& result, const Ensemble& ensemble, const AnalysisOptions& options) {
  std::map<std::string, DoubtTally> tallies;
  for (const Measurement& measurement : ensemble.configurations) {
    const auto count = [&](const Doubts& doubts, const Observable* observable) {
      for (const auto& [code, text] : doubts) {
        DoubtTally& tally = tallies.try_emplace(code, DoubtTally{text, {}, {}}).first->second;
        tally.configurations.insert(&measurement);
        tally.observables.insert(observable);
      }
    };
    count(measurement.field_doubts, nullptr);
    count(doubts_about_chain(measurement, options), nullptr);
    for (const Observable* const observable : observables()) count(observable->doubts(measurement), observable);
  }
  for (auto& [code, tally] : tallies) {
    if (tally.observables.contains(nullptr)) tally.observables.clear();
    if (tally.configurations.size() < ensemble.configurations.size()) {
      tally.text = fmt::format("on {} of the configurations, from '{}' on, {}", tally.configurations.size(),
                               (*tally.configurations.begin())->field_file, tally.text);
    }
    result.add_doubt({code, tally.text, tally.observables});
  }
  for (const auto& [code, text] : options.doubts) result.add_doubt({code, text});
}

std::set<std::string> doubt_codes(std::span<const EnsembleResult> results, const Observable* observable) {
  std::set<std::string> codes;
  for (const EnsembleResult& result : results) {
    for (const ResultDoubt& doubt : result.doubts) {
      if (doubt.observables.empty() || doubt.observables.contains(observable)) codes.insert(doubt.code);
    }
  }
  return codes;
}

std::set<std::string> all_doubt_codes(std::span<const EnsembleResult> results) {
  std::set<std::string> codes;
  for (const Observable* const observable : observables()) codes.merge(doubt_codes(results, observable));
  return codes;
}

}  // namespace fugacity
