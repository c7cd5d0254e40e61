// Which figures matter most, and so stand on a page that has no room for all.
#pragma once

#include <span>
#include <vector>

#include "host/output/figures/figure.hpp"

namespace fugacity {

/// The indices of the figures, in groups of one kind, and the most important group first. The figures of a kind show
/// one thing for different scans or ensembles. Their names have the form PREFIX-NAME.
std::vector<std::vector<std::size_t>> kinds_by_importance(std::span<const Figure> figures);

}  // namespace fugacity
