#include "host/analysis/averages/condensate_windows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/ensembles/binned_samples.hpp"
#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/windows/window_rule.hpp"
#include "host/observables/condensate/scalar_moments.hpp"

namespace fugacity {
namespace {

/// The variance is the only product in its result, as that of D_1 is in c_2, and so it gets the same margin.
constexpr std::array<TermKind, kScalarCumulants> kScalarKinds{
    {{2, 2, scalar_term::variance}, {2, 4, scalar_term::pairs}, {3, 4, scalar_term::triples}}};

/// The cumulants of one flavour in every window, from the configurations that have boxes with at least `moments`
/// moments.
class ScalarTables {
 public:
  ScalarTables(const Ensemble& ensemble, const Sampling& sampling, Flavour flavour, std::size_t moments)
      : extents_(ensemble.parameters.extents),
        inverse_temperature_(inverse_temperature(ensemble.parameters)),
        shapes_(extents_, BoxShapes::largest_window_for(extents_)),
        is_even_(ensemble.parameters.quark.imaginary_mu == 0),
        moments_(moments),
        data_(ensemble, sampling.for_tails(), [&](const Measurement& measurement) {
          const auto& own = measurement.condensate[flavour];
          if (own.boxes.empty() || own.boxes.front().size() < moments) return std::vector<double>{};
          std::vector sample{own.mean().inverse_squared,
                             shares_mu(measurement.quark, flavour) ? own.mean().second_derivative : 0};
          for (const std::vector<double>& box : own.boxes)
            std::ranges::copy(std::span(box).first(moments), std::back_inserter(sample));
          return sample;
        }) {}

  [[nodiscard]] int configurations() const { return static_cast<int>(data_.samples.size()); }
  [[nodiscard]] int largest_window() const { return shapes_.largest_window(); }

  /// The window of each cumulant. Empty if neither the densities nor the traces show a correlation length.
  [[nodiscard]] WindowChoice choose(const std::optional<Decay>& of_traces) const {
    const JackknifeSamples jackknife(std::vector(configurations(), 1), data_.analysis([&](auto means) {
      std::vector<double> entries;
      for (const Polynomial& row : table_of(means)) std::ranges::copy(row, std::back_inserter(entries));
      return entries;
    }));
    CumulantTable central(largest_window() + 2, Polynomial(kScalarCumulants));
    std::vector<CumulantTable> effects(configurations(), central);
    for (std::size_t entry = 0; entry < jackknife.values().size(); ++entry) {
      const auto place = [&](CumulantTable& table) -> double& {
        return table[entry / kScalarCumulants][entry % kScalarCumulants];
      };
      place(central) = jackknife.values()[entry];
      const std::vector<double> history = jackknife.effects(entry);
      for (std::size_t i = 0; i < effects.size(); ++i) place(effects[i]) = history[i];
    }
    const CumulantSamples samples{
        extents_, central, effects, data_.sampling.chain_lengths(), configurations(), inverse_temperature_};
    const std::optional<Decay> decay = fit_decay(samples, std::array<int, 1>{scalar_term::variance}, of_traces);
    return decay ? WindowRule(samples, kScalarKinds, *decay).choose() : WindowChoice{};
  }

  struct Sum {
    Estimate estimate;  ///< Its error includes the truncations.
    bool disagrees;     ///< Whether it differs from the whole volume's by more than three errors.
  };
  /// `weight` times the sum of these terms, plus the means of tr M⁻² and of ∂² tr M⁻¹/∂μ² with weights of their own.
  [[nodiscard]] Sum sum_of(std::span<const scalar_term::Index> terms, const WindowChoice& choice, double weight,
                           std::array<double, 2> of_means_alone) const {
    const auto analysis = [&](std::span<const double> means) {
      const CumulantTable table = table_of(means);
      std::vector<double> sums{of_means_alone[0] * means[0] + of_means_alone[1] * means[1], 0, 0};
      for (const scalar_term::Index term : terms) {
        sums[0] += weight * choice[term].value(table, term);
        sums[1] += weight * (choice[term].value(table, term) - table.back()[term]);
        sums[2] += std::abs(weight * choice[term].truncation(table, term));
      }
      return sums;
    };
    std::vector<Estimate> estimates = data_.estimate(analysis);
    const double truncation = data_.analysis(analysis)({})[2];
    for (Estimate& estimate : estimates) {
      if (estimate.error) estimate.error = std::hypot(*estimate.error, truncation);
    }
    return {estimates[0], estimates[1].is_resolved(kDisagreement)};
  }

 private:
  [[nodiscard]] CumulantTable table_of(std::span<const double> means) const {
    std::vector<Polynomial> of_shapes;
    for (std::size_t first = 2; first < means.size(); first += moments_) {
      const std::array cumulants = scalar_cumulants(means.subspan(first, moments_), is_even_);
      of_shapes.emplace_back(cumulants.begin(), cumulants.end());
    }
    return table_of_windows(shapes_, extents_, std::move(of_shapes));
  }

  Extents extents_;
  double inverse_temperature_;
  BoxShapes shapes_;
  bool is_even_;
  std::size_t moments_;
  BinnedSamples data_;
};

/// The windows of the condensate's cumulants. Empty if all of `terms` keep the whole volume.
WindowChoice scalar_windows(const ScalarTables& tables, std::span<const scalar_term::Index> terms,
                            const EnsembleAnalysis& analysis, int with_condensate) {
  if (2 * tables.configurations() < with_condensate || tables.configurations() < 2) return {};
  if (const std::optional<int> side = analysis.options.windows.fixed_side())
    return WindowChoice(*side <= tables.largest_window() ? kScalarCumulants : 0, {.window = *side});
  if (tables.configurations() < kFewestForWindows || tables.largest_window() < kFewestWindows) return {};
  WindowChoice choice = tables.choose(analysis.result.windows.decay);
  const auto is_whole = [&](scalar_term::Index term) { return choice[term].window > tables.largest_window(); };
  return choice.empty() || std::ranges::all_of(terms, is_whole) ? WindowChoice{} : choice;
}

}  // namespace

void apply_condensate_windows(const EnsembleAnalysis& analysis, const Sampling& sampling, Flavour flavour) {
  const auto& options = analysis.options.windows;
  EnsembleResult& result = analysis.result;
  if (options.is_off() || !result.condensate[flavour]) return;
  CondensateResult& found = *result.condensate[flavour];
  const auto adopt = [&](Estimate& target, const ScalarTables::Sum& sum, const ScalarTables& tables,
                         std::string_view name) {
    if (!options.fixed_side() && !(sum.estimate.error && sum.estimate.error < target.error)) return false;
    target = sum.estimate;
    const std::string what = fmt::format("the {}condensate's {}", flavour == Flavour::light ? "" : "strange ", name);
    if (tables.configurations() < found.configurations)
      result.notes.add({Code::partial_window, what, tables.configurations()});
    if (const std::optional<int> side = options.fixed_side()) result.notes.add({Code::fixed, *side});
    if (sum.disagrees) result.notes.add({Code::disagreement, what});
    return true;
  };
  const Extents& extents = result.parameters.extents;
  const double factor = condensate_per_trace(result.parameters, flavour);

  const ScalarTables variances(analysis.ensemble, sampling, flavour, kVarianceMoments);
  constexpr std::array kOfSusceptibility{scalar_term::variance};
  if (const WindowChoice choice = scalar_windows(variances, kOfSusceptibility, analysis, found.configurations);
      !choice.empty()) {
    const double weight = factor * factor * extents.volume();
    if (adopt(found.disconnected, variances.sum_of(kOfSusceptibility, choice, weight, {}), variances,
              "susceptibility")) {
      const double connected = -2 * result.parameters.quark.of(flavour).kappa * factor;
      found.susceptibility = variances.sum_of(kOfSusceptibility, choice, weight, {connected, 0}).estimate;
      found.window = choice[scalar_term::variance].window;
    }
  }

  const ScalarTables all(analysis.ensemble, sampling, flavour, kScalarMoments);
  constexpr std::array kOfDerivative{scalar_term::pairs, scalar_term::triples};
  if (const WindowChoice choice = scalar_windows(all, kOfDerivative, analysis, found.configurations); !choice.empty()) {
    const double weight = factor / std::pow(extents[kTime], 2);
    const int largest = std::max(choice[scalar_term::pairs].window, choice[scalar_term::triples].window);
    if (adopt(found.second_derivative, all.sum_of(kOfDerivative, choice, weight, {0, weight}), all,
              "second derivative"))
      found.derivative_window = largest <= all.largest_window() ? largest : 0;
  }
}

}  // namespace fugacity
