#include "cuda/observables/list.hpp"

#include "cuda/observables/condensate/condensate.hpp"
#include "cuda/observables/flow/flow.hpp"
#include "cuda/observables/lines/local_lines.hpp"
#include "cuda/observables/mesons/mesons.hpp"
#include "cuda/observables/potential/wilson_loops.hpp"
#include "cuda/observables/pressure/slopes.hpp"
#include "cuda/observables/profiles/link_profiles.hpp"

namespace fugacity::FUGACITY_TARGET {

namespace {

template <class... Queries>
struct QueryList {
  static_assert(((QueryFor<Queries, Engine> != QueryFor<Queries, Quarks>)&&...), "a query needs its AnsweredBy");

  /// Each query that Object answers needs an overload of compute(subject, query), or this does not compile.
  template <class Object, class Subject>
  static std::any answer(Subject& subject, const std::any& query) {
    std::any result;
    const auto attempt = [&]<class Query>(const Query* found) {
      if constexpr (QueryFor<Query, Object>) {
        if (found != nullptr) result = typename Query::Answer(compute(subject, *found));
      }
    };
    (attempt(std::any_cast<Queries>(&query)), ...);
    if (!result.has_value()) throw ComputationError(message("no kernel answers the query ", query.type().name()));
    return result;
  }
};

using AllQueries =
    QueryList<LineQuery, LocalLineQuery, CoulombGaugeQuery, MesonQuery, StrangeMesonQuery, WilsonLoopQuery, FlowQuery,
              ScalarQuery, SlopeQuery, SlicePlaquetteQuery, PolyakovFieldQuery>;

}  // namespace

std::any answer_query(const Links& links, const std::any& query) { return AllQueries::answer<Engine>(links, query); }

std::any answer_query(Workbenches& benches, const std::any& query) {
  return AllQueries::answer<Quarks>(benches, query);
}

}  // namespace fugacity::FUGACITY_TARGET
