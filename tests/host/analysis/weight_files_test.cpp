// Files of reweighting factors, and how their numbers find their configurations.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <functional>
#include <map>
#include <numeric>
#include <string>
#include <vector>

#include "host/campaign/jobs/analyze.hpp"
#include "host/io/gauge/byte_order.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/io/weights/reweighting_factors.hpp"
#include "host/output/results_output.hpp"
#include "host/support/vectors.hpp"
#include "tests/host/analysis/synthetic.hpp"
#include "tests/support/scratch_directory.hpp"

namespace fugacity::synthetic {
namespace {

using testing::HasSubstr;

/// An ms1.dat as openQCD writes it. Source s of Hasenbusch factor f of reweighting factor r has lnr(number, r, f, s).
struct Ms1File {
  int version = 20;  ///< 12, 16 or 20.
  std::vector<int> parts{2, 1};
  std::vector<int> sources{3, 2};
  double offset = 0;

  [[nodiscard]] double lnr(int number, int factor, int part, int source) const {
    return offset + 0.1 * number - 0.3 * factor + 0.2 * part + 0.7 * source * source;
  }

  /// By the formula of openQCD's manual, without the offset.
  [[nodiscard]] double weight(int number) const {
    double product = 1;
    for (int r = 0; r < std::ssize(parts); ++r) {
      for (int f = 0; f < parts[r]; ++f) {
        double sum = 0;
        for (int s = 0; s < sources[r]; ++s) sum += std::exp(offset - lnr(number, r, f, s));
        product *= sum / sources[r];
      }
    }
    return product;
  }

  [[nodiscard]] std::string bytes(const std::vector<int>& numbers) const {
    std::string all;
    const auto put = [&all](auto number) {
      all.resize(all.size() + sizeof(number));
      store_number(&all[all.size() - sizeof(number)], number, std::endian::little);
    };
    const auto put_all = [&](const std::vector<int>& integers) { std::ranges::for_each(integers, put); };
    put(static_cast<int>(parts.size()) * (version == 20 ? 2 : 1));
    if (version > 12) put_all(parts);
    put_all(sources);
    if (version == 20) put(0);
    for (const int number : numbers) {
      put(number);
      for (int r = 0; r < std::ssize(parts); ++r) {
        const auto put_row = [&](bool are_norms, int f) {
          for (int s = 0; s < sources[r]; ++s) {
            put(are_norms ? 3071.3 + s : lnr(number, r, f, s));
            if (version == 20) put(1e-19);
          }
        };
        for (int i = 0; i < 2 * parts[r]; ++i) {
          if (version == 20 && i % parts[r] == 0) put_all({2, parts[r], 2 * sources[r], 8});
          version == 20 ? put_row(i < parts[r], i % parts[r]) : put_row(i % 2 == 0, i / 2);
        }
      }
    }
    return all;
  }
};

class WeightFiles : public testing::Test {
 protected:
  std::string file(const std::string& name, const std::string& bytes) {
    write_bytes(scratch / name, bytes);
    return scratch / name;
  }

  std::string fault_of_file(const std::string& bytes) {
    return fault([&] { read_reweighting_factors(file("factors.dat", bytes)); });
  }

  /// Outside fields of these names, which are a pattern with each number.
  void add_chain(const std::string& pattern, const std::vector<int>& numbers, double beta = 2.4) {
    for (const int number : numbers) {
      const int index = static_cast<int>(fields.size());
      Measurement& m = fields.emplace_back(measurement(index, {exact_tier({0, 1.0 * index})}));
      m.position.reset();
      m.beta = beta;
      m.field_file = "/data/" + fmt::format(fmt::runtime(pattern), number);
      m.gauge = {0.6 + 1e-4 * (index * 7 % 23), 0.4, 0, 0.1};
    }
  }

  std::vector<EnsembleResult> results(const std::vector<std::string>& items, int skip = 0) {
    return analyze(fields, {.skip = skip, .weights = read_named_factors(items)});
  }

  /// The weights of the first ensemble over the first of them.
  std::vector<double> ratios(const std::vector<std::string>& items, int skip = 0) {
    const std::vector<double> weights = results(items, skip).at(0).reweighting.weights.values();
    return transformed(weights, [&](double weight) { return weight / weights.front(); });
  }

  std::string fault_of(const std::vector<std::string>& items) {
    return fault([&] { results(items); });
  }

  static std::string fault(const std::function<void()>& action) {
    try {
      action();
    } catch (const InputError& error) {
      return error.what();
    }
    return "no fault";
  }

  static auto are(const std::vector<double>& values) { return testing::Pointwise(testing::DoubleNear(1e-12), values); }

  ScratchDirectory scratch;
  std::vector<Measurement> fields;
};

const std::vector<Ms1File> kMs1Files{{12, {1, 1}, {3, 2}}, {12, {1}, {12}}, {16}, {16, {1}, {1}}, {20}, {20, {1}, {1}}};

TEST_F(WeightFiles, OfEveryOpenQcdGiveTheProductOfTheMeanFactors) {
  for (Ms1File ms1 : kMs1Files) {
    for (const double offset : {0.0, -5000.0}) {
      ms1.offset = offset;
      const ChainFactors read = read_reweighting_factors(file("run.ms1.dat", ms1.bytes({2, 4, 6}))).at(0);
      ASSERT_EQ(read.by_number.size(), 3);
      EXPECT_EQ(read.product_of, ms1.parts.size());
      const int parts = std::accumulate(ms1.parts.begin(), ms1.parts.end(), 0);
      for (const int n : {2, 4, 6})
        EXPECT_NEAR(read.by_number.at(n).ln_modulus, std::log(ms1.weight(n)) - parts * offset, 1e-10) << ms1.version;
    }
  }
}

TEST_F(WeightFiles, ThatAreCutOffOrDamagedAreRefused) {
  for (Ms1File ms1 : kMs1Files) {
    const std::string whole = ms1.bytes({1, 2, 3});
    for (std::size_t size = 4; size < whole.size(); size += 4) {
      if (size == ms1.bytes({1}).size() || size == ms1.bytes({1, 2}).size()) continue;
      EXPECT_THAT(fault_of_file(whole.substr(0, size)),
                  HasSubstr(size > ms1.bytes({1}).size() ? "cut off" : "factors.dat"))
          << ms1.version << " " << size;
    }
    EXPECT_THAT(fault_of_file(ms1.bytes({1, 2, 2})), HasSubstr("configuration 2 occurs twice"));
    ms1.offset = kUndefined;
    EXPECT_THAT(fault_of_file(ms1.bytes({1, 2})), HasSubstr("not finite at configuration 1"));
  }
}

TEST_F(WeightFiles, AsTablesTakeWeightsLogarithmsAndSigns) {
  add_chain("conf.{}", {10, 20, 30});
  EXPECT_THAT(ratios({file("a", "trajectory,weight\n30,-0.5\n10,2\n20,0\n40,9\n")}), are({1, 0, -0.25}));
  EXPECT_THAT(ratios({file("a", "# traj  ln_w  sign\n10 -2000 1\n20 -2000 +1\n30 -2001 -1\n")}),
              are({1, 1, -std::exp(-1)}));
  const std::string signs = file("signs", "trajectory,sign\n10,1\n20,-1\n30,1\n");
  EXPECT_THAT(ratios({signs}), are({1, -1, 1}));
  EXPECT_THAT(ratios({signs, file("a", "trajectory,weight\n10,1\n20,2\n"), file("b", "trajectory,weight\n30,3\n")}),
              are({1, -2, 3}));
  EXPECT_THAT(ratios({file("a", "trajectory,weight\n20,2\n30,3\n")}, 1), are({1, 1.5})) << "a skipped field needs none";

  for (const auto& [table, cause] :
       std::map<std::string, std::string>{{"trajectory,weight\n10,1\n30,1\n", "has none for trajectory 20"},
                                          {"trajectory,weight\n10,1\n20,1\n20,1\n30,1\n", "trajectory 20 occurs twice"},
                                          {"trajectory,weight\n10,1\n20,nan\n30,1\n", "must be a number"},
                                          {"trajectory,weight\n10,1\n20,1e999\n30,1\n", "must be a number"},
                                          {"trajectory,weight\n10,1\n20.5,1\n", "whole number"},
                                          {"trajectory,weight\n10,-3\n20,-1\n30,2\n", "no positive sum"},
                                          {"trajectory,weight\n10,0\n20,0\n30,0\n", "no positive sum"},
                                          {"trajectory,weight,sign\n10,-1,-1\n", "twice"},
                                          {"trajectory,weight,sign\n10,1,0.5\n", "1 or -1"},
                                          {"trajectory,weight,ln_weight\n10,1,0\n", "both columns"},
                                          {"trajectory,configuration,weight\n10,1,1\n", "both columns"},
                                          {"trajectory,value\n10,1\n", "no column 'weight'"}})
    EXPECT_THAT(fault_of({file("a", table)}), HasSubstr(cause));
  EXPECT_THAT(fault_of({signs, signs}), HasSubstr("have a factor for"));
  EXPECT_THAT(fault_of({signs, file("a", "trajectory,weight\n10,1\n20,-1\n30,1\n")}), HasSubstr("count twice"));
}

TEST_F(WeightFiles, OfOpenQcdFindTheirReplicasAndCountConfigurations) {
  add_chain("cnfg/runr1n{}", {1, 2, 3});
  // Headers that state trajectories do not change the numbers of ms1.dat.
  for (int i = 0; i < 3; ++i) fields[i].places = {{"/data/cnfg", fmt::format("runr1n{}", i + 1), true, 2 * (i + 1)}};
  const Ms1File ms1;
  const std::string first = file("runr1.ms1.dat", ms1.bytes({1, 2, 3, 4, 5, 6}));
  const std::string second = file("runr2.ms1.dat", Ms1File{.offset = 0.1}.bytes({1, 2}));
  const double step = ms1.weight(2) / ms1.weight(1);
  EXPECT_THAT(ratios({first}), are({1, step, step * step}));
  EXPECT_THAT(fault_of({second}), HasSubstr("no factors for the chain runr1"));

  add_chain("cnfg/runr2n{}", {1, 2});
  EXPECT_THAT(ratios({second, first}), are({1, step, step * step, std::exp(-0.3), step * std::exp(-0.3)}));
  EXPECT_THAT(fault_of({first}), HasSubstr("runr2=FILE"));
  EXPECT_THAT(fault_of({first, "runr2=" + first, "runr1=" + second}), HasSubstr("have a factor for"));
  EXPECT_THAT(fault_of({first, "runr2=none"}), HasSubstr("both factors and `none`"));
  EXPECT_THAT(fault_of({file("ms1.dat", ms1.bytes({1, 2, 3}))}), HasSubstr("could be those of 2 chains"));
}

TEST_F(WeightFiles, NameOneChainEach) {
  add_chain("hot/a/conf.{}", {1, 2});
  add_chain("hot/b/conf.{}", {1, 2});
  add_chain("cold/a/conf.{}", {1, 2}, 2.5);
  const std::string table = file("w.csv", "chain,trajectory,weight\nhot/a,1,1\nhot/a,2,2\nb,1,3\nb,2,4\n");
  EXPECT_THAT(ratios({table, "cold/a=none"}), are({1, 2, 3, 4}));
  EXPECT_TRUE(results({table, "cold/a=none"}).at(1).reweighting.weights.is_flat());
  EXPECT_THAT(fault_of({table}), HasSubstr("cold/a/conf=FILE"));
  const std::string plain = file("plain.csv", "trajectory,weight\n1,1\n2,2\n");
  EXPECT_THAT(fault_of({"a=" + plain, "b=" + plain}), HasSubstr("could be those of 2 chains"));
  EXPECT_THAT(fault_of({"b=" + table}), HasSubstr("names its chains in a column"));
  EXPECT_THAT(fault_of({"=" + plain}), HasSubstr("CHAIN=FILE"));
}

TEST_F(WeightFiles, RefuseFieldsWithoutANumberOfTheirOwn) {
  const std::string table = file("w.csv", "trajectory,weight\n1,1\n2,2\n");
  add_chain("first", {0});
  add_chain("second", {0});
  EXPECT_THAT(fault_of({table}), HasSubstr("neither its name nor its header numbers"));
  fields.clear();
  add_chain("conf.{}", {1, 2});
  add_chain("conf.{}", {1, 2}, 2.5);
  EXPECT_THAT(fault_of({table}), HasSubstr("are different fields"));
}

TEST_F(WeightFiles, GoFromTheOptionToTheOutputAndEndTheDoubtAboutThem) {
  add_chain("runn{}", {1, 2, 3, 4});
  for (Measurement& m : fields) {
    m.field_doubts.add({Code::reweighting, "run.ms1.dat"});
    write_measurement(scratch / fmt::format("{}.traces.h5", m.field_checksum), m);
  }
  AnalysisRequest request{.paths = {scratch.path()}};
  EXPECT_THAT(analysis_output(analyze(request)).json["ensembles"][0]["doubts"].dump(), HasSubstr("reweighting"));
  const Options options = options_of(request);
  const std::string table = file("w.csv", "configuration,weight\n1,1\n2,1\n3,1\n4,3\n");
  std::ranges::find(options, "weights", &Option::name)->set(table);
  const auto [json, text] = analysis_output(analyze(request), {.is_full = true});
  const Json& ensemble = json["ensembles"][0];
  EXPECT_NEAR(ensemble["weights"]["effective_samples"].get<double>(), 3, 1e-12);
  EXPECT_EQ(ensemble["weights"]["files"][0], table);
  EXPECT_TRUE(ensemble["doubts"].empty());
  EXPECT_THAT(text, testing::AllOf(HasSubstr("effective sample size 3.0"), HasSubstr("N_eff")));
}

}  // namespace
}  // namespace fugacity::synthetic
