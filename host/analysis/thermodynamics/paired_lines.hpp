// Sorts ensembles into lines, on which each hot ensemble has a cold one with the same couplings.
#pragma once

#include <span>

#include "host/analysis/results.hpp"

namespace fugacity {

struct EnsemblePair {
  const EnsembleResult* hot;
  const EnsembleResult* cold;

  [[nodiscard]] double beta() const { return cold->parameters.beta.value_or(0); }
};

struct PairedLine {
  std::string name;
  std::vector<EnsemblePair> pairs;  ///< Three or more, by strictly rising β.
  /// Without quarks, every cold ensemble of the action lies on the line and can give its scale. These are the cold
  /// ensembles without a hot partner, one for each β.
  std::vector<const EnsembleResult*> further_cold{};

  [[nodiscard]] int time_extent() const { return pairs.front().hot->parameters.extents[kTime]; }
  [[nodiscard]] std::vector<double> betas() const;
  [[nodiscard]] bool spans(double beta) const { return pairs.front().beta() <= beta && beta <= pairs.back().beta(); }
};

/// The one name of the ensemble's line in all output: its lattice, its action, and what a table calls the line.
std::string name_of_line(const EnsembleResult& hot);

/// How two ensembles differ in more than the couplings whose derivatives are known. The lattice counts too.
std::vector<std::string> changes_off_path(const Couplings& before, const Couplings& now);

/// A line has one hot lattice, one action, and one name in the table of temperatures. Of several cold lattices the one
/// with the longest time extent counts, and then the largest. `notes` get each hot ensemble that is in no line, and
/// why. The lines point into `results`.
std::vector<PairedLine> pair_into_lines(std::span<const EnsembleResult> results, Diagnostics& notes);

}  // namespace fugacity
