#include "host/chains/chain_comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "host/chains/disjoint_sets.hpp"
#include "host/io/text/field_name.hpp"
#include "host/io/text/number_text.hpp"

namespace fugacity {
namespace {

/// The scatter of the plaquette between configurations at weak coupling. At strong coupling it is about the same, and
/// at a transition larger.
double least_scatter(double plaquette, int volume) { return std::abs(1 - plaquette) / std::sqrt(12.0 * volume); }

/// The plaquettes of a chain. Its first quarter may not be thermalised, and stays out of mean and scatter.
struct PlaquetteLevel {
  std::vector<double> history;
  int volume;
  double count = 0;
  double mean = 0;
  double scatter = 0;

  PlaquetteLevel(const FieldChain& chain, std::span<const Measurement> fields)
      : volume(fields[chain.entries.front().fields.front()].extents.volume()) {
    for (const ChainEntry& entry : chain.entries) history.push_back(fields[entry.fields.front()].gauge.plaquette);
    const std::span<const double> late = std::span(history).subspan(history.size() / 4);
    count = static_cast<double>(late.size());
    for (const double plaquette : late) mean += plaquette / count;
    double variance = 0;
    for (const double plaquette : late) variance += (plaquette - mean) * (plaquette - mean) / std::max(1.0, count - 1);
    scatter = std::max(least_scatter(mean, volume), std::sqrt(variance));
  }

  /// The distance between two means, in standard deviations. The autocorrelation is unknown here, so no chain counts as
  /// more than a few configurations.
  [[nodiscard]] double distance(const PlaquetteLevel& other) const {
    constexpr double kMostIndependent = 6;
    const auto error = [&](const PlaquetteLevel& level) {
      return level.scatter / std::sqrt(std::min(level.count, kMostIndependent));
    };
    return std::abs(mean - other.mean) / std::hypot(error(*this), error(other), 1e-12);
  }
};

std::vector<PlaquetteLevel> levels_of(std::span<const FieldChain> chains, std::span<const Measurement> fields) {
  std::vector<PlaquetteLevel> levels;
  for (const FieldChain& chain : chains) levels.emplace_back(chain, fields);
  return levels;
}

bool is_trusted(const FieldChain& chain, std::span<const Measurement> fields) {
  return chain.is_own() || std::ranges::any_of(chain.entries, [&](const ChainEntry& entry) {
           return std::ranges::any_of(entry.fields, [&](std::size_t i) { return fields[i].is_vouched_for; });
         });
}

/// The couplings that a chain's files state, by their labels in the names, with a / for those of the whole path. What
/// the headers claim has the label "".
std::map<std::string, std::string> stated_couplings(const FieldChain& chain, std::span<const Measurement> fields) {
  std::map<std::string, std::string> stated = couplings_in_name(chain.pattern);
  for (const FieldPlace& place : fields[chain.entries.back().fields.front()].places) {
    if (!place.couplings.empty()) stated[""] = place.couplings;
  }
  for (const auto& [label, value] : decimal_couplings(chain.name))
    stated['/' + label] = value.substr(0, value.find_last_not_of('0') + 1);
  return stated;
}

/// Says if the chain's path states another β or K than was used. Names are rounded or cut off, so they contradict a
/// coupling only from one unit of their last digit on.
Remark contradiction_note(const FieldChain& chain, const Measurement& field) {
  const std::map<std::string, std::string> stated = decimal_couplings(chain.name);
  for (const auto& [label, used] : {std::pair{"beta", field.beta}, {"kappa", field.quark.kappa}}) {
    const auto found = stated.find(label);
    // K = 0 stands for no quarks, and so says nothing of those that made the field.
    if (found == stated.end() || used.value_or(0) == 0 || may_be_printed_as(used.value_or(0), found->second)) continue;
    return {Code::named_coupling, chain.name, label, found->second, used.value_or(0)};
  }
  return {};
}

/// Unites those of the chains that do not contradict each other in what they state.
void unite_by_statements(std::span<const std::size_t> members,
                         std::span<const std::map<std::string, std::string>> stated, DisjointSets& sets) {
  std::map<std::string, std::set<std::string>> values;
  for (const std::size_t i : members) {
    for (const auto& [label, value] : stated[i]) values[label].insert(value);
  }
  std::map<std::map<std::string, std::string>, std::size_t> firsts;
  for (const std::size_t i : members) {
    std::map<std::string, std::string> disputed = stated[i];
    std::erase_if(disputed, [&](const auto& statement) { return values[statement.first].size() == 1; });
    sets.unite(firsts.try_emplace(disputed, i).first->second, i);
  }
}

Remark jump_note(const FieldChain& chain, const PlaquetteLevel& level) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < level.history.size(); ++i)
    steps.push_back(std::abs(level.history[i] - level.history[i - 1]));
  if (steps.empty()) return {};
  const std::size_t at = std::ranges::max_element(steps) - steps.begin();
  const double largest = steps[at];
  std::ranges::sort(steps);
  const double usual = steps.size() < 3 ? 0 : steps[(steps.size() - 1) / 2];
  const double least = least_scatter(std::min(level.history[at], level.history[at + 1]), level.volume);
  if (largest <= 7 * std::max(least, usual)) return {};
  return {Code::plaquette_jump, level.history[at], level.history[at + 1], chain.entries[at].file,
          chain.entries[at + 1].file};
}

}  // namespace

std::vector<ChainGroup> separate_ensembles(std::vector<FieldChain> chains, std::span<const Measurement> fields) {
  constexpr double kEvident = 6;
  const std::vector<PlaquetteLevel> levels = levels_of(chains, fields);
  std::vector<std::map<std::string, std::string>> stated;
  std::vector<std::size_t> rising;
  DisjointSets sets(chains.size());
  std::optional<std::size_t> first_trusted;
  for (std::size_t i = 0; i < chains.size(); ++i) {
    rising.push_back(i);
    stated.push_back(stated_couplings(chains[i], fields));
    if (!is_trusted(chains[i], fields)) continue;
    first_trusted = first_trusted.value_or(i);
    sets.unite(*first_trusted, i);
  }
  std::ranges::stable_sort(rising, {}, [&](std::size_t i) { return levels[i].mean; });
  for (std::size_t start = 0, end = 1; end <= rising.size(); ++end) {
    if (end < rising.size() && levels[rising[end]].distance(levels[rising[end - 1]]) <= kEvident) continue;
    unite_by_statements(std::span(rising).subspan(start, end - start), stated, sets);
    start = end;
  }

  std::map<std::size_t, std::size_t> group_of;
  for (const std::size_t i : rising) group_of.try_emplace(sets.find(i), group_of.size());
  std::vector<ChainGroup> groups(group_of.size());
  for (std::size_t i = 0; i < chains.size(); ++i) {
    ChainGroup& group = groups[group_of[sets.find(i)]];
    if (group.chains.empty()) {
      const std::string claim = stated[i][""];
      group.description = fmt::format("'{}' with plaquette {:.5f}{}", chains[i].name, levels[i].mean,
                                      claim.empty() ? "" : " and " + claim + " in its headers");
    }
    group.configurations += chains[i].entries.size();
    group.chains.push_back(std::move(chains[i]));
  }
  for (ChainGroup& group : groups) {
    if (group.chains.size() > 1) group.description += fmt::format(" (and {} more like it)", group.chains.size() - 1);
  }
  std::ranges::stable_sort(groups, std::greater{}, &ChainGroup::configurations);
  return groups;
}

Diagnostics doubts_about(const ChainGroup& group, std::span<const Measurement> fields) {
  // From this length on, the analysis compares chains with their real errors.
  constexpr std::size_t kLongChain = 20;
  constexpr double kSuspect = 3.5;
  const std::vector<FieldChain>& chains = group.chains;
  const std::vector<PlaquetteLevel> levels = levels_of(chains, fields);
  Diagnostics doubts;
  for (std::size_t i = 0; i < chains.size() && doubts.empty(); ++i) {
    if (chains[i].is_own()) continue;
    doubts.add(contradiction_note(chains[i], fields[chains[i].entries.front().fields.front()]));
    doubts.add(jump_note(chains[i], levels[i]));
  }
  const auto [low, high] = std::ranges::minmax_element(levels, {}, &PlaquetteLevel::mean);
  const FieldChain& lowest = chains[low - levels.begin()];
  const FieldChain& highest = chains[high - levels.begin()];
  // The extremes of many chains lie further apart by chance.
  const double by_chance = 2 * std::sqrt(std::log(static_cast<double>(std::max<std::size_t>(chains.size(), 2)) / 2));
  if (!(lowest.is_own() && highest.is_own()) && std::min(low->history.size(), high->history.size()) < kLongChain &&
      low->distance(*high) > kSuspect + by_chance) {
    doubts.add({Code::plaquettes_differ, lowest.name, highest.name, low->mean, high->mean});
  }
  return doubts;
}

}  // namespace fugacity
