#include "host/analysis/result_doubts.hpp"

#include <fmt/format.h>

#include "host/model/observable.hpp"

namespace fugacity {

namespace {

/// The doubts of all configurations that have one code.
struct DoubtTally {
  Diagnostic first;
  std::set<const Measurement*> configurations;  ///< These lie in one array, so the first is the earliest.
  std::set<std::set<Topic>> taints;
};

}  // namespace

void add_doubts(EnsembleResult& result, const Ensemble& ensemble, const AnalysisOptions& options) {
  std::map<Code, DoubtTally> tallies;
  for (const Measurement& measurement : ensemble.configurations) {
    Diagnostics doubts = doubts_about(measurement);
    const auto chain = options.backgrounds.find(measurement.position.value_or(ChainPosition{}).chain_id);
    if (chain != options.backgrounds.end()) doubts.add(chain->second.doubts);
    for (const Diagnostic& doubt : doubts.all()) {
      // With a cut, the user has judged the start of the chains.
      if (doubt.code == Code::short_thermalization && options.skip > 0) continue;
      // With weights, the user has applied the factors, or has said that the chain needs none.
      const bool asks_for_weights = doubt.code == Code::reweighting || doubt.code == Code::twisted_mass_regulator ||
                                    doubt.code == Code::rational_approximation;
      if (asks_for_weights && !options.weights.empty()) continue;
      DoubtTally& tally = tallies.try_emplace(doubt.code, DoubtTally{doubt, {}, {}}).first->second;
      tally.configurations.insert(&measurement);
      tally.taints.insert(doubt.taints);
    }
  }
  for (auto& [code, tally] : tallies) {
    if (tally.configurations.size() < ensemble.configurations.size()) {
      tally.first.place = fmt::format("on {} of the configurations, from '{}' on", tally.configurations.size(),
                                      (*tally.configurations.begin())->field_file);
    }
    for (const std::set<Topic>& topics : tally.taints) {
      tally.first.taints = topics;
      result.notes.add(tally.first);
    }
  }
  result.notes.add(options.doubts);
}

std::set<std::string> doubt_codes(std::span<const EnsembleResult> results, std::optional<Topic> topic) {
  std::set<std::string> codes;
  for (const EnsembleResult& result : results) {
    for (const Diagnostic& note : result.notes.all()) {
      if (note.severity() == Severity::doubt && (!topic || note.taints_topic(*topic))) codes.insert(name_of(note.code));
    }
  }
  return codes;
}

}  // namespace fugacity
