// An observable that no other code knows by name, on its way from a run file to the report.
#include <gmock/gmock.h>

#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/ensembles/binned_samples.hpp"
#include "host/campaign/measuring.hpp"
#include "host/campaign/pack.hpp"
#include "host/campaign/stored_histories.hpp"
#include "host/io/hdf5/checked_values.hpp"
#include "host/observables/work/field_workers.hpp"
#include "host/output/presentation.hpp"
#include "host/output/report/report.hpp"
#include "host/output/results_output.hpp"
#include "host/settings/declaration.hpp"
#include "host/settings/run_file.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/scratch_directory.hpp"

namespace fugacity {

namespace {

struct PowerOptions {
  std::optional<int> exponent;
};
struct PowerData {
  std::optional<double> value;
};
struct PowerFactor {
  double factor = 1;
};
struct PowerResult {
  Records rows;
};

/// A power of the plaquette.
class PowerObservable final : public Observable {
 public:
  void declare_settings(std::vector<Parameter>& table) const override {
    table.push_back(declare("plaquette-power", &PowerOptions::exponent, Scope::measure, kFixed, "An exponent"));
  }
  [[nodiscard]] bool is_wanted(const Settings& settings) const override { return exponent_in(settings.parts) != 0; }
  [[nodiscard]] std::string describe(const FieldTask& task) const override {
    return exponent_in(task.parts) != 0 ? "a power" : "";
  }
  [[nodiscard]] std::optional<Work> work_left(const FieldTask& task) const override {
    if (exponent_in(task.parts) == 0 || is_in(task.measurement)) return std::nullopt;
    return Work{.gauge_forces = 1};
  }
  void measure(const FieldTask& task, FieldWorkers& workers, Measurement& measurement) const override {
    measurement.parts.get<PowerData>().value =
        std::pow(workers.engine().observables().plaquette, exponent_in(task.parts));
  }

  [[nodiscard]] bool is_in(const Measurement& measurement) const override {
    return measurement.parts.get<PowerData>().value.has_value();
  }
  void write(const Measurement& measurement, hdf5::Group& root) const override {
    if (const auto value = measurement.parts.get<PowerData>().value) root.groups["power"].attributes["value"] = *value;
  }
  void read(const hdf5::Group& root, Measurement& measurement) const override {
    if (root.groups.contains("power"))
      measurement.parts.get<PowerData>().value = finite_attribute(root.group("power"), "value");
  }

  [[nodiscard]] Averaging analyze(const EnsembleAnalysis& analysis) const override {
    return [this, &analysis](const Sampling& sampling) {
      if (!is_in(analysis.ensemble.configurations.front())) return;
      const BinnedSamples data(analysis.ensemble, sampling, [](const Measurement& m) {
        return std::vector{m.parts.get<PowerData>().value.value_or(0)};
      });
      const double factor = analysis.options.parts.get<PowerFactor>().factor;
      analysis.result.parts.get<PowerResult>().rows = {
          {{"mean", data.estimate([&](auto means) { return std::vector{factor * means[0]}; }).front()}}};
    };
  }

  void present_measurement(const Measurement& /*measurement*/, JsonAndText& /*output*/) const override {}
  void present(const EnsembleResult& result, Presentation& presentation) const override {
    presentation.tables.push_back(
        {"power", "A power of the plaquette", result.parts.get<PowerResult>().rows, {as_object("/power")}});
  }

 private:
  static int exponent_in(const Parts& parts) { return parts.get<PowerOptions>().exponent.value_or(0); }
};

const PowerObservable kPower;
[[maybe_unused]] const Observable* const kListedPower = observables().emplace_back(&kPower);

TEST(NewObservable, NeedsOnlyItsEntryInTheList) {
  const ScratchDirectory here;
  const Settings given =
      with_assignments({}, {{"beta", "2"}, {"kappa", "0"}, {"order", "0"}, {"plaquette_power", "3"}});
  const Settings settings = from_run_text(as_run_file(given, Scope::measure), "text");
  const std::vector<std::filesystem::path> field{FUGACITY_DATA_DIR "/reference/rough_4x4x4x4.nersc"};
  const auto tasks = [&] { return tasks_for_files(field, settings, here / "results", {}); };
  EXPECT_THAT(tasks().at(0).describe(), testing::EndsWith(", a power"));
  ASSERT_FALSE(tasks().at(0).is_finished());
  ASSERT_TRUE(measure(tasks(), Team({one_cpu_thread()})));
  EXPECT_TRUE(tasks().at(0).is_finished());

  write_pack(std::array{here / "results"}, here / "all.h5");
  AnalysisOptions options;
  options.parts.get<PowerFactor>().factor = 2;
  const std::vector<EnsembleResult> results =
      analyze(HistorySearch().read_measurements(std::array{here / "all.h5"}), options);
  const JsonAndText output = results_output(results);
  EXPECT_NEAR(output.json.at("ensembles").at(0).at("power").at("mean").at("value"),
              2 * std::pow(read_gauge_file(field[0]).observables.plaquette, 3), 1e-12);
  EXPECT_THAT(output.text, testing::HasSubstr("A power of the plaquette\n  mean\n"));
  write_report(here / "report", "title", results, {});
  EXPECT_THAT(read_bytes(here / "report/index.html"), testing::HasSubstr(">A power of the plaquette</h4>"));
  EXPECT_THAT(read_bytes(here / "report/tables/power.csv"), testing::HasSubstr(",mean,mean_error\n\"title\""));
}

TEST(Messages, NameSettingsByTheirKeysUnlessFlagsAreChosen) {
  Settings settings;
  settings.correlators.max_sweeps = 0;
  const auto plan = [&] { return settings.trace_plan({}); };
  EXPECT_THAT(plan, testing::ThrowsMessage<InputError>(testing::StartsWith("`max_sweeps` must be positive")));
  name_settings_as(SettingStyle::flag);
  EXPECT_THAT(plan, testing::ThrowsMessage<InputError>(testing::StartsWith("--max-sweeps must be positive")));
  name_settings_as(SettingStyle::key);
}

}  // namespace

}  // namespace fugacity
