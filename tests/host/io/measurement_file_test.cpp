#include <cmath>
#include <functional>

#include "host/io/hdf5/hdf5.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "tests/host/io/io_testing.hpp"
#include "tests/support/property.hpp"

namespace fugacity {
namespace {

/// The content of version_1.traces.h5. Its numbers are made up, and all different.
Measurement sample_measurement() {
  return {.extents = {4, 6, 8, 10},
          .beta = 2.4,
          .c1 = std::nullopt,
          .quark = {0.133395, 1.382},
          .order = 2,
          .tolerance = 1e-8,
          .seed = 0xfedcba9876543210,
          .field_file = "chain/lat.120",
          .field_checksum = 0x8000000000000001,
          .position = ChainPosition{0xf00000000000000f, 120},
          .noise_id = 0xabcdef0123456789,
          .program_version = "0.1.0",
          .device = "CPU (avx2, 2 threads)",
          .gauge = {0.65, 0.45, -0.001, {0.2, -0.03}},
          .tiers = {{"paper", "one-solve", 1, false, {{1.1, 1.2}, {2.1, 2.2}, {3.1, 3.2}}, 36, 0.5},
                    {"exact", "multi-solve", 2, true, {{0, 4.2}}, 48, 0.25}}};
}

bool same_measurement(const Measurement& left, const Measurement& right) {
  const auto members = [](const Measurement& m) {
    return std::tie(m.extents, m.beta, m.c1, m.quark.kappa, m.quark.csw, m.order, m.tolerance, m.seed, m.field_file,
                    m.field_checksum, m.position, m.noise_id, m.program_version, m.device, m.gauge.plaquette,
                    m.gauge.rectangle, m.gauge.link_trace, m.gauge.polyakov);
  };
  const auto tier_members = [](const Tier& t) {
    return std::tie(t.dilution, t.terms, t.lowest_order, t.exact, t.replicas, t.solves, t.seconds);
  };
  return members(left) == members(right) &&
         std::ranges::equal(left.tiers, right.tiers, std::equal_to(), tier_members, tier_members);
}

class MeasurementFiles : public testing::Test {
 protected:
  /// The error on reading the sample after `change`.
  std::string refusal(const std::function<void(hdf5::Group&)>& change) {
    write_measurement(path, sample_measurement());
    hdf5::Group root = hdf5::read_file(path);
    change(root);
    hdf5::write_file(path, root);
    return error_of([&] { read_measurement(path); });
  }
  std::string refusal_of_tier(const std::string& name, const hdf5::Attribute& value) {
    return refusal([&](hdf5::Group& root) { root.groups["tiers"].groups["0"].attributes[name] = value; });
  }
  std::string refusal_of_values(const hdf5::Array<double>& values) {
    return refusal([&](hdf5::Group& root) { root.groups["tiers"].groups["0"].datasets["D"] = values; });
  }

  ScratchDirectory scratch;
  fs::path path = scratch / "lat.120.traces.h5";
};

TEST_F(MeasurementFiles, AStoredFileOfVersion1StaysReadable) {
  const fs::path stored = FUGACITY_DATA_DIR "/../tests/host/io/version_1.traces.h5";
  EXPECT_TRUE(same_measurement(read_measurement(stored), sample_measurement()));
}

TEST_F(MeasurementFiles, EverythingSurvivesExactly) {
  EXPECT_TRUE(holds([&](bool outside_field, bool one_tier, std::uint64_t seed) {
    Measurement measurement = sample_measurement();
    measurement.seed = seed;
    if (!outside_field) measurement.c1 = -0.331;
    measurement.order = *rc::gen::inRange(1, 9);
    if (outside_field) measurement.beta.reset(), measurement.position.reset();
    if (one_tier) measurement.tiers = {{"time", "all", 1, false, {}, 1, 1}};
    for (Tier& tier : measurement.tiers) {
      tier.replicas.assign(tier.exact ? 1 : *rc::gen::element(1, 7, 600), std::vector<double>(measurement.order));
      double value = *rc::gen::arbitrary<double>();
      for (auto& replica : tier.replicas) std::generate(replica.begin(), replica.end(), [&] { return value *= -0.99; });
    }
    write_measurement(path, measurement);
    RC_ASSERT(same_measurement(read_measurement(path), measurement));
  }));
}

TEST_F(MeasurementFiles, AreSmall) {
  write_measurement(path, sample_measurement());
  EXPECT_LT(fs::file_size(path), 4096U);
}

TEST_F(MeasurementFiles, MayHoldMoreThanThisProgramKnows) {
  EXPECT_EQ(refusal([](hdf5::Group& root) { root.groups["added"].attributes["value"] = 1.0; }), "no error");
  EXPECT_EQ(refusal_of_tier("added", 1.0), "no error");
}

TEST_F(MeasurementFiles, ImpossibleContentIsRefused) {
  using hdf5::Group;
  EXPECT_THAT(refusal([](Group& root) { root.attributes["format_version"] = std::int64_t{5}; }), HasSubstr("newer"));
  EXPECT_THAT(refusal([](Group& root) { root.groups["parameters"].attributes.erase("csw"); }),
              HasSubstr("lat.120.traces.h5:/parameters/csw is missing"));
  EXPECT_THAT(refusal([](Group& root) { root.groups["field"].attributes.erase("chain_id"); }), HasSubstr("chain_id"));
  EXPECT_THAT(refusal([](Group& root) {
                root.groups["field"].datasets["extents"] = hdf5::Array<std::int64_t>{{4}, {4, 4, 5, 4}};
              }),
              HasSubstr("must be even"));
  EXPECT_THAT(refusal([](Group& root) { root.groups["tiers"].groups.erase("1"); }), HasSubstr("do not add up"));
  EXPECT_THAT(refusal_of_tier("terms", "all"), HasSubstr("do not add up"));
  EXPECT_THAT(refusal_of_tier("terms", "first-order"), HasSubstr("do not add up"));
  EXPECT_THAT(refusal_of_tier("lowest_order", std::int64_t{2}), HasSubstr("impossible value 2"));
  EXPECT_THAT(refusal_of_tier("exact", std::int64_t{1}), HasSubstr("has the shape (3, 2), not (1, 2)"));
  EXPECT_THAT(refusal_of_tier("seconds", std::nan("")), HasSubstr("seconds is not finite"));
  EXPECT_THAT(refusal_of_values({{2, 1}, {1, 2}}), HasSubstr("has the shape (2, 1), not (2, 2)"));
  EXPECT_THAT(refusal_of_values({{0, 2}, {}}), HasSubstr("holds no replica"));
  EXPECT_THAT(refusal_of_values({{1, 2}, {1, HUGE_VAL}}), HasSubstr("not finite"));
}

TEST_F(MeasurementFiles, WhatCannotBeReadIsNotWritten) {
  Measurement measurement = sample_measurement();
  const auto write = [&] { write_measurement(path, measurement); };
  measurement.tiers[0].replicas = {{1, NAN}};
  EXPECT_THAT(error_of<ComputationError>(write), HasSubstr("not finite"));
  measurement.tiers[0].replicas = {{1, 2, 3}, {4}};
  EXPECT_THAT(error_of<ComputationError>(write), HasSubstr("3 values at order 2"));
  EXPECT_FALSE(fs::exists(path));
}

TEST_F(MeasurementFiles, AreFoundByNameInNaturalOrder) {
  for (const char* name : {"checkpoint.h5", ".hidden.traces.h5"}) write_bytes(scratch / name, "");
  EXPECT_THAT(error_of([&] { find_measurement_files(scratch.path()); }), HasSubstr("there is no measurement"));
  EXPECT_THAT(error_of([&] { find_measurement_files(scratch / "missing"); }), HasSubstr("No such file"));
  const std::vector<fs::path> files{scratch / "a/9.traces.h5", scratch / "a/10.traces.h5", scratch / "b.traces.h5"};
  for (const fs::path& file : files) write_bytes(file, "");
  EXPECT_EQ(find_measurement_files(scratch.path()), files);
  EXPECT_THAT(find_measurement_files(files[1]), ElementsAre(files[1]));
}

}  // namespace
}  // namespace fugacity
