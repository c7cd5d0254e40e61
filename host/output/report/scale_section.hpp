// The report's part on Section II of the paper: the transition, meson masses and the scale.
#pragma once

#include <filesystem>
#include <span>

#include "host/analysis/results.hpp"
#include "host/output/formats/page.hpp"

namespace fugacity {

struct ScaleTables {
  std::optional<std::filesystem::path> transitions{};  ///< The paper's by default.
  std::optional<std::filesystem::path> scale{};        ///< For T_c.
};

void write_scale_section(Page& page, std::span<const EnsembleResult> results, const ScaleTables& tables);

/// The installed table of the paper's transition points.
std::filesystem::path paper_transitions();

}  // namespace fugacity
