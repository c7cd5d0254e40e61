// A paragraph of methods for a paper, with the sources of just what a result has used.
#pragma once

#include <string>
#include <vector>

#include "host/provenance/provenance.hpp"

namespace fugacity {

struct Methods {
  std::string paragraph;                ///< Plain text, which cites as in "[Duane1987, Sexton1992]".
  std::vector<std::string> references;  ///< The keys of BibTeX, in the order in which they are first cited.

  explicit Methods(const Provenance& provenance);

  /// The paragraph with \cite, for a document that needs no package.
  [[nodiscard]] std::string latex() const;
  [[nodiscard]] std::string bibtex() const;
};

}  // namespace fugacity
