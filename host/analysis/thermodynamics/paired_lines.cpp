#include "host/analysis/thermodynamics/paired_lines.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

#include "cuda/api/setting_names.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

constexpr std::size_t kFewestPairs = 3;

bool is_without_quarks(const Couplings& couplings) {
  return couplings.quark.kappa == 0 && couplings.quark.dynamical_strange() == 0;
}

/// The couplings that the weight of the fields depends on.
Couplings of_weight(const Couplings& couplings) {
  Couplings own = couplings.dynamical();
  if (is_without_quarks(own)) own.quark = {.anisotropy = own.quark.anisotropy};
  return own;
}

/// The best cold ensemble with the couplings of `hot`, if possible one with its derivatives. Null if there is none.
const EnsembleResult* partner_to_subtract(const EnsembleResult& hot, std::span<const EnsembleResult> results) {
  const auto merit = [](const EnsembleResult& cold) {
    const Extents& extents = cold.parameters.extents;
    return std::tuple(cold.slopes.exist(), extents[kTime], extents.volume(), cold.configurations);
  };
  const EnsembleResult* best = nullptr;
  for (const EnsembleResult& cold : results) {
    const Extents& extents = cold.parameters.extents;
    if (is_cold(cold.parameters) && extents[kTime] > hot.parameters.extents[kTime] && !cold.is_supplement &&
        same_ensemble(of_weight(hot.parameters), of_weight(cold.parameters), {Coupling::lattice}) &&
        (best == nullptr || merit(cold) > merit(*best)))
      best = &cold;
  }
  return best;
}

std::string why_unpaired(const EnsembleResult& hot, const EnsembleResult* cold) {
  if (!hot.slopes.exist()) return hot.slopes.obstacle.empty() ? "it has no derivatives of ln Z" : hot.slopes.obstacle;
  if (cold == nullptr) {
    return "no cold ensemble has its couplings; the N_t of one must exceed the hot N_t, and reach its own smallest "
           "spatial extent";
  }
  if (cold->slopes.exist()) return "";
  return fmt::format("its cold partner on {} is of no use, as {}", cold->parameters.extents.to_string(),
                     cold->slopes.obstacle);
}

void add_further_cold(PairedLine& line, std::span<const EnsembleResult> results) {
  Couplings own = of_weight(line.pairs[0].cold->parameters);
  if (!is_without_quarks(own)) return;
  std::vector<double> known = line.betas();
  // The results go by rising size, so the largest lattice of each β counts.
  for (std::size_t i = results.size(); i > 0; --i) {
    const EnsembleResult* const cold = &results[i - 1];
    own.beta = cold->parameters.beta;
    if (!cold->slopes.exist() || !is_cold(cold->parameters) ||
        !same_ensemble(own, of_weight(cold->parameters), {Coupling::lattice}) ||
        std::ranges::any_of(known, std::bind_front(same_coupling, own.beta.value_or(0))))
      continue;
    known.push_back(own.beta.value_or(0));
    line.further_cold.push_back(cold);
  }
}

/// Why these pairs form no line, or nothing. `all` are the candidates for lines.
std::string why_no_line(const PairedLine& line, std::span<const PairedLine> all) {
  if (const auto twin = std::ranges::adjacent_find(line.pairs, same_coupling, &EnsemblePair::beta);
      twin != line.pairs.end()) {
    return fmt::format(
        "it has several ensembles at beta = {}; give one line at a time, or name the lines in the table of {}",
        twin->beta(), setting_name("temperatures"));
  }
  if (line.pairs.size() >= kFewestPairs) return "";
  std::string few =
      fmt::format("it has {} of the {} pairs of hot and cold ensembles that it needs", line.pairs.size(), kFewestPairs);
  const Couplings before = of_weight(line.pairs.front().hot->parameters);
  for (const PairedLine& other : all) {
    const Couplings now = of_weight(other.pairs.front().hot->parameters);
    if (const auto changes = changes_off_path(before, now); before.extents == now.extents && !changes.empty()) {
      return fmt::format("{}. Only beta, K, K_s and c_SW may change along a line, but at beta = {}: {}", few,
                         other.pairs.front().beta(), fmt::join(changes, "; "));
    }
  }
  return few;
}

}  // namespace

std::vector<double> PairedLine::betas() const { return transformed(pairs, &EnsemblePair::beta); }

std::string name_of_line(const EnsembleResult& hot) {
  const Couplings own = of_weight(hot.parameters);
  const std::string tabulated = hot.tabulated && !hot.tabulated->line.empty() ? ", " + hot.tabulated->line : "";
  return own.extents.to_string() + own.action_suffix() + (is_without_quarks(own) ? ", quenched" : "") + tabulated;
}

std::vector<std::string> changes_off_path(const Couplings& before, const Couplings& now) {
  return differences(before.dynamical(), now.dynamical(),
                     {Coupling::beta, Coupling::kappa, Coupling::kappa_strange, Coupling::csw, Coupling::sea_kappa,
                      Coupling::sea_kappa_strange, Coupling::sea_csw});
}

std::vector<PairedLine> pair_into_lines(std::span<const EnsembleResult> results, Diagnostics& notes) {
  std::vector<PairedLine> candidates;
  for (const EnsembleResult& hot : results) {
    if (is_cold(hot.parameters) || hot.is_supplement) continue;
    const EnsembleResult* const cold = partner_to_subtract(hot, results);
    if (const std::string reason = why_unpaired(hot, cold); !reason.empty()) {
      notes.add({Code::unpaired_ensemble, hot.parameters.to_string(), reason});
      continue;
    }
    const std::string name = name_of_line(hot);
    const auto known = std::ranges::find_if(candidates, [&](const PairedLine& line) {
      return line.name == name &&
             changes_off_path(of_weight(line.pairs[0].hot->parameters), of_weight(hot.parameters)).empty();
    });
    (known == candidates.end() ? candidates.emplace_back(PairedLine{name, {}}) : *known).pairs.push_back({&hot, cold});
  }
  for (PairedLine& line : candidates) std::ranges::stable_sort(line.pairs, {}, &EnsemblePair::beta);
  std::vector<PairedLine> lines;
  for (const PairedLine& line : candidates) {
    const std::string reason = why_no_line(line, candidates);
    if (reason.empty()) add_further_cold(lines.emplace_back(line), results);
    notes.add(remark_if(!reason.empty(), Code::no_line, line.name, reason));
  }
  return lines;
}

}  // namespace fugacity
