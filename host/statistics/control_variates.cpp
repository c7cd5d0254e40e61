#include "host/statistics/control_variates.hpp"

#include <numeric>

#include "host/statistics/fits.hpp"

namespace fugacity {
namespace {

constexpr int kSamplesPerControl = 25;
constexpr int kFolds = 10;
/// So many samples on each side of a fold are correlated with it, and stay out of its regression.
constexpr int kGap = 2;
constexpr double kLeastExplained = 0.25;

}  // namespace

Rows Controls::corrections_for(const Rows& samples) const {
  const auto count = static_cast<int>(samples.size());
  if (values.empty() || count < kSamplesPerControl * std::ssize(values.front())) return {};
  Rows corrections(count, std::vector<double>(samples.front().size()));
  bool helps = false;
  for (int fold = 0; fold < kFolds; ++fold) {
    const int begin = count * fold / kFolds;
    const int end = count * (fold + 1) / kFolds;
    Rows x;
    Rows y;
    for (int i = 0; i < count; ++i) {
      if (i >= begin - kGap && i < end + kGap) continue;
      x.push_back(values[i]);
      y.push_back(samples[i]);
    }
    const Regression regression = regress(x, y);
    if (!(regression.most_explained > kLeastExplained)) continue;
    helps = true;
    for (int i = begin; i < end; ++i) {
      for (std::size_t column = 0; column < samples[i].size(); ++column) {
        const std::vector<double>& slopes = regression.slopes[column];
        corrections[i][column] = -std::inner_product(slopes.begin(), slopes.end(), surprises[i].begin(), 0.0);
      }
    }
  }
  return helps ? corrections : Rows{};
}

}  // namespace fugacity
