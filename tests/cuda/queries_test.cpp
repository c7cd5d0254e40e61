// Which object answers a query, and how the quark queries share their sources among threads.
#include <gmock/gmock.h>

#include "cuda/api/queries/link_profiles.hpp"
#include "cuda/api/queries/local_lines.hpp"
#include "cuda/api/queries/scalar_traces.hpp"
#include "cuda/api/queries/wilson_flow.hpp"
#include "cuda/api/queries/wilson_loops.hpp"
#include "tests/cuda/reference/plain_lattice.hpp"
#include "tests/support/engines.hpp"

namespace fugacity {
namespace {

template <class Object, class Query>
concept CanAsk = requires(Object& object, const Query& query) {
  object.ask(query);
};

template <class Right, class Wrong, class... Queries>
constexpr bool kOnlyFirstAnswers = ((CanAsk<Right, Queries> && !CanAsk<Wrong, Queries>)&&...);

static_assert(kOnlyFirstAnswers<Quarks, Engine, MesonQuery, ScalarQuery>);
static_assert(kOnlyFirstAnswers<Engine, Quarks, LineQuery, LocalLineQuery, CoulombGaugeQuery, StrangeMesonQuery,
                                WilsonLoopQuery, FlowQuery, SlicePlaquetteQuery, PolyakovFieldQuery>);

/// As a client of version 0.2 would write it for an engine of its own.
struct ClientQuery {
  using Answer = int;
};

TEST(Queries, OfAClientCompileAndAreRefusedByOurEngine) {
  static_assert(CanAsk<Quarks, ClientQuery>);
  EXPECT_THROW(make_engine(one_cpu_thread(), {})->ask(ClientQuery{}), ComputationError);
}

}  // namespace
}  // namespace fugacity
