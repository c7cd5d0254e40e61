#include <gtest/gtest.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <numbers>
#include <numeric>
#include <utility>

#include "host/io/gauge/gauge_file.hpp"
#include "host/noise/noise_survey.hpp"
#include "host/noise/replicas.hpp"
#include "host/products/products.hpp"
#include "tests/cuda/reference/plain_lattice.hpp"
#include "tests/support/cauchy.hpp"
#include "tests/support/engines.hpp"

namespace fugacity {
namespace {

nlohmann::json reference_json(const std::string& name) {
  return nlohmann::json::parse(std::ifstream(FUGACITY_DATA_DIR "/reference/" + name));
}

constexpr int kAtImaginaryMu = 3;

/// An entry of exact.json, or that of extensions.json at θ = 0.7.
struct RoughField {
  GaugeField field;
  QuarkAction action;
  std::vector<double> traces;

  explicit RoughField(int entry) {
    const nlohmann::json json = entry == kAtImaginaryMu ? reference_json("extensions.json").at("quarks").at(1)
                                                        : reference_json("exact.json").at(entry);
    field = read_gauge_file(FUGACITY_DATA_DIR "/" + json.at("file").get<std::string>()).field;
    action = {json.at("kappa"), json.at("csw"), kLightFlavours, json.value("imaginary_mu", 0.0)};
    traces = json.at("D").get<std::vector<double>>();
  }
};

std::vector<Tier> measure_tiers(Engine& engine, const QuarkAction& action, const TraceRequest& request,
                                std::uint64_t seed = 1, std::vector<Tier> tiers = {}) {
  const TracePlan plan = plan_traces(request, engine.extents());
  if (tiers.empty()) tiers = empty_tiers(plan);
  const auto quarks = engine.quarks(action, plan.order, 64);
  add_replicas(
      plan, seed, 0, [&](auto sources, int order, auto solver) { return quarks->traces(sources, order, solver); },
      tiers);
  return tiers;
}

void expect_traces(std::span<const Tier> tiers, std::span<const double> expected, double tolerance) {
  const std::vector<Estimate> found = mean_traces(tiers);
  for (std::size_t n = 0; n < found.size(); ++n) {
    EXPECT_NEAR(found[n].value, expected[n], tolerance * std::max(1.0, std::abs(expected[n]))) << "D_" << n + 1;
  }
}

class ExactTraces : public testing::TestWithParam<int> {};

TEST_P(ExactTraces, MatchTheDenseReferenceToEighthOrder) {
  const RoughField rough(GetParam());
  expect_traces(measure_tiers(*engine_with(rough.field), rough.action, {.order = 8, .dilution = "exact"}), rough.traces,
                1e-7);
}
INSTANTIATE_TEST_SUITE_P(RoughFields, ExactTraces, testing::Range(0, kAtImaginaryMu + 1));

// On unit links all sites are alike, so the larger lattices need the sources of one site only.
TEST(FreeTraces, MatchTheMomentumSum) {
  for (const auto& entry : reference_json("free_gas.json")) {
    const int ns = entry.at("ns");
    if (ns > 8) continue;
    const Extents extents(ns, ns, ns, entry.at("nt"));
    const QuarkAction action{entry.at("kappa"), 1};
    const auto engine = make_engine(one_cpu_thread(), extents);
    const TierPlan exact{Dilution("exact"), Terms::all, 1};
    std::vector<Source> sources = exact.dilution.sources(extents, {});
    const double copies = ns == 4 ? 1 : extents.spatial_volume();
    sources.resize(static_cast<std::size_t>(static_cast<double>(sources.size()) / copies));
    std::vector<Tier> tiers(1);
    tiers[0].replicas = {
        sum_of_pieces(engine->quarks(action, 4, 6)->traces(sources, 4, {.tolerance = 1e-12}), exact, extents, 4)};
    for (double& value : tiers[0].replicas[0]) value *= copies;
    expect_traces(tiers, std::array<double, 4>{0, entry.at("D2"), 0, entry.at("D4")}, 1e-7);
  }
}

// ln det M = 6 Σ_p ln[(1 - 2K Σ cos p)² + 4K² Σ sin² p], where μ shifts p_t by -iμ.
TEST(FreeTraces, AtImaginaryMuMatchTheMomentumSum) {
  const Extents extents(4, 4, 4, 6);
  const QuarkAction action{0.11, 1, kLightFlavours, 0.7};
  const auto ln_det = [&](std::complex<double> mu) {
    std::complex<double> sum = 0;
    for (int index = 0; index < extents.volume(); ++index) {
      std::complex<double> mass = 1;
      std::complex<double> squares = 0;
      for (int axis = 0, rest = index; axis < 4; rest /= extents[axis++]) {
        std::complex<double> p = 2 * std::numbers::pi * (rest % extents[axis]) / extents[axis];
        if (axis == 3) p += (std::numbers::pi + action.imaginary_mu) / extents[3] - std::complex(0.0, 1.0) * mu;
        mass -= 2 * action.kappa * std::cos(p);
        squares += std::pow(2 * action.kappa * std::sin(p), 2);
      }
      sum += 6.0 * std::log(mass * mass + squares);
    }
    return sum;
  };
  std::vector<double> expected;
  for (int n = 1; n <= 4; ++n) {
    const std::complex<double> trace = 2.0 * cauchy_derivative(ln_det, 0, n, 0.1);
    expected.push_back(n % 2 == 1 ? trace.imag() : trace.real());
  }
  expect_traces(measure_tiers(*make_engine(one_cpu_thread(), extents), action, {.order = 4, .dilution = "exact"}),
                expected, 1e-7);
}

TEST(Traces, ACentreTransformationEqualsAShiftOfTheta) {
  const auto engine = engine_with(plain::random_links({}, 0.3, 7));
  const auto exact = [&](double theta) {
    return measure_tiers(*engine, {0.1, 1.5, kLightFlavours, theta}, {.order = 2, .dilution = "exact"});
  };
  const double third = 2 * std::numbers::pi / 3;
  const auto shifted = exact(0.3 + third);
  const std::complex<double> loop = engine->observables().polyakov;
  engine->rotate_centre(1);
  EXPECT_LT(std::abs(engine->observables().polyakov - loop * std::polar(1.0, third)), 1e-14);
  expect_traces(exact(0.3), shifted[0].replicas[0], 1e-8);
}

/// Deviations from a known value over independent seeds.
struct Scatter {
  std::vector<double> deviations;
  double claimed_variance = 0;

  [[nodiscard]] double squares() const {
    return std::inner_product(deviations.begin(), deviations.end(), deviations.begin(), 0.0);
  }
  /// Student's t of the mean.
  [[nodiscard]] double pull() const {
    const auto count = static_cast<double>(deviations.size());
    const double sum = std::accumulate(deviations.begin(), deviations.end(), 0.0);
    return sum / std::sqrt((count * squares() - sum * sum) / (count - 1));
  }
};

void expect_unbiased(const RoughField& rough, const TraceRequest& request) {
  // More seeds give a sharper test. Products of undiluted noise are so skewed that their mean needs more of them
  // before it is Gaussian.
  const char* const wanted = std::getenv("FUGACITY_TEST_SEEDS");
  const int seeds = wanted != nullptr ? std::stoi(wanted) : request.dilution == "paper" ? 48 : 16;
  const auto engine = engine_with(rough.field);
  std::vector<Tier> exact(1);
  exact[0].exact = true;
  exact[0].replicas = {rough.traces};
  const Series shift(request.order);
  const Series expected = determinant_ratio(exact, shift);

  std::vector<Scatter> traces(request.order);
  std::vector<Scatter> products(expected.terms().size());
  for (int seed = 1; seed <= seeds; ++seed) {
    const std::vector<Tier> tiers = measure_tiers(*engine, rough.action, request, seed);
    const std::vector<Estimate> means = mean_traces(tiers);
    for (int n = 0; n < request.order; ++n) {
      traces[n].deviations.push_back(means[n].value - rough.traces[n]);
      traces[n].claimed_variance += std::pow(means[n].error.value_or(0), 2);
    }
    const Series found = determinant_ratio(tiers, shift);
    for (std::size_t k = 0; k < products.size(); ++k)
      products[k].deviations.push_back(found.terms()[k] - expected.terms()[k]);
  }

  double chi_squared = 0;
  double worst = 0;
  for (const Scatter& trace : traces) {
    worst = std::max(worst, std::abs(trace.pull()));
    chi_squared += trace.squares() / trace.claimed_variance / request.order;
  }
  for (std::size_t k = 1; k < products.size(); ++k) worst = std::max(worst, std::abs(products[k].pull()));
  std::printf("%d seeds: largest pull %.2f, true over claimed variance %.2f\n", seeds, worst, chi_squared);
  EXPECT_LT(worst, 4.5);
  EXPECT_NEAR(std::log(chi_squared), 0, 3 / std::sqrt(seeds));
}

class NoisyTraces : public testing::TestWithParam<TraceRequest> {};

TEST_P(NoisyTraces, AndTheirProductsAreUnbiasedWithHonestErrors) { expect_unbiased(RoughField(1), GetParam()); }

TEST_P(NoisyTraces, AreSoAtImaginaryMuToo) { expect_unbiased(RoughField(kAtImaginaryMu), GetParam()); }

INSTANTIATE_TEST_SUITE_P(
    Schemes, NoisyTraces,
    testing::Values(
        TraceRequest{.order = 2, .dilution = "probe1", .dilution_rest = "paper", .noise = 2, .noise_rest = 16},
        TraceRequest{.order = 2, .dilution = "time", .noise = 3}, TraceRequest{.order = 8, .dilution = "probe1"},
        TraceRequest{.order = 2, .dilution = "probe4"}, TraceRequest{}));

TEST(Traces, OfThePapersMethodAreUnbiasedWithHonestErrors) {
  expect_unbiased(RoughField(1), {.dilution = "paper", .noise = 12, .noise_rest = 3});
}

TEST(Traces, AreGaugeInvariantWhenExact) {
  const GaugeField field = plain::random_links({}, 0.3, 1);
  const auto exact = [](const GaugeField& links) {
    return measure_tiers(*engine_with(links), {0.1, 1.5}, {.order = 2, .dilution = "exact"});
  };
  expect_traces(exact(plain::transformed(field, plain::random_transformation({}, 2))), exact(field)[0].replicas[0],
                1e-9);
}

TEST(Traces, ReplicasAddedLaterEqualThoseOfOneRun) {
  const auto engine = engine_with(plain::random_links({}, 0.3, 3));
  const auto request = [](int first, int rest) { return TraceRequest{3, "probe2", "probe1", first, rest}; };
  const auto at_once = measure_tiers(*engine, {0.1, 1}, request(5, 3));
  const auto in_steps =
      measure_tiers(*engine, {0.1, 1}, request(5, 3), 1, measure_tiers(*engine, {0.1, 1}, request(2, 1)));
  for (int tier = 0; tier < 2; ++tier) EXPECT_EQ(in_steps[tier].replicas, at_once[tier].replicas);
  EXPECT_EQ(in_steps[0].solves + in_steps[1].solves, 5 * (12 + 1) + 3 * (6 + 1) * 3);
}

// A "solver" whose loose results are all wrong, each by its own amount.
TEST(Traces, TheCorrectionRemovesTheBiasOfLooseSolves) {
  const auto evaluate = [](std::span<const Source> sources, int /*order*/, const SolverSettings& solver) {
    std::vector<SourceTraces> traces(sources.size());
    for (std::size_t i = 0; i < sources.size(); ++i) {
      const double error = std::pow(6 * sources[i].spatial_piece + sources[i].component, 2);
      traces[i].total[0] = {0, solver.tolerance > 1e-5 ? error : 0};
    }
    return traces;
  };
  for (const char* scheme : {"probe1", "probe8", "probe32"}) {
    TracePlan plan = plan_traces({.order = 1, .dilution = scheme, .noise = 4000}, {});
    const auto mean = [&] {
      std::vector<Tier> tiers = empty_tiers(plan);
      add_replicas(plan, 1, 0, evaluate, tiers);
      return mean_traces(tiers)[0];
    };
    const Estimate corrected = mean();
    EXPECT_NEAR(corrected.value, 0, 3.5 * corrected.error.value_or(0)) << scheme;
    plan.solver.tolerance = std::exchange(plan.tiers[0].loose_tolerance, 0);
    EXPECT_GT(mean().value, 30 * corrected.error.value_or(1e9)) << scheme;
  }
}

TEST(TracePlan, NeverTakesSingleTermsFromOneSlice) {
  for (const char* first : {"auto", "probe4", "exact"}) {
    EXPECT_EQ(plan_traces({.dilution = first, .dilution_rest = "paper"}, {}).tiers[0].terms, Terms::first_order);
  }
}

TEST(TracePlan, DefaultsStayWithinTheirBudgets) {
  const Extents extents(16, 16, 16, 4);
  EXPECT_LE(plan_traces({}, extents).solves(), 1000);
  EXPECT_EQ(plan_traces({.dilution = "paper"}, extents).solves(), 12 * (200 + 10 * 4));
  EXPECT_EQ(plan_traces({.dilution = "paper", .noise = 400}, extents).solves(), 12 * (400 + 10 * 4));
  for (int order = 1; order <= kMaxOrder; ++order) {
    for (const TierPlan& tier : plan_traces({.order = order}, extents).tiers)
      EXPECT_GE(tier.replicas, order / tier.lowest_order());
  }
  for (const TraceRequest& bad :
       {TraceRequest{.order = 0}, {.order = 9}, {.dilution = "probe3"}, {.noise = 0}, {.noise_rest = -1}}) {
    EXPECT_THROW(plan_traces(bad, extents), InputError);
  }
}

TEST(NoiseSurvey, AgreesWithTheScatterOfWholeReplicas) {
  const auto engine = engine_with(plain::random_links({}, 0.3, 4));
  const QuarkAction action{0.1, 1};
  constexpr int kReplicas = 200;
  const auto whole =
      mean_traces(measure_tiers(*engine, action, {.order = 2, .dilution = "probe2", .noise = kReplicas}));
  const NoiseSurvey survey =
      survey_noise(*engine->quarks(action, 2, 64), plan_traces({.order = 2, .dilution = "probe2"}, {}), 300, 5);
  for (int n = 0; n < 2; ++n) {
    const double variance = kReplicas * std::pow(whole[n].error.value_or(0), 2);
    EXPECT_NEAR(survey.variance[n].value, variance,
                3.5 * std::hypot(survey.variance[n].error.value_or(0), 0.1 * variance));
  }
}

using GpuTraces = NeedsGpu;

TEST_F(GpuTraces, EachSchemeAgreesWithTheCpu) {
  const GaugeField field = plain::random_links({}, 0.3, 6);
  for (TraceRequest request : {TraceRequest{3, "paper", {}, 1, 1},
                               {2, "time", {}, 1},
                               {8, "probe1", {}, 1},
                               {2, "auto", {}, 1, 1},
                               {1, "exact"}}) {
    SCOPED_TRACE(request.dilution);
    request.tolerance = 1e-11;
    const QuarkAction action{0.08, 1.5, kLightFlavours, request.dilution == "time" ? 0 : 0.7};
    const auto expected = measure_tiers(*engine_with(field), action, request);
    const auto found = measure_tiers(*engine_with(field, gpus.devices.front()), action, request);
    for (std::size_t tier = 0; tier < found.size(); ++tier)
      expect_traces({&found[tier], 1}, expected[tier].replicas[0], 1e-8);
  }
}

}  // namespace
}  // namespace fugacity
