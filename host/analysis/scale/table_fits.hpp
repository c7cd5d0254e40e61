// The O(4) fits of a whole table of transition points, for each N_t and quark mass that it has.
#pragma once

#include "host/analysis/scale/scale_chain.hpp"

namespace fugacity {

struct ScaleTables {
  std::optional<std::filesystem::path> transitions{};  ///< The transition points; the paper's by default.
  std::optional<std::filesystem::path> scale{};        ///< The scale in the chiral limit, for T_c.
};

struct TableFits {
  bool is_papers = false;  ///< Whether the transition points are the paper's.
  /// By N_t: m_PS/m_V and T_pc/m_V of the rows that have both.
  std::map<int, std::vector<std::pair<double, Estimate>>> pseudocritical;
  std::vector<ChiralVariant> variants;
  Diagnostics notes;  ///< Notes on the tables, and on the fits that they do not allow.
};

/// Throws InputError for a broken table.
TableFits fit_tables(const ScaleTables& tables);

/// The installed table of the paper's transition points.
std::filesystem::path paper_transitions();

}  // namespace fugacity
