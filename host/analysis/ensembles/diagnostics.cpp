#include "host/analysis/ensembles/diagnostics.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "host/chains/field_chains.hpp"
#include "host/io/text/field_name.hpp"
#include "host/model/centre_sector.hpp"
#include "host/statistics/drift.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// A gap is a step between trajectories that is longer than the chain's median step. The last step does not count
/// towards that, since a chain also saves its last trajectory. Ensemble::notes has the gaps of outside chains.
void note_gaps(std::span<const Measurement> chain, Diagnostics& notes) {
  if (chain.size() < 3 || !chain.front().position) return;
  const std::vector<std::int64_t> trajectories = transformed(
      chain, [](const Measurement& m) -> std::int64_t { return m.position.value_or(ChainPosition{}).trajectory; });
  const std::int64_t usual = usual_step(std::span(trajectories).first(chain.size() - 1));
  notes.add(gap_note(trajectories, transformed(chain, &Measurement::field_file), usual));
}

void note_mixed_settings(std::span<const Measurement> configurations, Diagnostics& notes) {
  constexpr std::size_t kMostNamed = 3;
  std::map<std::string, int> counts;
  for (const Measurement& measurement : configurations) {
    std::string settings = fmt::format("order {}, tolerance {}", measurement.order, measurement.tolerance);
    for (const Tier& tier : measurement.tiers)
      settings += fmt::format(", {} x {}", tier.replicas.size(), tier.dilution);
    ++counts[settings];
  }
  if (counts.size() == 1) return;
  std::vector<std::string> kinds;
  for (const auto& [settings, count] : counts) kinds.push_back(fmt::format("{} with {}", count, settings));
  kinds.resize(std::min(kinds.size(), kMostNamed));
  if (counts.size() > kMostNamed) kinds.emplace_back("and more");
  notes.add({Code::mixed_settings, counts.size(), fmt::format("{}", fmt::join(kinds, "; "))});
}

/// Where a chain lies among the configurations.
struct ChainRange {
  std::size_t first;
  std::size_t count;
  [[nodiscard]] std::span<const double> of(const History& history) const {
    return std::span(history.values).subspan(first, count);
  }
};

Remark drift_note(const History& history, ChainRange chain, const Ensemble& ensemble, int skip) {
  if (!drifts(chain.of(history))) return {};
  const std::optional<int> cut = cut_that_ends_drift(chain.of(history));
  const std::string& file = ensemble.configurations[chain.first].field_file;
  return cut ? Remark(Code::drift, history.name, file, skip + *cut) : Remark(Code::endless_drift, history.name, file);
}

Remark disagreement_note(const History& history, ChainRange one, ChainRange other, const Ensemble& ensemble) {
  return remark_if(disagree(one.of(history), other.of(history)), Code::chains_disagree,
                   ensemble.configurations[one.first].field_file, ensemble.configurations[other.first].field_file,
                   history.name);
}

}  // namespace

Diagnostics diagnose(const Ensemble& ensemble, std::span<const History> histories, int skip) {
  Diagnostics notes;
  note_mixed_settings(ensemble.configurations, notes);
  const ChainRange first_chain{0, static_cast<std::size_t>(ensemble.chain_lengths.front())};
  ChainRange chain{0, 0};
  for (const int length : ensemble.chain_lengths) {
    chain = {chain.first + chain.count, static_cast<std::size_t>(length)};
    note_gaps(std::span(ensemble.configurations).subspan(chain.first, chain.count), notes);
    for (const GaugeHistory which : {plaquette_history, polyakov_real_history}) {
      Remark note = drift_note(histories[which], chain, ensemble, skip);
      if (note.empty()) note = disagreement_note(histories[which], first_chain, chain, ensemble);
      notes.add(note);
      if (!note.empty()) break;
    }
  }
  return notes;
}

// In the confined phase the Polyakov loop L is small and visits all sectors, as it should. So only a stretch in which
// it stays clearly on the far side of 0 counts.
Remark doubt_about_sector(const Ensemble& ensemble) {
  constexpr std::size_t kStretch = 8;
  constexpr double kClear = 4;  // In standard deviations of single configurations.
  const QuarkAction sea = ensemble.parameters.sea.value_or(ensemble.parameters.quark);
  for (const std::span<const Measurement> chain : ensemble.chains()) {
    for (std::size_t first = 0; sea.kappa > 0 && first + kStretch <= chain.size(); ++first) {
      std::complex<double> mean = 0;
      double variance = 0;
      for (const Measurement& m : chain.subspan(first, kStretch)) mean += m.gauge.polyakov / double{kStretch};
      for (const Measurement& m : chain.subspan(first, kStretch))
        variance += std::norm(m.gauge.polyakov - mean) / (kStretch - 1);
      const double phase = std::arg(in_favoured_sector(mean, sea.imaginary_mu));
      if (std::abs(phase) < std::numbers::pi / 2 || std::abs(mean) < kClear * std::sqrt(variance)) continue;
      return {Code::chain_in_wrong_sector, chain[first].field_file, std::arg(mean)};
    }
  }
  return {};
}

Diagnostics name_near_twins(const Ensemble& ensemble, std::span<const Ensemble> all) {
  const Couplings& own = ensemble.parameters;
  Diagnostics notes;
  for (const Ensemble& other : all) {
    const Couplings& its = other.parameters;
    Couplings at_own_beta = its;
    if (!its.beta || !own.beta) at_own_beta.beta = own.beta;
    // Ensemble::notes says why chains with equal parameters are apart.
    if (same_ensemble(its.dynamical(), own.dynamical()) || other.is_supplement ||
        !may_be_same_ensemble(at_own_beta, own))
      continue;
    notes.add({Code::near_twin, other.configurations.size(), its.to_string()});
  }
  return notes;
}

}  // namespace fugacity
