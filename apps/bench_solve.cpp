// `fugacity bench solve`: the time for 12 colour-spin noise sources, without the set-up.
#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <tuple>

#include "apps/bench_parts.hpp"
#include "host/support/limits.hpp"

namespace fugacity::apps {

Output bench_solve(Engine& engine, const Settings& settings, int repeats) {
  const SolverSettings solver = settings.trace_plan(engine.extents()).solver;
  const auto sources = Dilution("paper").sources(engine.extents(), {settings.seed, 0, Purpose::first_tier_noise});
  const auto quarks = engine.quarks(settings.quark_action(), 1, kColourSpin);

  double seconds = std::numeric_limits<double>::infinity();
  for (int repeat = 0; repeat < repeats; ++repeat) {
    const double before = quarks->statistics().seconds;
    quarks->traces(sources, 1, solver);
    seconds = std::min(seconds, quarks->statistics().seconds - before);
  }
  const SolverStatistics total = quarks->statistics();
  const double iterations = static_cast<double>(total.iterations) / static_cast<double>(total.solves);
  return {{{"seconds", seconds},
           {"true_residual", total.worst_residual},
           {"iterations", iterations},
           {"preparation_seconds", total.preparation_seconds},
           {"batch_size", quarks->batch_size()}},
          fmt::format("12 sources in {:.4f} s (best of {}), {:.1f} iterations each, largest true residual {:.2e}\n"
                      "Finding the polynomials for this field took {:.4f} s, once\n",
                      seconds, repeats, iterations, total.worst_residual, total.preparation_seconds)};
}

Action define_bench_solve(CLI::App& command) {
  const auto field = std::make_shared<BenchField>();
  const auto repeats = std::make_shared<int>(3);
  field->add_to(command);
  command.add_option("--repeat", *repeats, "Report the best of this many runs (default: 3)");
  return [field, repeats] {
    if (*repeats < 1) throw InputError(fmt::format("--repeat must be positive, but is {}", *repeats));
    require_at_most(*repeats, kMostRepeats, "runs for --repeat");
    const Settings settings = field->settings();
    std::ignore = settings.quark_action();  // Bad couplings are refused before the file is read.
    return bench_solve(*field->load(), settings, *repeats);
  };
}

}  // namespace fugacity::apps
