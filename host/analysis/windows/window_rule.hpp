// Chooses the window of each joint cumulant, and estimates its tail: the part of the term that lies beyond the window.
// docs/taylor-coefficients.md gives the rule and its coverage.
//
// A term's tail is the step that it makes just inside its window, times the ratio of tail to step in the profile of
// decay.hpp. The last step of the window, which holds most of the noise, enters neither the tail nor the choice, and
// nothing beyond the window does. So the rule cannot stop where a value happens to look flat.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "host/analysis/windows/decay.hpp"

namespace fugacity {

/// How one term is taken from a CumulantTable.
struct TermWindow {
  int window = 0;  ///< The side of the window, which is its row in the table.
  int step_from = 0;
  int step_to = 0;
  double tail_per_step = 0;
  double truncation_per_step = 0;
  bool is_too_long = false;  ///< The term has the whole volume because no window holds enough of it.

  [[nodiscard]] double step(const CumulantTable& table, int term) const {
    return table[step_to][term] - table[step_from][term];
  }
  [[nodiscard]] double tail(const CumulantTable& table, int term) const { return tail_per_step * step(table, term); }
  /// The term in its window, plus the tail.
  [[nodiscard]] double value(const CumulantTable& table, int term) const {
    return table[window][term] + tail(table, term);
  }
  /// The uncertainty of the tail, with the sign of the tail.
  [[nodiscard]] double truncation(const CumulantTable& table, int term) const {
    return truncation_per_step * step(table, term);
  }
};

/// The window of each term of a TraceAlgebra. Terms that differ only in their flavours have the same window.
using WindowChoice = std::vector<TermWindow>;

/// The same window for every product, without a tail. Single traces have the whole volume.
WindowChoice fixed_windows(const WindowCumulants& cumulants, int window);

/// The windows that hold enough of a term with this many factors and this order in μ, by rising side.
/// `inverse_temperature` is 1 / (T a_s).
std::vector<TermWindow> windows_with_tails(const Extents& extents, double inverse_temperature, int largest_window,
                                           const Decay& decay, int factors, int order);

/// The first of `count` windows from windows_with_tails, one or more, whose truncation is small beside its statistical
/// error, or else the last. `errors_of` gives the two for each.
std::size_t first_large_enough(std::size_t count, const std::function<ErrorParts(std::size_t)>& errors_of);

/// A window and the whole volume disagree if they lie this many errors apart.
inline constexpr double kDisagreement = 3;

/// What the rule must know of a term.
struct TermKind {
  int factors;
  int order;   ///< The order in μ. The pairs of order 2 get the widest margin.
  int leader;  ///< The term whose choice it shares, or itself.
};

/// The kinds of the algebra's terms. Each follows the one that has light traces in place of strange ones.
std::vector<TermKind> term_kinds(const TraceAlgebra& algebra);

class WindowRule {
 public:
  WindowRule(const CumulantSamples& samples, std::span<const TermKind> terms, const Decay& decay);

  /// With `lengthening` above 1, the windows that chains of that many times the length would get. Their truncations
  /// then lack the noise that such chains would have averaged away.
  [[nodiscard]] WindowChoice choose(double lengthening = 1) const;

 private:
  struct Candidate {
    TermWindow window;
    double plain_error;  ///< The error of the term without its tail.
    double error;        ///< The error of the term with its tail.
    double step;
    double step_error;
  };
  struct Options {
    std::vector<Candidate> candidates;  ///< By rising window.
    double whole_volume_error = 0;
    int leader = 0;
    bool is_product = false;
  };

  [[nodiscard]] TermWindow best_of(const Options& options, double lengthening) const;

  int whole_volume_;
  std::vector<Options> options_;
};

}  // namespace fugacity
