// The heavy-quark free energies with a window on the densities that enter their orders in μ.
//
// v_1 and v_2 are covariances of a pair of Polyakov lines with D_1 and D_2. Densities far from the pair add only
// variance to them. They decay like the pairs of densities in the Taylor coefficients, and so they take the same
// profile and rule.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "host/analysis/ensembles/binned_samples.hpp"
#include "host/analysis/screening/free_energies.hpp"
#include "host/analysis/windows/window_rule.hpp"
#include "host/observables/lines/local_lines.hpp"

namespace fugacity {

/// What follows free_energy_sample in a configuration's sample: 1 and its local products, or as many zeros.
std::vector<double> local_line_sample(const Measurement& measurement);

/// FreeEnergies, from the means of such samples. Order 0, and distances beyond the pair classes, have no window.
class LineWindow {
 public:
  /// The whole volume. The samples need no local part.
  explicit LineWindow(const Extents& extents) : extents_(extents) {}
  LineWindow(const Extents& extents, const TermWindow& window);

  /// The side of the window, or 0 for the whole volume.
  [[nodiscard]] int side() const { return window_.window; }
  [[nodiscard]] Quadratic polyakov_loop(std::span<const double> means) const;
  [[nodiscard]] Quadratic normalised(std::span<const double> means, int channel, std::size_t distance) const;

  /// This window with its tail moved by its uncertainty. What that changes in a result is the result's truncation.
  [[nodiscard]] LineWindow with_moved_tail() const;

  using Results = std::function<std::vector<double>(const LineWindow&, std::span<const double> means)>;
  [[nodiscard]] std::vector<double> truncations(const BinnedSamples& data, const Results& results) const;
  /// The results with errors that include their truncations.
  [[nodiscard]] std::vector<Estimate> estimate(const BinnedSamples& data, const Results& results) const;

 private:
  using Quantity = std::function<Quadratic(const FreeEnergies&)>;
  /// `whole` with the higher orders of `quantity`, which is taken at the only distance of its argument.
  [[nodiscard]] Quadratic windowed(Quadratic whole, std::span<const double> means, std::size_t distance,
                                   const Quantity& quantity) const;
  /// The means of one distance in one window, as if they came from free_energy_sample.
  [[nodiscard]] std::vector<double> local_means(std::span<const double> means, std::size_t distance, int window) const;

  Extents extents_;
  TermWindow window_;
  std::vector<std::vector<double>> shares_;  ///< [distance][class]: its share in the pairs at that distance.
};

/// The first candidate that is large enough for the one result of `probe`, or else the last. It is the whole volume if
/// that has the smaller error.
LineWindow choose_line_window(const BinnedSamples& data, const Extents& extents, std::span<const TermWindow> candidates,
                              const LineWindow::Results& probe);

}  // namespace fugacity
