#include <gmock/gmock.h>

#include "cuda/api/probing.hpp"
#include "cuda/solvers/gmres_polynomial.hpp"
#include "tests/cuda/reference/plain_lattice.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/other_actions.hpp"
#include "tests/support/property.hpp"

namespace fugacity {
namespace {

constexpr QuarkAction kAction{0.135, 1.5};

QuarkField solve_one(Quarks& quarks, const QuarkField& source, const SolverSettings& settings) {
  return quarks.solve({&source, 1}, settings).front();
}

TEST(Polynomials, NeedFewerHopsThanCgAndReachTheTrueResidual) {
  const GaugeField field = plain::random_links({8, 8, 4, 4}, 0.25, 21);
  const QuarkAction action{0.13, 1.5};
  const auto engine = engine_with(field);
  std::vector<QuarkField> sources{plain::random_quarks(field.extents, 22), QuarkField(field.links.size() / 3)};
  sources[1][77] = 1;
  for (const double tolerance : {1e-3, 1e-6, 1e-12}) {
    const auto quarks = engine->quarks(action, 1, 2);
    const std::vector<QuarkField> solutions = quarks->solve(sources, {.tolerance = tolerance});
    for (const int i : {0, 1})
      EXPECT_LT(plain::distance(plain::apply_quark_matrix(field, action, solutions[i]), sources[i]), tolerance);
    const auto by_cg = engine->quarks(action, 1, 2);
    by_cg->solve(sources, {.tolerance = tolerance, .method = SolverMethod::cg});
    EXPECT_LT(quarks->statistics().iterations, by_cg->statistics().iterations);
  }
}

TEST(Polynomials, OfGmresHaveTheEigenvaluesOfAnExhaustedSpaceAsRoots) {
  GmresPolynomial polynomial;  // Of [[2, 1], [1, 2]] on the first unit vector.
  polynomial.add_column({2, 1});
  EXPECT_NEAR(polynomial.reduction(), 1 / std::sqrt(5), 1e-15);
  EXPECT_LT(plain::distance(polynomial.inverse_roots(), {0.4}), 1e-15);
  polynomial.add_column({1, 2, 0});
  EXPECT_LT(plain::distance(polynomial.inverse_roots(), {1.0 / 3, 1}), 1e-14);
}

TEST(QuarkAction, OfOneFlavourKeepsTheSharedCouplings) {
  const QuarkAction action{.kappa = 0.13,
                           .csw = 1.5,
                           .flavours = 3,
                           .imaginary_mu = 0.7,
                           .kappa_strange = 0.1,
                           .is_strange_quenched = true,
                           .stout = {2, 0.1, true},
                           .anisotropy = QuarkAnisotropy{4, 1.2, 0.9}};
  const auto stout = testing::FieldsAre(2, 0.1, true);
  const auto anisotropy = testing::Optional(testing::FieldsAre(4, 1.2, 0.9));
  EXPECT_THAT(action.of(Flavour::light), testing::FieldsAre(0.13, 1.5, 3, 0.7, 0, false, stout, anisotropy));
  EXPECT_THAT(action.of(Flavour::strange), testing::FieldsAre(0.1, 1.5, 1, 0.7, 0, false, stout, anisotropy));
}

TEST(QuarkMatrix, MatchesThePlainCodeOnEveryInstructionSet) {
  for (const Extents& extents :
       {Extents(4, 4, 4, 4), Extents(4, 6, 4, 4), Extents(6, 6, 6, 6), Extents(10, 10, 10, 4)}) {
    const GaugeField field = plain::random_links(extents, 0.3, 1);
    const QuarkField psi = plain::random_quarks(extents, 2);
    const QuarkField expected = plain::apply_quark_matrix(field, kAction, psi);
    for (const Device& device : find_cpus(1)) {
      SCOPED_TRACE(extents.to_string() + " " + device.name);
      const auto engine = engine_with(field, device);
      const auto quarks = engine->quarks(kAction, 1, 1);
      EXPECT_LT(plain::distance(quarks->apply(psi), expected), 1e-14);
      EXPECT_LT(plain::distance(solve_one(*quarks, expected, {.tolerance = 1e-12}), psi), 1e-10);
    }
  }
}

TEST(QuarkMatrix, WithStoutLinksAndAnisotropyMatchesThePlainCode) {
  const GaugeField field = plain::random_links({4, 6, 4, 4}, 0.3, 1);
  const QuarkField psi = plain::random_quarks(field.extents, 2);
  for (const QuarkAction& action : kOtherActions) {
    const QuarkField expected = plain::apply_quark_matrix(field, action, psi);
    for (const Device& device : find_cpus(1)) {
      const auto engine = engine_with(field, device);
      const auto quarks = engine->quarks(action, 1, 1);
      EXPECT_LT(plain::distance(quarks->apply(psi), expected), 1e-14);
      EXPECT_LT(plain::distance(solve_one(*quarks, expected, {.tolerance = 1e-12}), psi), 1e-10);
      // A loose solve has only the 16-bit matrix.
      const QuarkField loose = solve_one(*quarks, expected, {1e-3, 10000, SolverMethod::bicgstab, true});
      EXPECT_LT(plain::distance(quarks->apply(loose), expected), 3e-3);
      EXPECT_EQ(engine->store().links, field.links);
    }
  }
}

TEST(QuarkMatrix, IsGaugeCovariantAndGamma5Hermitian) {
  const auto property = [] {
    const auto extent = [] { return *rc::gen::element(4, 4, 6); };
    const Extents extents(extent(), extent(), extent(), extent());
    QuarkAction action{*rc::gen::inRange(1, 200) / 1000.0, *rc::gen::inRange(0, 20) / 10.0, kLightFlavours,
                       *rc::gen::inRange(-3, 4) / 3.0};
    action.stout = {*rc::gen::element(0, 1, 3), 0.1, *rc::gen::arbitrary<bool>()};
    if (*rc::gen::arbitrary<bool>()) action.anisotropy = {*rc::gen::inRange(1, 5) / 1.0, 1.2, 0.9};
    const auto seed = *rc::gen::arbitrary<std::uint64_t>();
    const GaugeField field = plain::random_links(extents, 0.3, seed);
    const auto g = plain::random_transformation(extents, seed + 1);
    const QuarkField psi = plain::random_quarks(extents, seed + 2);
    const QuarkField chi = plain::random_quarks(extents, seed + 3);
    const auto apply = [&](const GaugeField& links, const QuarkField& in) {
      return engine_with(links)->quarks(action, 1, 1)->apply(in);
    };

    const QuarkField image = apply(field, psi);
    RC_ASSERT(plain::distance(apply(plain::transformed(field, g), plain::transformed(psi, g)),
                              plain::transformed(image, g)) < 1e-13);
    const QuarkField adjoint_image = plain::gamma5(apply(field, plain::gamma5(chi)));
    RC_ASSERT(std::abs(plain::dot(chi, image) - plain::dot(adjoint_image, psi)) < 1e-10);
  };
  EXPECT_TRUE(holds(property, 12));
}

class Solver : public testing::Test {
 protected:
  GaugeField field = plain::random_links({4, 6, 4, 4}, 0.25, 5);
  std::unique_ptr<Engine> engine = engine_with(field);
  std::unique_ptr<Quarks> quarks = engine->quarks(kAction, 1, 4);
  QuarkField source = plain::random_quarks(field.extents, 6);

  [[nodiscard]] QuarkField scaled_source(double factor) const {
    QuarkField scaled = source;
    for (auto& entry : scaled) entry *= factor;
    return scaled;
  }
};

TEST_F(Solver, BothMethodsReachEachToleranceInTheTrueResidual) {
  for (const SolverMethod method : {SolverMethod::bicgstab, SolverMethod::cg}) {
    for (const double tolerance : {1e-2, 1e-6, 1e-10, 1e-14}) {
      const QuarkField solution = solve_one(*quarks, source, {.tolerance = tolerance, .method = method});
      const double residual = plain::distance(plain::apply_quark_matrix(field, kAction, solution), source);
      EXPECT_LT(residual, tolerance * 1.01);
      EXPECT_GT(residual, tolerance / 100);
    }
  }
}

TEST_F(Solver, ALooseSolveKnowsItsResidualUpToTheRoundingOfTheMatrix) {
  for (const SolverMethod method : {SolverMethod::bicgstab, SolverMethod::cg}) {
    for (const double tolerance : {1e-2, 1e-3, 1e-6}) {
      const auto fresh = engine->quarks(kAction, 1, 1);
      const QuarkField solution = solve_one(*fresh, source, {tolerance, 10000, method, true});
      const double residual = plain::distance(plain::apply_quark_matrix(field, kAction, solution), source);
      EXPECT_LE(fresh->statistics().worst_residual, tolerance);
      EXPECT_NEAR(fresh->statistics().worst_residual, residual, tolerance / 20);
    }
    EXPECT_THROW(solve_one(*quarks, source, {1e-3, 2, method, true}), ComputationError);
  }
}

TEST_F(Solver, HandlesTinyHugeAndZeroSourcesInOneBatch) {
  const std::vector<QuarkField> sources{scaled_source(1e-20), scaled_source(0), scaled_source(1e20), source};
  ASSERT_EQ(quarks->batch_size(), 4);
  for (const SolverMethod method : {SolverMethod::bicgstab, SolverMethod::cg}) {
    const SolverSettings settings{.tolerance = 1e-10, .method = method};
    const std::vector<QuarkField> solutions = quarks->solve(sources, settings);
    EXPECT_EQ(solutions[1], sources[1]);
    for (const int i : {0, 2, 3}) {
      EXPECT_LT(plain::distance(plain::apply_quark_matrix(field, kAction, solutions[i]), sources[i]), 1e-10);
      EXPECT_EQ(solutions[i], solve_one(*quarks, sources[i], settings)) << "the batch changed a solution";
    }
  }
}

TEST_F(Solver, FailureToConvergeIsAnErrorAndLeavesTheSolverUsable) {
  using testing::HasSubstr;
  using testing::ThrowsMessage;
  const QuarkField before = solve_one(*quarks, source, {});
  EXPECT_THAT([&] { solve_one(*quarks, source, {.max_iterations = 5}); },
              ThrowsMessage<ComputationError>(HasSubstr("iteration limit")));
  EXPECT_THAT([&] { solve_one(*quarks, source, {.tolerance = 1e-20}); },
              ThrowsMessage<ComputationError>(HasSubstr("stopped making progress")));
  EXPECT_THAT([&] { solve_one(*quarks, scaled_source(std::nan("")), {}); },
              ThrowsMessage<ComputationError>(HasSubstr("not finite")));
  EXPECT_EQ(solve_one(*quarks, source, {}), before);
}

TEST_F(Solver, ConvergesBeyondTheCriticalPointWhereBicgstabAloneDoesNot) {
  const QuarkAction beyond{0.2, 1.5};
  const QuarkField solution = solve_one(*engine->quarks(beyond, 1, 1), source, {.tolerance = 1e-8});
  EXPECT_LT(plain::distance(plain::apply_quark_matrix(field, beyond, solution), source), 1e-8);
}

TEST_F(Solver, SolvesTheTrivialSystemAtZeroKappa) {
  EXPECT_LT(plain::distance(solve_one(*engine->quarks({}, 1, 1), source, {}), source), 1e-10);
}

TEST(Noise, PiecesCoverEachSiteOnceWithUnitModulus) {
  const Extents extents(6, 4, 10, 4);
  const auto engine = make_engine(one_cpu_thread(), extents);
  const auto quarks = engine->quarks(kAction, 1, 1);
  const Source whole{.noise = {.seed = 1}, .component = 7};
  const QuarkField expected = quarks->noise(whole);
  for (std::size_t i = 0; i < expected.size(); ++i) ASSERT_NEAR(std::abs(expected[i]), i % 12 == 7 ? 1 : 0, 1e-15);

  for (const int pieces : {2, 4, 32, 512, kEverySite}) {
    QuarkField sum(expected.size());
    for (const int piece : occupied_pieces(extents, pieces)) {
      const QuarkField part = quarks->noise({whole.noise, whole.component, false, kEverySlice, pieces, piece});
      EXPECT_GT(plain::dot(part, part).real(), 0);
      for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += part[i];
    }
    EXPECT_EQ(sum, expected) << pieces << " pieces";
  }
}

TEST(Noise, ProbingKeepsTheSitesOfAPieceApart) {
  for (const auto& [pieces, squared_distance] :
       {std::pair{2, 2}, {4, 3}, {8, 4}, {16, 8}, {32, 12}, {64, 16}, {256, 48}}) {
    int closest = 1000;
    for (int i = 1; i < 16 * 16 * 16; ++i) {
      const std::array x{i % 16, i / 16 % 16, i / 256};
      if (probing_piece(pieces, x[0], x[1], x[2]) != probing_piece(pieces, 0, 0, 0)) continue;
      closest = std::min(closest, x[0] * x[0] + x[1] * x[1] + x[2] * x[2]);
    }
    EXPECT_EQ(closest, squared_distance) << pieces << " pieces";
  }
}

TEST(Noise, EveryPartOfTheStreamAndTheComponentGivesIndependentNoise) {
  const auto engine = make_engine(one_cpu_thread(), {8, 8, 8, 4});
  const auto quarks = engine->quarks(kAction, 1, 1);
  const QuarkField base = quarks->noise({});
  constexpr std::uint64_t kHighBit = std::uint64_t{1} << 63;
  for (const Source& source : std::vector<Source>{{{.seed = 1}},
                                                  {{.seed = kHighBit}},
                                                  {{.id = 1}},
                                                  {{.id = kHighBit}},
                                                  {{.purpose = Purpose::momenta}},
                                                  {{.replica = 1}},
                                                  {{}, 1}}) {
    QuarkField other = quarks->noise(source);
    std::rotate(other.begin(), other.begin() + source.component, other.end());
    EXPECT_LT(std::abs(plain::dot(base, other)), 4 * std::sqrt(engine->extents().volume()));
  }
}

}  // namespace
}  // namespace fugacity
