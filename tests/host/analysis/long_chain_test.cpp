// Errors on short pieces of a real chain, whose Re L has a slow tail, against the mean of the whole chain.
#include <map>

#include "host/campaign/stored_chains.hpp"
#include "host/hmc/summary.hpp"
#include "tests/host/analysis/coverage.hpp"
#include "tests/host/analysis/synthetic.hpp"

namespace fugacity::synthetic {
namespace {

/// As `generate` prints it.
Estimate loop_of_summary(const ChainState& piece, HmcSettings settings) {
  settings.thermalize = 0;
  return summarize({&piece, 1}, settings).polyakov;
}

/// As `analyze` gives it, if every second field is measured.
Estimate loop_of_analysis(const ChainState& piece) {
  AnalysisOptions options{.mus = {}};
  std::vector<Measurement> measurements;
  for (int n = 1; n <= std::ssize(piece.history); ++n) {
    const TrajectoryRecord& record = piece.history[n - 1];
    options.trajectories[piece.id].push_back(record.gauge);
    options.backgrounds[piece.id].line_modes.push_back(record.line_modes);
    if (n % 2 == 0) measurements.emplace_back(measurement(n, {exact_tier({0, 3})}, piece.id)).gauge = record.gauge;
  }
  return analyze(std::move(measurements), options).at(0).polyakov_real;
}

TEST(Coverage, HoldsOnShortPiecesOfARealChain) {
  constexpr std::size_t kPiece = 150;
  constexpr std::size_t kShift = 30;
  const StoredChains stored =
      chains_in_pack(FUGACITY_DATA_DIR "/measurements/long_chain/12x12x12x4_b2.3_k0.134194.h5").at(0);
  const auto whole = std::span(stored.chains.at(0).history).subspan(stored.settings.thermalize);
  ASSERT_GE(whole.size(), 6000);
  double truth = 0;
  for (const TrajectoryRecord& record : whole)
    truth += record.gauge.polyakov.real() / static_cast<double>(whole.size());

  std::map<std::string, Coverage> without_modes;
  for (const bool has_modes : {false, true}) {
    std::map<std::string, Coverage> by_command;
    for (std::size_t first = 0; first + kPiece <= whole.size(); first += kShift) {
      const auto records = whole.subspan(first, kPiece);
      ChainState piece{1, {records.begin(), records.end()}};
      for (TrajectoryRecord& record : piece.history) record.line_modes = has_modes ? record.line_modes : LineModes{};
      for (const auto& [command, loop] : {std::pair{"generate", loop_of_summary(piece, stored.settings.hmc())},
                                          std::pair{"analyze", loop_of_analysis(piece)}}) {
        by_command[std::string(command) + ", unflagged"].add(loop, truth, loop.shortfall > 0);
        by_command[std::string(command) + ", all"].add(loop, truth);
      }
    }
    for (const auto& [name, found] : by_command) {
      fmt::print("{:<20} {} modes: {:3.0f} of {} pieces, {:.0f} % within one error, {:.1f} % beyond three\n", name,
                 has_modes ? "with" : "without", found.given, found.trials, 100 * found.within_one / found.given,
                 100 * found.beyond_three / found.given);
      if (has_modes) {
        EXPECT_GE(found.within_one, 0.6 * found.given) << name;
        EXPECT_GT(found.within_one / found.given, without_modes[name].within_one / without_modes[name].given) << name;
      }
    }
    without_modes = by_command;
  }
}

}  // namespace
}  // namespace fugacity::synthetic
