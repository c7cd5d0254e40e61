#include "host/hmc/history_rounding.hpp"

#include <algorithm>
#include <cmath>

namespace fugacity {
namespace {

constexpr double kStepsPerChange = 64;

/// The changes measure the noise without the drift of thermalisation. A rejected trajectory, which has none, is left
/// out.
void round_to_noise(const std::vector<double*>& values) {
  std::vector<double> changes;
  for (std::size_t n = 1; n < values.size(); ++n) {
    if (const double change = std::abs(*values[n] - *values[n - 1]); std::isnormal(change)) changes.push_back(change);
  }
  if (changes.empty()) return;
  const auto median = changes.begin() + (std::ssize(changes) - 1) / 2;
  std::ranges::nth_element(changes, median);
  const double step = std::ldexp(1.0, std::ilogb(*median / kStepsPerChange));
  for (double* const value : values) *value -= std::remainder(*value, step);
}

/// The terms of the action stay exact. The equation of state takes its values from them, and the plaquette shows that a
/// history belongs to a measurement.
std::vector<double*> numbers_to_round(TrajectoryRecord& record, bool action_has_rectangles) {
  auto* const polyakov = reinterpret_cast<double*>(&record.gauge.polyakov);
  std::vector<double*> numbers{polyakov, polyakov + 1, &record.gauge.link_trace, &record.seconds};
  for (double& mode : record.line_modes) numbers.push_back(&mode);
  if (!action_has_rectangles) numbers.push_back(&record.gauge.rectangle);
  return numbers;
}

}  // namespace

void round_history(std::span<TrajectoryRecord> history, bool action_has_rectangles) {
  std::vector<std::vector<double*>> columns;
  for (TrajectoryRecord& record : history) {
    const std::vector<double*> numbers = numbers_to_round(record, action_has_rectangles);
    columns.resize(numbers.size());
    for (std::size_t i = 0; i < numbers.size(); ++i) columns[i].push_back(numbers[i]);
  }
  std::ranges::for_each(columns, round_to_noise);
}

}  // namespace fugacity
