// V = V_0 - α [1/r] + σ r through the plateaux from one first time, over one range of distances.
#pragma once

#include "host/analysis/averages/plateaux.hpp"
#include "host/statistics/fits.hpp"

namespace fugacity {

/// The Wilson loops of an ensemble, with all that its Cornell fits share.
struct LoopEnsemble {
  const BinnedSamples& data;
  Plateaux plateaux;
  std::vector<double> distances;
  std::vector<double> coulomb;  ///< The lattice's Coulomb potential [1/r] at each distance.
};

class CornellFit {
 public:
  enum Result { r0, root_tension, constant, coulomb, result_count };

  CornellFit(const LoopEnsemble& loops, int first_time, std::pair<double, double> range);

  /// Whether the fit has more points than parameters, and gives an r_0 with an error.
  [[nodiscard]] bool exists() const { return !estimates_.empty() && estimates_[r0].error; }
  [[nodiscard]] int first_time() const { return first_time_; }
  /// r_0 in units of a_t.
  [[nodiscard]] double r0_in_time_steps() const { return estimates_[r0].value * loops_->plateaux.spacing_ratio(); }
  /// The first and last distance that have a plateau.
  [[nodiscard]] std::pair<double, double> range() const;
  /// The lattice breaks rotations, so precise points miss any smooth curve. This error is added to each of them, to
  /// make χ²/dof at most 1.
  [[nodiscard]] double scatter() const { return scatter_; }
  /// The error that `scatter` causes in a result.
  [[nodiscard]] double effect_of_scatter(Result result) const { return effects_[result]; }
  [[nodiscard]] const Estimate& operator[](Result result) const { return estimates_[result]; }
  /// The fit's results in any jackknife sample, in the order of Result.
  [[nodiscard]] Sampling::Analysis analysis() const;

 private:
  [[nodiscard]] std::vector<double> potentials(std::span<const double> means) const;
  [[nodiscard]] Fit fit(std::span<const double> potentials, double scatter) const;
  [[nodiscard]] std::vector<double> results(std::span<const double> potentials) const;

  const LoopEnsemble* loops_;
  int first_time_;
  std::vector<std::size_t> points_;
  std::vector<double> errors_;
  double scatter_ = 0;
  std::vector<Estimate> estimates_;
  std::vector<double> effects_;
};

}  // namespace fugacity
