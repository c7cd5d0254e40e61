// One table of all ensembles that fits a terminal, and the warnings that bear on its numbers.
#pragma once

#include "host/output/findings.hpp"
#include "host/output/formats/tables.hpp"
#include "host/output/presentation.hpp"

namespace fugacity {

struct Summary {
  std::string common;  ///< The couplings that all rows share.
  /// Numbered from 1 in the order of the results, and then the joint rows. The rows of a line stand together.
  Records rows;
  RowHeadings groups;  ///< The names of the lines, if there are several and one of them has several rows.
  Findings warnings;

  /// `presentations[i]` belongs to `results[i]`. `joint` supplies the rows that several ensembles give together.
  Summary(std::span<const EnsembleResult> results, std::span<const Presentation> presentations,
          std::span<const Presentation> joint);

  [[nodiscard]] std::string text() const;
};

}  // namespace fugacity
