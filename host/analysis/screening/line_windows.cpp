#include "host/analysis/screening/line_windows.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fugacity {

std::vector<double> local_line_sample(const Measurement& measurement) {
  const Rows& products = measurement.local_lines.products;
  std::vector<double> sample{products.empty() ? 0.0 : 1.0};
  for (const std::vector<double>& row : products) std::ranges::copy(row, std::back_inserter(sample));
  sample.resize(1 +
                pair_classes(measurement.extents).size() * largest_pair_window(measurement.extents) * kPairProducts);
  return sample;
}

LineWindow::LineWindow(const Extents& extents, const TermWindow& window) : extents_(extents), window_(window) {
  const std::vector<PairClass> classes = pair_classes(extents);
  for (std::size_t k = 0; k < classes.size(); ++k) {
    if (k == 0 || classes[k].r2 != classes[k - 1].r2) shares_.emplace_back(classes.size());
    shares_.back()[k] = classes[k].displacements;
  }
  for (std::vector<double>& shares : shares_) {
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    for (double& share : shares) share /= total;
  }
}

// The classes of pairs differ in both ⟨O⟩ and ⟨M_2⟩, so each takes its own product of these off before they are
// averaged.
std::vector<double> LineWindow::local_means(std::span<const double> means, std::size_t distance, int window) const {
  const std::vector<double>& shares = shares_[distance];
  const std::size_t per_class = std::size_t{kPairProducts} * largest_pair_window(extents_);
  const std::span<const double> local = means.last(1 + shares.size() * per_class);
  std::vector<double> merged(kPairProducts);
  for (std::size_t k = 0; k < shares.size(); ++k) {
    if (shares[k] == 0) continue;
    const auto own = local.subspan(1 + k * per_class + std::size_t{kPairProducts} * (window - 1), kPairProducts);
    const double weight = shares[k] / local.front();
    for (int i = 1; i < kPairProducts; ++i) merged[i] += weight * own[i];
    for (int i = 1; i < kPairProducts; i += 3) merged[i + 2] -= weight * own[i] * own[0] / local.front();
  }
  return merged;
}

Quadratic LineWindow::windowed(Quadratic whole, std::span<const double> means, std::size_t distance,
                               const Quantity& quantity) const {
  if (distance >= shares_.size()) return whole;
  CumulantTable table(window_.window + 1, Polynomial(whole.size()));
  for (const int window : {window_.step_from, window_.step_to, window_.window}) {
    if (window > 0)
      std::ranges::copy(quantity({local_means(means, distance, window), extents_[kTime]}), table[window].begin());
  }
  for (const int order : {1, 2}) whole.at(order) = window_.value(table, order);
  return whole;
}

Quadratic LineWindow::polyakov_loop(std::span<const double> means) const {
  const Quantity loop = &FreeEnergies::polyakov_loop;
  return windowed(loop({means, extents_[kTime]}), means, 0, loop);
}

Quadratic LineWindow::normalised(std::span<const double> means, int channel, std::size_t distance) const {
  return windowed(FreeEnergies{means, extents_[kTime]}.normalised(channel, distance), means, distance,
                  [channel](const FreeEnergies& energies) { return energies.normalised(channel, 0); });
}

LineWindow LineWindow::with_moved_tail() const {
  LineWindow moved = *this;
  moved.window_.tail_per_step += window_.truncation_per_step;
  return moved;
}

std::vector<double> LineWindow::truncations(const BinnedSamples& data, const Results& results) const {
  return data.analysis([&](std::span<const double> means) {
    std::vector<double> changes = results(with_moved_tail(), means);
    std::ranges::transform(changes, results(*this, means), changes.begin(), std::minus{});
    return changes;
  })({});
}

std::vector<Estimate> LineWindow::estimate(const BinnedSamples& data, const Results& results) const {
  std::vector<Estimate> estimates = data.estimate([&](std::span<const double> means) { return results(*this, means); });
  const std::vector<double> changes = truncations(data, results);
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    if (std::optional<double>& error = estimates[i].error) *error = std::hypot(*error, changes[i]);
  }
  return estimates;
}

LineWindow choose_line_window(const BinnedSamples& data, const Extents& extents, std::span<const TermWindow> candidates,
                              const LineWindow::Results& probe) {
  const auto error_with = [&](const LineWindow& window) {
    return window.estimate(data, probe).front().error.value_or(kUndefined);
  };
  LineWindow whole(extents);
  if (candidates.empty()) return whole;
  LineWindow best(extents, candidates[first_large_enough(candidates.size(), [&](std::size_t i) {
                    return ErrorParts{error_with({extents, {.window = candidates[i].window}}),
                                      LineWindow(extents, candidates[i]).truncations(data, probe).front()};
                  })]);
  return error_with(best) < error_with(whole) ? best : whole;
}

}  // namespace fugacity
