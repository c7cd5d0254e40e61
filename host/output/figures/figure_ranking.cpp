#include "host/output/figures/figure_ranking.hpp"

#include <algorithm>
#include <array>

namespace fugacity {

namespace {

/// Patterns of names without the number of their prefix. Figures that match none follow in the order of the page.
constexpr std::array kImportantKinds{
    // The main results.
    "scan-c2", "scan-c4", "scan-c6", "scan-chi4B_over_chi2B", "scan-radius", "scan-mD2", "joint-state-line?",
    "joint-trace-anomaly", "joint-pressure-line?", "joint-pressure", "joint-sound-speed-squared",
    // Imaginary μ, the scale and the limits.
    "joint-c4", "joint-c6", "joint-density?", "joint-crossover?", "joint-phase-diagram-*", "joint-tpc-over-mv",
    "limits-pressure", "limits-trace_anomaly", "limits-c2", "limits-c4", "limits-c2-*", "limits-c4-*",
    // Finite density, and the transition.
    "scan-taylor-pressure", "scan-taylor-chi-q", "scan-susceptibilities", "transition-polyakov-susceptibility",
    "transition-polyakov-loop", "joint-paper-pulls", "joint-n-B-line?", "joint-isentropes-line?", "scan-chi-charges",
    "scan-C_BS", "scan-neutral-delta_p", "scan-taylor-density", "scan-taylor-chi-q-against-mu",
    "scan-gaussian-pressure", "scan-theta2", "scan-v0-qqbar", "scan-v2-qqbar", "scan-mD0",
    "joint-subtracted-condensate?", "joint-chiral-susceptibility?", "scale-pion-mass", "joint-real-mu?",
    "scan-second-derivatives", "scan-R_12-against-mu", "scan-R_42-against-mu", "joint-energy", "joint-entropy"};

std::string without_prefix_number(const std::string& name) {
  const std::size_t hyphen = std::min(name.find('-'), name.size());
  const std::string prefix = name.substr(0, hyphen);
  return prefix.substr(0, prefix.find_last_not_of("0123456789") + 1) + name.substr(hyphen);
}

}  // namespace

std::vector<std::vector<std::size_t>> kinds_by_importance(std::span<const Figure> figures) {
  // The first group is for the headlines, and has no pattern.
  std::vector<std::string> patterns{""};
  patterns.insert(patterns.end(), kImportantKinds.begin(), kImportantKinds.end());
  std::vector<std::vector<std::size_t>> kinds(patterns.size());
  std::vector<std::size_t> minor_ones;
  for (std::size_t i = 0; i < figures.size(); ++i) {
    if (figures[i].is_minor) {
      minor_ones.push_back(i);
      continue;
    }
    const std::string name = without_prefix_number(figures[i].name);
    const auto matches = [&](const std::string& pattern) { return matches_name(pattern, name); };
    const std::size_t place = figures[i].is_headline ? 0 : std::ranges::find_if(patterns, matches) - patterns.begin();
    if (place == patterns.size()) {
      patterns.push_back(name);
      kinds.emplace_back();
    }
    kinds[place].push_back(i);
  }
  kinds.push_back(minor_ones);
  std::erase_if(kinds, [](const std::vector<std::size_t>& kind) { return kind.empty(); });
  return kinds;
}

}  // namespace fugacity
