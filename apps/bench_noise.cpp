// `fugacity bench noise`: variance times cost of each dilution scheme.
#include <fmt/format.h>

#include "apps/bench_parts.hpp"
#include "host/noise/noise_survey.hpp"
#include "host/parallel/progress.hpp"
#include "host/support/limits.hpp"

namespace fugacity::apps {
namespace {

struct NoiseBench {
  BenchField field;
  std::vector<std::string> schemes{"paper", "time", "probe2", "probe16", "probe32", "probe256"};
  int samples = 48;
};

/// Adds a row for each trace D_n of one dilution scheme. D_n takes n solves per source.
void add_scheme(Output& output, const std::string& name, const NoiseSurvey& survey) {
  Json entry{{"dilution", name},
             {"solves_per_order", survey.solves_per_order},
             {"seconds_per_order", survey.seconds_per_order}};
  for (int n = 1; n <= std::ssize(survey.variance); ++n) {
    const Estimate& variance = survey.variance[n - 1];
    const double solves = n * survey.solves_per_order;
    const double error = variance.error.value_or(0);
    entry["variance"].push_back(estimate_json(variance));
    entry["variance_times_solves"].push_back(estimate_json({variance.value * solves, error * solves}));
    const double seconds = n * survey.seconds_per_order;
    entry["variance_times_seconds"].push_back(estimate_json({variance.value * seconds, error * seconds}));
    output.text += fmt::format("{:<10}{:>5}{:>8}{:>12.3g}{:>15.3g}{:>16.3g}{:>7.0f} %\n", name, fmt::format("D_{}", n),
                               solves, variance.value, variance.value * solves, variance.value * seconds,
                               variance.value > 0 ? 100 * error / variance.value : 0);
  }
  output.json["schemes"].push_back(entry);
}

Output bench_noise(const NoiseBench& bench) {
  if (bench.samples < 4 || bench.samples > kMaxReplicas) {
    throw InputError(fmt::format("--samples must be 4 to {}, but is {}", kMaxReplicas, bench.samples));
  }
  require_at_most(bench.schemes.size(), kMostListItems, "values of --schemes");
  const std::vector<Dilution> schemes(bench.schemes.begin(), bench.schemes.end());
  Settings settings = bench.field.settings();
  const QuarkAction action = settings.quark_action();
  const auto engine = bench.field.load();
  const auto quarks = engine->quarks(action, settings.traces.order, bench.samples * kVectorsPerSample);
  settings.traces.noise = 1;

  Output output;
  output.text = fmt::format("{:<10}{:>5}{:>8}{:>12}{:>15}{:>16}{:>9}\n", "scheme", "trace", "solves", "variance",
                            "var x solves", "var x seconds", "error");
  Progress progress("bench noise", static_cast<double>(schemes.size()));
  for (const Dilution& scheme : schemes) {
    settings.traces.dilution = scheme.name();
    add_scheme(output, scheme.name(),
               survey_noise(*quarks, settings.trace_plan(engine->extents()), bench.samples, settings.seed));
    progress.advance(1);
  }
  return output;
}

}  // namespace

Action define_bench_noise(CLI::App& command) {
  const auto bench = std::make_shared<NoiseBench>();
  bench->field.add_to(command);
  add_parameters(command, {"order"}, bench->field.flags);
  command.add_option("--schemes", bench->schemes, "Dilution schemes to compare")->delimiter(',')->capture_default_str();
  command.add_option("--samples", bench->samples, "Sources drawn per scheme, each with 4 noise vectors (default: 48)");
  return [bench] { return bench_noise(*bench); };
}

}  // namespace fugacity::apps
