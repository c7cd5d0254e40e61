// The susceptibilities of an ensemble by flavour and by conserved charge, and all that follows from them, with errors.
#pragma once

#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/charges/conserved_charges.hpp"
#include "host/analysis/taylor/loop_controls.hpp"
#include "host/analysis/taylor/series_cut.hpp"

namespace fugacity {

struct ChargeOptions {
  double charge_ratio = 0.4;  ///< That of gold and lead nuclei.
};

struct FlaggedEstimate {
  std::string name;
  Estimate estimate;
  /// "unresolved" if a denominator is within three errors of 0, and "truncation" if the last term of a series exceeds
  /// the one before, or is the only one.
  std::vector<std::string> flags{};
};

struct LineResults {
  std::optional<double> charge_ratio;                                     ///< As in along_line.
  std::vector<std::pair<int, FlaggedEstimate>> coefficients{};            ///< With their power of μ_B / T.
  std::vector<std::pair<double, std::vector<FlaggedEstimate>>> points{};  ///< By μ_B / T.
};

/// At imaginary μ there are only the susceptibilities, and those of odd order are imaginary parts.
struct Fluctuations {
  std::map<Powers, Estimate> by_flavour;  ///< χ^{uds}
  std::map<Powers, Estimate> by_charge;   ///< χ^{BQS}
  std::vector<FlaggedEstimate> ratios;
  std::vector<LineResults> lines;
};

/// Fills that part of the result, up to its order. The points lie at three times the options' μ_q.
void add_fluctuations(const EnsembleAnalysis& analysis, const LoopControls& controls, const Sampling& sampling,
                      SeriesCut<FlavourSeries> windows = {});

}  // namespace fugacity
