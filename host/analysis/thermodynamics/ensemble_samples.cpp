#include "host/analysis/thermodynamics/ensemble_samples.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "host/io/hash.hpp"

namespace fugacity {

std::vector<std::vector<double>> draw_samples(const CorrelatedValues& values, const EnsembleResult& ensemble,
                                              std::string_view what, int count) {
  const std::string key =
      fmt::format("{} {} {}", ensemble.parameters.to_string(), fmt::join(ensemble.chain_labels, ","), what);
  std::vector<std::vector<double>> all = values.samples(count, stable_hash(key));
  all.insert(all.begin(), values.values);
  return all;
}

void complete_errors(SampledValue& value) {
  if (!value.exists()) {
    value = {};
    return;
  }
  value.estimate.error = bootstrap_error(value.samples);
  value.systematic = std::hypot(value.by_interpolation, value.by_start, value.by_beta_function);
}

Diagnostics doubts_in(const EnsembleResult& ensemble, std::initializer_list<Topic> topics) {
  Diagnostics doubts;
  for (Diagnostic note : ensemble.notes.all()) {
    const bool taints = std::ranges::any_of(topics, [&](Topic topic) { return note.taints_topic(topic); });
    note.taints = {};
    if (note.severity() == Severity::doubt && taints) doubts.add(note.at(ensemble.parameters.to_string()));
  }
  return doubts;
}

}  // namespace fugacity
