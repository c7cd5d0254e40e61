#include "host/model/observable.hpp"

#include <algorithm>

#include "host/model/centre_sector.hpp"

namespace fugacity {

bool holds_observables(const Measurement& measurement) {
  return std::ranges::any_of(observables(), [&](const Observable* each) { return each->is_in(measurement); });
}

bool holds_quark_observables(const Measurement& measurement) {
  return std::ranges::any_of(observables(),
                             [&](const Observable* each) { return each->needs_quarks() && each->is_in(measurement); });
}

Diagnostics Observable::doubts(const Measurement& measurement) const {
  Diagnostics found;
  if (!is_in(measurement)) return found;
  add_doubts(measurement, found);
  // Our own sea quarks keep their fields in the right sector, and doubt_about_sector judges their whole chains.
  const bool has_own_sea = measurement.position && !measurement.sea;
  if (needs_quarks() && !has_own_sea &&
      is_clearly_disfavoured(measurement.gauge.polyakov, measurement.quark.imaginary_mu,
                             measurement.extents.spatial_volume())) {
    found.add(Code::centre_sector);
  }
  return found;
}

Diagnostics doubts_about(const Measurement& measurement) {
  Diagnostics all = measurement.field_doubts;
  for (const Observable* const observable : observables()) {
    const Diagnostics own = observable->doubts(measurement);
    for (Diagnostic doubt : own.all()) {
      doubt.taints = {observable->topic()};
      all.add(doubt);
    }
  }
  return all;
}

}  // namespace fugacity
