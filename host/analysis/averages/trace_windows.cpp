#include "host/analysis/averages/trace_windows.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "cuda/api/setting_names.hpp"
#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/resummation/remainders.hpp"
#include "host/analysis/resummation/resummed_method.hpp"
#include "host/products/box_ratios.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// Configurations with densities must lie in this many bins, if others have none.
constexpr int kFewestBinsWithDensities = 8;
/// The forecast of an error reaches chains of 2 to this power times the length.
constexpr int kDoublings = 10;

std::vector<Series> forms_of(const EnsembleResult& result) {
  return transformed(result.coefficients, [](const CoefficientResult& entry) { return entry.coefficient.weights; });
}

}  // namespace

EnsembleWindows::EnsembleWindows(const EnsembleAnalysis& analysis, const Sampling& sampling)
    : analysis_(analysis), sampling_(sampling) {
  const auto& [ensemble, options, temperatures, result] = analysis;
  for (const Measurement& measurement : ensemble.configurations)
    has_boxes_.push_back(has_boxes(measurement, result.order));
  with_boxes_ = static_cast<int>(std::ranges::count(has_boxes_, true));
  if (options.windows.is_off() || result.order < 2 || !can_have_windows()) return;
  if (with_boxes_ < result.configurations)
    result.notes.add({Code::partial_densities, with_boxes_, result.configurations});
  choose();
}

bool EnsembleWindows::can_have_windows() const {
  const auto& [ensemble, options, temperatures, result] = analysis_;
  const bool is_fixed = options.windows.fixed_side().has_value();
  const auto refuse = [&notes = result.notes](const std::string& reason) {
    notes.add({Code::whole_volume, "coefficients", reason});
    return false;
  };
  if (with_boxes_ == 0) return is_fixed && refuse("the measurements have no densities");
  if (with_boxes_ < result.configurations) {
    int bins = 0;
    auto next = has_boxes_.begin();
    for (const int length : sampling_.bins()) {
      bins += std::count(next, next + length, true) > 0 ? 1 : 0;
      next += length;
    }
    if (bins < kFewestBinsWithDensities || sampling_.restricted_to(has_boxes_).shortfall() > sampling_.shortfall())
      return refuse(fmt::format("only {} configurations have densities, too few for honest errors", with_boxes_));
  }
  if (is_fixed) return true;
  if (BoxShapes::largest_window_for(ensemble.parameters.extents) < kFewestWindows)
    return refuse(fmt::format("windows need a spatial extent of {}", 2 * kFewestWindows));
  if (with_boxes_ < kFewestForWindows || result.bins < kFewestBins)
    return refuse(fmt::format("windows need {} configurations in {} bins", kFewestForWindows, kFewestBins));
  return true;
}

void EnsembleWindows::choose() {
  const auto& [ensemble, options, temperatures, result] = analysis_;
  const WindowedEnsemble& windowed =
      windowed_.emplace(ensemble.configurations, ensemble.chain_lengths, result.order, ensemble.weights);
  const WindowCumulants& cumulants = windowed.cumulants();
  if (const std::optional<int> side = options.windows.fixed_side()) {
    if (*side > cumulants.largest_window()) {
      throw InputError(
          fmt::format("{}: {} is {}, but its measurements have windows up to {}; off takes the whole volume",
                      ensemble.parameters.to_string(), setting_name("window"), *side, cumulants.largest_window()));
    }
    choice_ = fixed_windows(cumulants, *side);
    result.notes.add({Code::fixed, *side});
    return;
  }
  // The variances of d_1 and d_2 are the most precise terms.
  std::vector<int> variances;
  for (const Monomial& trace : {Monomial::of(Flavour::light, 1), Monomial::of(Flavour::light, 2)}) {
    if (const std::optional<int> term = cumulants.algebra().find(trace * trace)) variances.push_back(*term);
  }
  const CumulantSamples samples{cumulants.extents(),    windowed.central(), windowed.effects(),
                                ensemble.chain_lengths, with_boxes_,        inverse_temperature(ensemble.parameters)};
  decay_ = fit_decay(samples, variances);
  if (decay_) {
    choice_ = rule_.emplace(samples, term_kinds(cumulants.algebra()), *decay_).choose();
  } else {
    choice_ = fixed_windows(cumulants, cumulants.whole_volume());
    result.notes.add({Code::whole_volume, "coefficients", "the densities show no correlation length"});
  }
}

std::optional<NoiseVariance> EnsembleWindows::noise_variance(const Coefficient& coefficient) const {
  if (!windowed_) return std::nullopt;
  const std::vector<double> weights = windowed_->term_weights(coefficient.weights);
  for (std::size_t term = 0; term < weights.size(); ++term) {
    if (weights[term] != 0 && choice_[term].window != windowed_->cumulants().whole_volume())
      return windowed_->noise_variance(weights, choice_);
  }
  return std::nullopt;
}

int EnsembleWindows::side_of(const TermWindow& window) const {
  const bool is_whole = !windowed_ || window.window == windowed_->cumulants().whole_volume();
  return window_side(is_whole ? 0 : window.window, analysis_.ensemble.parameters.extents);
}

CoefficientWindows EnsembleWindows::windows_of(const Coefficient& coefficient,
                                               std::span<const WindowChoice> later) const {
  CoefficientWindows own;
  if (!windowed_) {
    own.window = side_of({});
    return own;
  }
  const TraceAlgebra& algebra = windowed_->cumulants().algebra();
  const std::vector<double> weights = windowed_->term_weights(coefficient.weights);
  bool is_long_range = false;
  for (int term = 0; term < algebra.size(); ++term) {
    if (weights[term] == 0 || algebra.term(term).factors() < 2) continue;
    own.window = std::max(own.window, side_of(choice_[term]));
    own.tail += weights[term] * choice_[term].tail(windowed_->central(), term);
    is_long_range = is_long_range || (choice_[term].is_too_long && algebra.term(term).factors() > 2);
  }
  if (is_long_range) own.flags.emplace_back(name_of(Code::long_range));
  if (own.window > 0 && analysis_.options.windows.fixed_side()) own.flags.emplace_back(name_of(Code::fixed));
  // A coefficient without products is a plain mean.
  if (own.window == 0) own.window = side_of(choice_.front());
  own.truncation = windowed_->truncation(weights, choice_);

  const double now = std::hypot(windowed_->statistical_error(weights, choice_), own.truncation);
  double lengthening = 1;
  for (const WindowChoice& choice : later) {
    lengthening *= 2;
    const double error = std::hypot(windowed_->statistical_error(weights, choice) / std::sqrt(lengthening),
                                    windowed_->truncation(weights, choice));
    if (now > 0) own.error_forecast.push_back(std::max(error / now, 1 / std::sqrt(lengthening)));
  }
  return own;
}

std::vector<TermResult> EnsembleWindows::term_results() const {
  std::vector<TermResult> terms;
  if (!windowed_) return terms;
  const WindowCumulants& cumulants = windowed_->cumulants();
  const std::vector<Estimate> values = sampling_.estimate([&](Omission omission) {
    const CumulantTable table = cumulants.without(omission);
    std::vector<double> all;
    for (int term = 0; term < std::ssize(choice_); ++term) all.push_back(choice_[term].value(table, term));
    return all;
  });
  for (const auto& [coefficient, estimate, budget] : analysis_.result.coefficients) {
    if (coefficient.kind != CoefficientKind::quark && coefficient.kind != CoefficientKind::density) continue;
    const std::vector<double> weights = windowed_->term_weights(coefficient.weights);
    for (int term = 0; term < std::ssize(weights); ++term) {
      const Monomial& monomial = cumulants.algebra().term(term);
      if (weights[term] == 0 || monomial.factors() < 2) continue;
      const TermWindow& own = choice_[term];
      terms.push_back({monomial.name(), coefficient.name, side_of(own), values[term].times(weights[term]),
                       weights[term] * own.tail(windowed_->central(), term),
                       std::abs(weights[term] * own.truncation(windowed_->central(), term))});
    }
  }
  return terms;
}

// The whole volume is the window plus what lies beyond it, so the variance of that rest is about the difference of the
// two variances. Its direct error may come out too small where the rest has heavy tails, so the larger one counts.
void EnsembleWindows::flag_disagreements(WindowResults& results) const {
  const SeriesCut<Series> own_cut = cut<Series>();
  if (!own_cut.change) return;
  EnsembleResult& result = analysis_.result;
  const std::vector<Series> forms = forms_of(result);
  const std::vector<Estimate> changes = sampling_.estimate([&](Omission omission) {
    const Series change = own_cut.change(omission);
    return transformed(forms, [&](const Series& form) { return dot(form, change); });
  });
  std::vector<std::string> names;
  for (std::size_t i = 0; i < forms.size(); ++i) {
    const auto& [coefficient, estimate, budget] = result.coefficients[i];
    CoefficientWindows& own = results.coefficients.at(coefficient.name);
    const std::optional<double> direct = changes[i].error;
    if (!direct) continue;
    const double variance =
        std::max(*direct * *direct + own.truncation * own.truncation,
                 std::pow(own.whole_volume.error.value_or(0), 2) - std::pow(estimate.error.value_or(0), 2));
    if (!(std::abs(changes[i].value) > kDisagreement * std::sqrt(variance))) continue;
    own.flags.emplace_back(name_of(Code::disagreement));
    names.push_back(coefficient.name);
  }
  if (names.empty()) return;
  result.notes.add({Code::disagreement, fmt::format("{}", fmt::join(names, ", "))});
}

void EnsembleWindows::note_whole_terms() const {
  if (!windowed_ || !decay_) return;
  const TraceAlgebra& algebra = windowed_->cumulants().algebra();
  int fewest = algebra.order() + 1;
  bool has_pairs = false;
  for (int term = 0; term < algebra.size(); ++term) {
    if (!choice_[term].is_too_long) continue;
    const int factors = algebra.term(term).factors();
    has_pairs = has_pairs || factors == 2;
    if (factors > 2) fewest = std::min(fewest, factors);
  }

  if (fewest <= algebra.order()) {
    analysis_.result.notes.add({Code::long_correlations, decay_->longest, has_pairs && fewest == 3 ? 2 : fewest});
  } else if (has_pairs) {
    analysis_.result.notes.add({Code::long_pair_correlations, decay_->longest});
  }
}

void EnsembleWindows::describe(const PartitionFunction& whole, const LoopControls& controls) const {
  EnsembleResult& result = analysis_.result;
  auto& results = result.windows;
  std::vector<WindowChoice> later;
  for (int doublings = 1; rule_ && doublings <= kDoublings; ++doublings)
    later.push_back(rule_->choose(std::exp2(doublings)));
  for (const auto& [coefficient, estimate, budget] : result.coefficients)
    (results.coefficients[coefficient.name] = windows_of(coefficient, later)).whole_volume = estimate;
  if (!windowed_) return;

  results.configurations = with_boxes_;
  results.decay = decay_;
  if (decay_) results.correlation_length = decay_->length;
  const WindowCumulants& cumulants = windowed_->cumulants();
  for (int window = 1; window <= cumulants.whole_volume(); ++window) {
    PartitionFunction z = whole;
    z.cut_by(windowed_->cut<Series>(fixed_windows(cumulants, window)));
    z.control_by(controls);
    const std::vector<Estimate> estimates = z.linear_forms(sampling_, forms_of(result));
    for (std::size_t i = 0; i < estimates.size(); ++i) {
      CoefficientWindows& own = results.coefficients.at(result.coefficients[i].coefficient.name);
      (window < cumulants.whole_volume() ? own.by_window.emplace_back() : own.whole_volume) = estimates[i];
    }
  }
  results.terms = term_results();
  flag_disagreements(results);
  note_whole_terms();
}

void EnsembleWindows::resum(const PartitionFunction& windowed, std::span<const Coefficient> coefficients,
                            const Sampling& sampling) const {
  EnsembleResult& result = analysis_.result;
  const std::vector<Measurement>& configurations = analysis_.ensemble.configurations;
  if (!windowed_ || result.order < 4 || result.taylor.points.empty()) return;
  const auto leave_out = [&](const std::string& why) { result.notes.add({Code::no_resummation, why}); };
  if (!decay_) return leave_out(": it needs a correlation length, and a window that is not fixed");
  if (std::ranges::count_if(configurations, [&](const Measurement& m) { return has_ratios(m, result.order); }) <
      with_boxes_)
    return leave_out(fmt::format(": not all boxes have ratios of order {}", result.order));
  std::vector<TaylorPoint> series = result.taylor.points;
  if (std::erase_if(series, [](const TaylorPoint& point) { return point.mu > kRatioMus.back() * (1 + 1e-12); }) > 0)
    leave_out(fmt::format(" above mu_q/T = {}, where the measurements have no ratios", kRatioMus.back()));
  if (series.empty()) return;
  const Resummation resummation{configurations, *windowed_,   *decay_,
                                windowed,       coefficients, result.tau_int.value_or(0.5)};
  std::vector<ResummedPoint>& points = result.windows.resummed = resummation.at(series, sampling);
  if (points.empty()) leave_out(": the correlations are too long for its windows on this lattice");
}

}  // namespace fugacity
