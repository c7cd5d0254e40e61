// The analysis of other actions: the same physics on a lattice that is finer in time gives the same results.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "cuda/api/engine.hpp"
#include "host/analysis/baselines/free_gas.hpp"
#include "host/analysis/joint/analysis.hpp"
#include "host/analysis/scale/meson_spectrum.hpp"
#include "host/model/gauge_actions.hpp"
#include "host/noise/replicas.hpp"
#include "host/output/results_output.hpp"
#include "host/output/scan_files.hpp"
#include "host/settings/run_file.hpp"
#include "tests/host/analysis/local_models.hpp"
#include "tests/host/analysis/physical_models.hpp"
#include "tests/support/scratch_directory.hpp"

namespace fugacity::synthetic {
namespace {

using testing::HasSubstr;

/// The same fields with twice the time slices. μ a_t is half as large, so D_n grows by 2ⁿ.
std::vector<Measurement> twice_as_fine(std::vector<Measurement> chain) {
  for (Measurement& m : chain) {
    m.extents = {m.extents[0], m.extents[1], m.extents[2], 2 * m.extents[kTime]};
    make_anisotropic(m, 2);
    for (Tier& tier : m.tiers) {
      for (Traces& replica : tier.replicas) {
        for (int n = 1; n <= m.order; ++n) replica[n - 1] *= std::exp2(n);
      }
    }
  }
  return chain;
}

void expect_same_estimate(const Estimate& found, const Estimate& expected, const std::string& what) {
  EXPECT_NEAR(found.value, expected.value, 1e-4 * expected.error.value()) << what;
  EXPECT_NEAR(found.error.value(), expected.error.value(), 1e-4 * expected.error.value()) << what;
}

std::string refusal_of(const std::vector<Measurement>& chain, std::optional<double> given) {
  try {
    analyze(chain, {.renormalized_anisotropy = given});
  } catch (const InputError& error) {
    return error.what();
  }
  return "none";
}

TEST(Anisotropy, LeavesCoefficientsWindowsAndTheResummationUnchanged) {
  const LocalModel coarse{.gases = {{.length = 0.5}},
                          .extents = {12, 12, 12, 4},
                          .order = 4,
                          .noise = 0,
                          .has_ratios = true,
                          .has_condensate = true};
  LocalModel fine = coarse;
  fine.extents = {12, 12, 12, 8};
  for (int n = 1; n <= 4; ++n) fine.gases[0].traces[n - 1] *= std::exp2(n);
  fine.gases[0].condensate *= 2;
  Random one(3);
  Random other(3);
  const AnalysisOptions options{.mus = {0.6}};
  const EnsembleResult expected = analyze(coarse.draw(one, 60), options).at(0);
  std::vector<Measurement> chain = fine.draw(other, 60);
  for (Measurement& m : chain) make_anisotropic(m, 2);
  const EnsembleResult found = analyze(chain, options).at(0);

  ASSERT_LT(expected.windows.coefficients.at("c2").window, 12);
  for (const auto& [coefficient, estimate, budget] : expected.coefficients) {
    expect_same_estimate(coefficient_of(found, coefficient.name), estimate, coefficient.name);
    EXPECT_EQ(found.windows.coefficients.at(coefficient.name).window,
              expected.windows.coefficients.at(coefficient.name).window);
  }
  expect_same_estimate(found.windows.resummed.at(0).remainder, expected.windows.resummed.at(0).remainder, "remainder");
  expect_same_estimate(found.gaussian.at(0).unshifted.n_q, expected.gaussian.at(0).unshifted.n_q, "Gaussian");
  expect_same_estimate(found.fluctuations.by_charge.at({4, 0, 0}), expected.fluctuations.by_charge.at({4, 0, 0}), "B");
  expect_same_estimate(found.condensate.light.value().disconnected, expected.condensate.light.value().disconnected,
                       "condensate");
}

TEST(Anisotropy, LeavesTheDensityAtImaginaryMuUnchanged) {
  Random random(1);
  std::vector<Measurement> chain = kMeasuredModels[2].draw(random, 40, 1);
  for (Measurement& m : chain) m.quark.imaginary_mu = 0.3;
  const EnsembleResult found = analyze(twice_as_fine(chain), {}).at(0);
  const EnsembleResult expected = analyze(chain, {}).at(0);
  for (const char* const name : {"density", "density_d1"})
    expect_same_estimate(coefficient_of(found, name), coefficient_of(expected, name), name);
}

TEST(Anisotropy, LeavesScreeningMassesInUnitsOfTUnchanged) {
  Random random(1);
  const std::vector<Measurement> chain = screened_ensemble(random, 400, 0.1);
  const HeavyQuarks expected = analyze(chain, {}).at(0).heavy_quarks.value();
  const HeavyQuarks found = analyze(twice_as_fine(chain), {}).at(0).heavy_quarks.value();
  for (const auto& [name, truth] : kTrueScreening) {
    ASSERT_TRUE(expected.fit(3, name).estimate.error) << name << ": " << expected.fit(3, name).remark;
    expect_same_estimate(found.fit(3, name).estimate, expected.fit(3, name).estimate, name);
    EXPECT_EQ(found.fit(3, name).range, expected.fit(3, name).range);
  }
}

// F follows one kind of loop exactly, so the shift that cancels it shows that loop's weight in the action.
TEST(Anisotropy, ShiftsBetaWithTheTrueWeightsOfTheLoops) {
  constexpr double kBare = 2.6;
  constexpr double kU = 0.8;
  constexpr double kC1 = -1.0 / 12;
  constexpr double kMu = 0.5;
  struct Case {
    bool is_anisotropic;
    double plaquette, rectangle;
    TimeLoops time;
    double per_site;  ///< What these changes of the mean loops add to -S_g / β.
  };
  for (const Case& own : {Case{true, 0.5, 0, {}, 3 * (1 - 8 * kC1) / (kBare * std::pow(kU, 4))},
                          Case{true, 0.5, 0, {1, 0, 0}, 3 * kBare * (1 - 4 * kC1) / (kU * kU)},
                          Case{true, 0, 0.5, {0, 1, 1}, 3 * kBare * kC1 / std::pow(kU, 4)},
                          Case{true, 0, 0.5, {}, 6 * kC1 / (kBare * std::pow(kU, 6))},
                          Case{false, 1, 0, {}, 6 * (1 - 8 * kC1) / std::pow(kU, 4)}}) {
    Random random(1);
    std::vector<Measurement> chain;
    for (const double x : markov_history(random, 20, 0)) {
      Measurement& m = chain.emplace_back(measurement(static_cast<int>(chain.size()), {exact_tier({0, x, 0, 0})}));
      m.c1 = kC1;
      m.tadpole = kU;
      m.quark.stout = {2, 0.14, true};
      if (own.is_anisotropic) make_anisotropic(m, 2);
      const auto loop = [x](double change) { return 0.5 + 1e-3 * change * x; };
      m.gauge = {loop(own.plaquette), loop(own.rectangle), 0, 0.1,
                 TimeLoops{loop(own.time.plaquette), loop(own.time.sst_rectangle), loop(own.time.stt_rectangle)}};
    }
    const double expected = -std::pow(kMu / 4, 2) / 2 / (1e-3 * own.per_site * chain[0].extents.volume());
    EXPECT_NEAR(analyze(chain, {.mus = {kMu}}).at(0).gaussian.at(0).beta_shift.value / expected, 1, 1e-6);
  }
}

TEST(Anisotropy, IsNeverGuessedAndNeverContradicted) {
  Random random(1);
  const std::vector<Measurement> isotropic = kMeasuredModels[2].draw(random, 8, 1);
  const std::vector<Measurement> recorded = twice_as_fine(isotropic);
  std::vector<Measurement> chain = recorded;
  for (Measurement& m : chain) m.renormalized_anisotropy.reset();
  const double c2 = coefficient_of(analyze(recorded, {}).at(0), "c2").value;
  EXPECT_THAT(refusal_of(chain, {}), HasSubstr("need the renormalised anisotropy"));
  EXPECT_THAT(refusal_of(chain, 0), HasSubstr("from 0.01 to 100"));
  EXPECT_NEAR(coefficient_of(analyze(chain, {.renormalized_anisotropy = 4}).at(0), "c2").value, c2 / 8, 1e-12);
  EXPECT_EQ(refusal_of(recorded, 2), "none");
  EXPECT_THAT(refusal_of(recorded, 2.1), HasSubstr("but the analysis was given 2.1"));
  EXPECT_THAT(refusal_of(isotropic, 2), HasSubstr("isotropic action"));
  chain[5].renormalized_anisotropy = 2;
  EXPECT_EQ(coefficient_of(analyze(chain, {}).at(0), "c2").value, c2);
  chain[6].renormalized_anisotropy = 2.1;
  EXPECT_THAT(refusal_of(chain, {}), HasSubstr("but that of 'field6' has 2"));
  chain = recorded;
  chain[2].gauge.in_time.reset();
  EXPECT_THAT(refusal_of(chain, {}), HasSubstr("lacks its loops in time"));
}

TEST(Anisotropy, ShowsInPlaquettesMassesAndTheSummary) {
  std::vector<Measurement> chain;
  for (int i = 0; i < 8; ++i) {
    Measurement& m = chain.emplace_back(measurement(i, {exact_tier({0, 1})}, 1 + i / 4));
    m.extents = {4, 4, 12, i < 4 ? 24 : 8};
    m.gauge.plaquette = 0.6;
    make_anisotropic(m, 3);
    m.gauge.in_time = {0.75, 0.5, 0.5};
    // One state with m a_s = 0.9, along t on the first lattice and along z on the second.
    MesonCorrelators& c = m.mesons.emplace(MesonCorrelators{i < 4 ? kTime : 2, 1, {}, {}, {}});
    const int length = m.extents[c.axis];
    for (int n = 0; n < length; ++n) c.pseudoscalar.push_back(std::cosh((i < 4 ? 0.3 : 0.9) * (length / 2.0 - n)));
    c.vector = c.axial = c.pseudoscalar;
  }
  const auto [json, text] = analysis_output(Analysis(analyze(chain, {})));
  ASSERT_EQ(json["ensembles"].size(), 2);
  for (const Json& ensemble : json["ensembles"]) {
    EXPECT_NEAR(ensemble["plaquette_space"]["value"].get<double>(), 0.45, 1e-12);
    EXPECT_NEAR(ensemble["plaquette_time"]["value"].get<double>(), 0.75, 1e-12);
    EXPECT_NEAR(ensemble["mesons"]["mps_a"]["value"].get<double>(), 0.9, 1e-6);
    EXPECT_NEAR(ensemble["mesons"]["mps_at"]["value"].get<double>(), 0.3, 1e-6);
  }
  EXPECT_THAT(text, testing::AllOf(HasSubstr("xi_0 = 2.6"), HasSubstr("xi = 3"), HasSubstr("c_T = 0.9")));
}

TEST(OtherActions, AreNotTakenForThePapersOrForThoseOfATable) {
  const ScratchDirectory here;
  write_bytes(
      here / "stout.csv",
      "beta,t_over_tpc,quark_stout_steps,quark_stout_rho,quark_stout_directions\n2.4,1.5,1,0.125,all\n2.4,3,,,\n");
  write_bytes(here / "plain.csv", "beta,c1,t_over_tpc\n2.4,-0.331,3\n");
  const CouplingsTable paper = CouplingsTable::of_paper();
  const CouplingsTable plain = CouplingsTable::read(here / "plain.csv");
  const Couplings papers{{16, 16, 16, 4}, 2.4, {0.133395, mean_field_csw(2.4)}};
  EXPECT_TRUE(paper.find(papers) && plain.find(papers));
  std::vector others(4, papers);
  others[0].quark.stout = {1, 0.125};
  others[1].tadpole = 0.9;
  others[2].quark.anisotropy = {1, 1, papers.quark.csw};
  others[3].sea = others[0].quark;
  for (const Couplings& other : others) EXPECT_FALSE(paper.find(other)) << other.to_string();
  EXPECT_FALSE(plain.find(others[0]));
  const CouplingsTable stout = CouplingsTable::read(here / "stout.csv");
  EXPECT_EQ(stout.find(others[0]).value().t_over_tpc.value, 1.5);
  EXPECT_EQ(stout.find(papers).value().t_over_tpc.value, 3);
}

TEST(OtherActions, GoFromATableOfMassesToKcAndToTheRunFileOfAScan) {
  const ScratchDirectory here;
  std::string table =
      "beta,kappa,kappa_strange,csw,c1,tadpole,quark_stout_steps,quark_stout_rho,quark_stout_directions,anisotropy,"
      "quark_speed,csw_time,renormalized_anisotropy,mps_a,mv_a\n";
  for (const double kappa : {0.272, 0.274, 0.276, 0.278}) {
    table += fmt::format("1.5,{},0.27,1.59,-0.1,0.73,2,0.14,space,4.3,1.265,0.9,3.5,{:.6f}(10),1.000000(10)\n", kappa,
                         std::sqrt(7 * (1 / kappa - 1 / 0.28)));
  }
  write_bytes(here / "masses.csv", table);
  Spectrum spectrum;
  const CsvTable masses(here / "masses.csv");
  spectrum.add(masses);
  EXPECT_TRUE(masses.warnings().empty());
  const CriticalHopping critical = critical_line(spectrum, 1).at(1.5);
  EXPECT_NEAR(critical.kappa.value, 0.28, 1e-6);
  EXPECT_EQ(critical.remark, "");

  const ConstantPhysicsLine line = constant_physics_line(spectrum, 0.7, 14);
  EXPECT_NEAR(line.points.at(0).t_over_tpc.value, 0.25 / pseudocritical_over_vector(0.7), 1e-6);
  write_scan(here / "scan", spectrum, line);
  const Couplings scanned = read_run_file(here / "scan/scan.toml").at(0).couplings();
  Couplings expected{{16, 16, 16, 14},
                     1.5,
                     spectrum.further.applied_to({.kappa = scanned.quark.kappa, .csw = 1.59, .kappa_strange = 0.27}),
                     -0.1,
                     {},
                     0.73,
                     3.5};
  EXPECT_THAT(differences(scanned, expected), testing::IsEmpty());
  EXPECT_EQ(scanned.renormalized_anisotropy, 3.5);

  write_bytes(here / "plain.csv", "beta,kappa,mps_a,mv_a\n1.6,0.14,0.5(1),1.0(1)\n");
  EXPECT_THROW(spectrum.add(CsvTable(here / "plain.csv")), InputError);
}

// All sites of unit links are alike, so the sources of one site give the traces.
TEST(FreeGas, EqualsTheEnginesTracesWithStoutLinksAndAnAnisotropy) {
  const Extents extents(4, 4, 6, 8);
  QuarkAction action{.csw = 1.59, .stout = {2, 0.14, true}, .anisotropy = QuarkAnisotropy{4.3, 1.265, 0.9}};
  action.kappa = action.free_critical_kappa();
  const TierPlan exact{Dilution("exact"), Terms::all, 1};
  std::vector<Source> sources = exact.dilution.sources(extents, {});
  sources.resize(sources.size() / extents.spatial_volume());
  const auto engine = make_engine(find_cpus(1).front(), extents);
  Traces traces =
      sum_of_pieces(engine->quarks(action, 4, 6)->traces(sources, 4, {.tolerance = 1e-12}), exact, extents, 4);
  for (double& trace : traces) trace *= extents.spatial_volume();

  Measurement field = measurement(1, {exact_tier(traces)});
  make_anisotropic(field, free_spacing_ratio(action));
  field.extents = extents;
  field.quark = action;
  const EnsembleResult result = analyze({field}, {}).at(0);
  const FreeGas gas = massless_gas(result.parameters, 2);
  EXPECT_NEAR(traces[1] / gas.d2, 1, 1e-8);
  EXPECT_NEAR(traces[3] / gas.d4, 1, 1e-8);
  EXPECT_NEAR(coefficient_of(result, "c2").value / gas.coefficients.c2, 1, 1e-8);
  EXPECT_NEAR(coefficient_of(result, "c4").value / gas.coefficients.c4, 1, 1e-8);
}

TEST(FreeGas, ApproachesStefanBoltzmannWithItsOwnAnisotropy) {
  const Couplings couplings{{224, 224, 224, 136}, {}, {.anisotropy = QuarkAnisotropy{4.3, 1.265, 0}}};
  const GasCoefficients ratio = massless_gas(couplings, 2).coefficients.over(kStefanBoltzmann);
  for (const double value : {ratio.pressure, ratio.c2, ratio.c4}) EXPECT_NEAR(value, 1, 0.02);
}

}  // namespace
}  // namespace fugacity::synthetic
