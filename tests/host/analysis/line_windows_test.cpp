// Windows for the heavy quarks, on Gaussian Polyakov lines whose free energies are known at every μ.
#include <gmock/gmock.h>

#include <numeric>

#include "host/analysis/windows/window_results.hpp"
#include "host/observables/lines/local_lines.hpp"
#include "host/products/box_moments.hpp"
#include "tests/host/analysis/coverage.hpp"
#include "tests/host/analysis/local_models.hpp"

namespace fugacity::synthetic {
namespace {

/// Ω = diag(e^(i(φ + ψ)), e^(i(φ - ψ)), e^(-2iφ)), where φ and ψ are spread white noise, and ψ has a mean. Im d_1 is
/// proportional to φ and d_2 to ψ, so μ only moves the means of the two.
struct GaussianLines {
  static constexpr double kLength = 0.5;
  static constexpr double kWhite = 0.8;
  static constexpr double kMeanPsi = 1.4;
  static constexpr double kFirst = 0.5;
  static constexpr double kSecond = 2;
  static constexpr std::array<std::array<int, 2>, 3> kCharges{{{1, 1}, {1, -1}, {-2, 0}}};
  Extents extents{16, 16, 4, 4};

  [[nodiscard]] std::vector<Measurement> draw(Random& random, int configurations) const {
    const auto engine = make_engine(find_cpus(1).front(), extents);
    const auto sites = static_cast<std::size_t>(extents.spatial_volume());
    GaugeField field{extents,
                     std::vector<std::complex<double>>(std::size_t{GaugeField::kEntriesPerSite} * extents.volume())};
    for (std::size_t i = 0; i < field.links.size(); ++i) field.links[i] = i % 9 % 4 == 0 ? 1 : 0;
    std::vector<Measurement> chain;
    for (int index = 0; index < configurations; ++index) {
      std::vector<std::vector<double>> densities(2);
      for (std::vector<double>& own : densities)
        own = spread(markov_history(random, extents.spatial_volume(), 0), extents, kLength);
      for (std::size_t x = 0; x < sites; ++x) {
        for (std::size_t k = 0; k < 3; ++k) {
          const auto [of_phi, of_psi] = kCharges.at(k);
          field.links[GaugeField::kEntriesPerSite * x + 27 + 4 * k] =
              std::polar(1.0, of_phi * kWhite * densities[0][x] + of_psi * (kMeanPsi + kWhite * densities[1][x]));
        }
        densities[0][x] *= kFirst * kWhite;
        densities[1][x] *= kSecond * kWhite;
      }
      Measurement& own = chain.emplace_back(measurement(index, {local_tier(random, densities, Terms::all, 0.05)}));
      own.extents = extents;
      own.boxes = box_moments(own, 2);
      engine->load(field);
      own.gauge = engine->observables();
      measure_lines(*engine, {}, own);
      own.tiers.front().densities = {};
    }
    return chain;
  }

  /// The covariance of φ or ψ at two sites that lie `distance` apart along `axis`.
  [[nodiscard]] double covariance(int axis, int distance) const {
    std::vector<double> source(extents.spatial_volume());
    source.front() = kWhite;
    const std::vector<double> first = spread(source, extents, kLength);
    std::swap(source.front(), source[static_cast<std::size_t>(distance) * extents.stride(axis)]);
    return std::inner_product(first.begin(), first.end(), spread(source, extents, kLength).begin(), 0.0);
  }

  /// V / T of neighbours, in the singlet or in the antitriplet.
  [[nodiscard]] double free_energy(bool is_singlet, double mu_over_t) const {
    const std::complex<double> i(0, 1);
    const double mu = mu_over_t / extents[kTime];
    const auto line = [&](int k, double sign) {
      const auto [a, b] = kCharges.at(k);
      const std::complex<double> mean =
          1.0 * a * kWhite * kWhite * kFirst * mu * i + b * (kMeanPsi + kWhite * kWhite * kSecond * mu * mu / 2);
      return std::exp(sign * i * mean - (a * a + b * b) * covariance(0, 0) / 2);
    };
    const double sign = is_singlet ? -1 : 1;
    std::complex<double> pairs;
    std::complex<double> apart;
    for (int n = 0; n < 9; ++n) {
      const auto [k, l] = std::pair(n / 3, n % 3);
      apart += line(k, sign) * line(l, 1) / 9.0;
      const int overlap = kCharges.at(k)[0] * kCharges.at(l)[0] + kCharges.at(k)[1] * kCharges.at(l)[1];
      for (int axis = 0; axis < 3 && (k == l) == is_singlet; ++axis)
        pairs +=
            line(k, sign) * line(l, 1) * std::exp(-sign * overlap * covariance(axis, 1)) / (is_singlet ? 9.0 : 18.0);
    }
    return -std::log(pairs.real() / apart.real());
  }

  /// The singlet's v_2, and the antitriplet's v_1 and v_2.
  [[nodiscard]] std::array<double, 3> exact() const {
    constexpr double kStep = 1e-2;
    const auto second = [&](bool is_singlet) {
      return (free_energy(is_singlet, kStep) + free_energy(is_singlet, -kStep) - 2 * free_energy(is_singlet, 0)) /
             (2 * kStep * kStep);
    };
    return {second(true), (free_energy(false, kStep) - free_energy(false, -kStep)) / (2 * kStep), second(false)};
  }
};

std::array<Estimate, 3> orders_of_neighbours(const HeavyQuarks& quarks) {
  return {quarks.channels[0][0].v[2], quarks.channels[3][0].v[1], quarks.channels[3][0].v[2]};
}

HeavyQuarks quarks_with(const std::vector<Measurement>& chain, const std::string& window) {
  AnalysisOptions options;
  options.windows.window = window;
  return analyze(chain, options).front().heavy_quarks.value();
}

TEST(PairClasses, CountEveryDisplacementOnce) {
  const std::vector<PairClass> cubic = pair_classes({16, 16, 16, 4});
  ASSERT_EQ(cubic.size(), 15);
  EXPECT_EQ(cubic[7].r2, 9);
  EXPECT_EQ(cubic[7].displacements, 6);
  EXPECT_EQ(cubic[8].displacements, 24);
  int displacements = 0;
  for (const PairClass& own : pair_classes({16, 12, 10, 4})) {
    EXPECT_EQ(own.spans.size(), 1);
    displacements += own.displacements;
  }
  EXPECT_EQ(displacements, 256);
}

TEST(LineWindows, RecoverGaussianLinesAndGain) {
  const GaussianLines model;
  Random random(1);
  std::vector<Measurement> chain = model.draw(random, 150);
  const HeavyQuarks cut = quarks_with(chain, "auto");
  const HeavyQuarks whole = quarks_with(chain, "off");
  EXPECT_GE(cut.window, 5);
  EXPECT_EQ(whole.window, 0);
  EXPECT_FALSE(cut.disagrees_with_whole_volume);
  for (std::size_t k = 0; k < 3; ++k) {
    const Estimate found = orders_of_neighbours(cut).at(k);
    EXPECT_NEAR(found.value, model.exact().at(k), 3 * found.error.value()) << k;
    EXPECT_TRUE(found.is_resolved(5)) << estimate_text(found);
  }
  EXPECT_GT(whole.polyakov[2].error, 1.3 * cut.polyakov[2].error.value());
  EXPECT_EQ(cut.channels[0][0].v[0].value, whole.channels[0][0].v[0].value);
  EXPECT_EQ(cut.channels[0][1].v[2].value, whole.channels[0][1].v[2].value) << "this lattice has classes up to r = 1";

  // Every third product holds M_2.
  std::vector<Measurement> contrary = chain;
  for (Measurement& own : contrary) {
    for (std::vector<double>& row : own.local_lines.products) {
      for (std::size_t i = 0; i < row.size(); ++i) row[i] *= i % kPairProducts % 3 == 0 ? -2 : 1;
    }
  }
  EXPECT_TRUE(quarks_with(contrary, "5").disagrees_with_whole_volume);

  for (Measurement& own : std::span(chain).first(50)) own.local_lines = {};
  const HeavyQuarks mixed = quarks_with(chain, "5");
  EXPECT_THAT(mixed.notes, testing::Contains(testing::HasSubstr("only 100 configurations")));
  const std::vector later(chain.begin() + 50, chain.end());
  EXPECT_NEAR(mixed.polyakov[2].value, quarks_with(later, "5").polyakov[2].value,
              0.05 * mixed.polyakov[2].error.value());
  for (Measurement& own : std::span(chain).first(76)) own.local_lines = {};
  EXPECT_EQ(quarks_with(chain, "auto").polyakov[2].value, whole.polyakov[2].value);
}

TEST(CoverageOfWindows, HoldsForTheHeavyQuarks) {
  const GaussianLines model;
  const std::array exact = model.exact();
  std::array<Coverage, 3> all;
  for (int seed = 0; seed < 30 * coverage_factor(); ++seed) {
    Random random(seed);
    const std::array found = orders_of_neighbours(quarks_with(model.draw(random, 60), "auto"));
    for (std::size_t k = 0; k < all.size(); ++k) all.at(k).add(found.at(k), exact.at(k));
  }
  const std::array names{"singlet v_2", "antitriplet v_1", "antitriplet v_2"};
  for (std::size_t k = 0; k < all.size(); ++k) all.at(k).expect_honest(names.at(k), coverage_factor() < 5 ? 2 : 0, 1);
}

}  // namespace
}  // namespace fugacity::synthetic
