#include "host/analysis/ensemble.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "host/analysis/reachable_order.hpp"
#include "host/io/natural_order.hpp"

namespace fugacity {
namespace {

void check_traces(const Measurement& measurement) {
  const auto require = [&](bool condition, std::string_view fault) {
    if (!condition) throw InputError(fmt::format("the measurement of '{}' {}", measurement.field_file, fault));
  };
  require(measurement.order == 0 ? measurement.lines || measurement.mesons : !measurement.tiers.empty(),
          "holds no traces");
  for (const Tier& tier : measurement.tiers) {
    require(tier.lowest_order >= 1, "has a tier that starts below order 1");
    for (const auto& replica : tier.replicas) {
      require(std::ssize(replica) == measurement.order, "has a replica whose length is not its order");
      require(std::ranges::all_of(replica, [](double value) { return std::isfinite(value); }),
              "has a trace that is not finite");
    }
  }
}

/// Equal up to rounding, because c_SW may have been computed from β on different machines.
bool same_coupling(double a, double b) { return std::abs(a - b) <= 1e-12 * std::abs(a); }

double c1_of(const Measurement& measurement) { return measurement.c1.value_or(GaugeAction{}.c1); }

bool same_quarks(const QuarkAction& a, const QuarkAction& b) {
  return same_coupling(a.kappa, b.kappa) && same_coupling(a.csw, b.csw);
}

bool belongs_to(const Measurement& measurement, const EnsembleParameters& parameters) {
  return measurement.extents == parameters.extents && measurement.beta.has_value() == parameters.beta.has_value() &&
         same_coupling(measurement.beta.value_or(0), parameters.beta.value_or(0)) &&
         same_quarks(measurement.quark, parameters.quark) && same_coupling(c1_of(measurement), parameters.c1) &&
         same_quarks(measurement.sea.value_or(measurement.quark), parameters.sea.value_or(parameters.quark));
}

std::optional<std::uint64_t> chain_of(const Measurement& measurement) {
  return measurement.position ? std::optional(measurement.position->chain_id) : std::nullopt;
}

bool comes_before(const Measurement& a, const Measurement& b) {
  if (chain_of(a) != chain_of(b)) return chain_of(a) < chain_of(b);
  if (a.position) return a.position->trajectory < b.position->trajectory;
  if (a.field_file != b.field_file) return natural_less(a.field_file, b.field_file);
  return a.noise_id < b.noise_id;
}

/// Ranks measurements of one configuration without looking at their values, so that the choice brings no bias.
auto merit(const Measurement& measurement) {
  std::int64_t solves = 0;
  for (const Tier& tier : measurement.tiers) solves += tier.solves;
  return std::tuple(reachable_order(measurement), std::ranges::all_of(measurement.tiers, &Tier::exact), solves,
                    measurement.seed);
}

void remove_repeats(Ensemble& ensemble) {
  std::ranges::stable_sort(ensemble.configurations, std::greater{}, merit);
  std::map<std::uint64_t, std::size_t> by_noise_id;
  std::map<std::pair<std::uint64_t, std::int64_t>, std::size_t> by_position;
  std::vector<Measurement> kept;
  std::string example;
  for (Measurement& measurement : ensemble.configurations) {
    std::size_t first = by_noise_id.try_emplace(measurement.noise_id, kept.size()).first->second;
    if (const auto& position = measurement.position) {
      first = by_position.try_emplace({position->chain_id, position->trajectory}, first).first->second;
      by_noise_id[measurement.noise_id] = first;
    }
    if (first == kept.size()) {
      kept.push_back(std::move(measurement));
      continue;
    }
    if (example.empty()) example = fmt::format("'{}' repeats '{}'", measurement.field_file, kept[first].field_file);
    if (!kept[first].lines) kept[first].lines = std::move(measurement.lines);
    if (!kept[first].mesons) kept[first].mesons = std::move(measurement.mesons);
  }
  if (const std::size_t repeats = ensemble.configurations.size() - kept.size(); repeats > 0) {
    ensemble.notes.push_back(fmt::format(
        "each configuration counts once, with its best measurement; repeats left out: {} ({})", repeats, example));
  }
  ensemble.configurations = std::move(kept);
}

/// Within a chain, equal links are a rejected trajectory and must count again. Between chains they are suspect.
void note_shared_links(Ensemble& ensemble) {
  std::map<std::uint64_t, const Measurement*> by_checksum;
  for (const Measurement& measurement : ensemble.configurations) {
    const Measurement& first = *by_checksum.try_emplace(measurement.field_checksum, &measurement).first->second;
    if (chain_of(first) == chain_of(measurement)) continue;
    ensemble.notes.push_back(
        fmt::format("'{}' and '{}' hold the same links but count as independent; the errors may be too small",
                    first.field_file, measurement.field_file));
    return;
  }
}

void cut_into_chains(Ensemble& ensemble, int skip) {
  std::vector<Measurement> all = std::exchange(ensemble.configurations, {});
  std::ranges::sort(all, comes_before);
  int lost_chains = 0;
  for (auto start = all.begin(), end = start; start != all.end(); start = end) {
    end = std::find_if(start, all.end(), [&](const Measurement& next) { return chain_of(next) != chain_of(*start); });
    if (end - start <= skip) {
      ++lost_chains;
      continue;
    }
    ensemble.chain_lengths.push_back(static_cast<int>(end - start) - skip);
    std::move(start + skip, end, std::back_inserter(ensemble.configurations));
  }
  if (ensemble.configurations.empty()) {
    throw InputError(fmt::format("{}: --skip {} leaves none of its {} configurations", ensemble.parameters.to_string(),
                                 skip, all.size()));
  }
  if (lost_chains > 0) {
    ensemble.notes.push_back(fmt::format("--skip {} leaves nothing of {} of the chains", skip, lost_chains));
  }
}

}  // namespace

std::string EnsembleParameters::to_string() const {
  return fmt::format("{}, beta {}, kappa {}, csw {:.10g}{}", extents.to_string(),
                     beta ? fmt::format("{}", *beta) : "unknown", quark.kappa, quark.csw, action_suffix());
}

std::string EnsembleParameters::action_suffix() const {
  return c1 == GaugeAction{}.c1 ? "" : fmt::format(", c1 {:.10g}", c1);
}

std::vector<Ensemble> group_into_ensembles(std::vector<Measurement> measurements, int skip) {
  std::vector<Ensemble> ensembles;
  for (Measurement& measurement : measurements) {
    check_traces(measurement);
    auto home =
        std::ranges::find_if(ensembles, [&](const Ensemble& e) { return belongs_to(measurement, e.parameters); });
    if (home == ensembles.end()) {
      home = ensembles.emplace(home);
      home->parameters = {measurement.extents, measurement.beta, measurement.quark, c1_of(measurement),
                          measurement.sea};
      if (const auto& sea = measurement.sea) {
        home->notes.push_back(
            fmt::format("the fields were generated with kappa {} and csw {:.10g}, so these are not the results of "
                        "two-flavour QCD at either coupling",
                        sea->kappa, sea->csw));
      }
    }
    home->configurations.push_back(std::move(measurement));
  }
  std::ranges::sort(ensembles, {}, [](const Ensemble& ensemble) {
    const auto& [extents, beta, quark, c1, sea] = ensemble.parameters;
    return std::tuple(extents[kTime], extents[0], extents[1], extents[2], beta, quark.kappa, quark.csw, c1,
                      sea.value_or(quark).kappa);
  });
  for (Ensemble& ensemble : ensembles) {
    remove_repeats(ensemble);
    cut_into_chains(ensemble, skip);
    note_shared_links(ensemble);
  }
  return ensembles;
}

}  // namespace fugacity
