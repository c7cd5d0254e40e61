// The windows of one ensemble: whether it gets any, which, and what the result says about them.
#pragma once

#include <optional>

#include "host/analysis/analysis_hooks.hpp"
#include "host/analysis/taylor/partition_function.hpp"
#include "host/analysis/windows/windowed_ensemble.hpp"

namespace fugacity {

class EnsembleWindows {
 public:
  /// Chooses the windows up to the result's order, and notes there why it has none if the densities allow none.
  /// Throws InputError for a fixed window that the measurements lack.
  EnsembleWindows(const EnsembleAnalysis& analysis, const Sampling& sampling);

  /// What the windows change in ln Z, which is nothing if there are none. The cut must not outlive this object.
  template <class S>
  [[nodiscard]] SeriesCut<S> cut() const {
    return windowed_ ? windowed_->cut<S>(choice_) : SeriesCut<S>{};
  }

  /// The noise variance of a coefficient with windows. Empty if every term of the coefficient has the whole volume.
  [[nodiscard]] std::optional<NoiseVariance> noise_variance(const Coefficient& coefficient) const;

  /// Fills the result's WindowResults, once it has its coefficients. `whole` has neither windows nor control variates.
  void describe(const PartitionFunction& whole, const LoopControls& controls) const;

  /// Fills the result's resummed points, once it has its Taylor series, or notes why it cannot. `windowed` has these
  /// windows.
  void resum(const PartitionFunction& windowed, std::span<const Coefficient> coefficients,
             const Sampling& sampling) const;

 private:
  [[nodiscard]] bool can_have_windows() const;
  void choose();
  [[nodiscard]] int side_of(const TermWindow& window) const;
  [[nodiscard]] CoefficientWindows windows_of(const Coefficient& coefficient,
                                              std::span<const WindowChoice> later) const;
  [[nodiscard]] std::vector<TermResult> term_results() const;
  void flag_disagreements(WindowResults& results) const;
  void note_whole_terms() const;

  const EnsembleAnalysis& analysis_;
  const Sampling& sampling_;
  std::vector<bool> has_boxes_;
  int with_boxes_ = 0;
  std::optional<WindowedEnsemble> windowed_;
  std::optional<Decay> decay_;
  std::optional<WindowRule> rule_;
  WindowChoice choice_;
};

}  // namespace fugacity
