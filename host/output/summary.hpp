// One table of all ensembles that fits a terminal, and the warnings that bear on its numbers.
#pragma once

#include "host/output/findings.hpp"
#include "host/output/presentation.hpp"

namespace fugacity {

struct Summary {
  std::string common;  ///< The couplings that all rows share.
  Records rows;        ///< Numbered from 1 in the order of the results. Joint rows follow.
  Findings warnings;

  /// `presentations[i]` belongs to `results[i]`. `joint` supplies the rows that several ensembles give together.
  Summary(std::span<const EnsembleResult> results, std::span<const Presentation> presentations,
          std::span<const Presentation> joint);

  [[nodiscard]] std::string text() const;
};

}  // namespace fugacity
