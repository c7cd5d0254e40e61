// Hands a query to the kernels of its observable.
#pragma once

#include <any>

#include "cuda/lattice/links.hpp"

namespace fugacity::FUGACITY_TARGET {

class Workbenches;

/// Answers a query that was put to Engine::ask.
std::any answer_query(const Links& links, const std::any& query);
/// Answers a query that was put to Quarks::ask.
std::any answer_query(Workbenches& benches, const std::any& query);

}  // namespace fugacity::FUGACITY_TARGET
