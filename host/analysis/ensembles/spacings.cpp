#include "host/analysis/ensembles/spacings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "cuda/api/errors.hpp"
#include "cuda/api/setting_names.hpp"

namespace fugacity {
namespace {

std::string anisotropy_setting() { return setting_name("renormalized-anisotropy"); }

/// ξ follows from the action, whatever the lattice and μ.
bool share_spacings(const Couplings& a, const Couplings& b) {
  return same_ensemble(
      a.dynamical(), b.dynamical(),
      {Coupling::lattice, Coupling::imaginary_mu, Coupling::sea_imaginary_mu, Coupling::renormalized_anisotropy});
}

}  // namespace

double spacing_ratio(const Couplings& couplings) {
  if (!couplings.is_anisotropic()) return 1;
  if (couplings.renormalized_anisotropy) return *couplings.renormalized_anisotropy;
  throw InputError(
      fmt::format("{}: volumes, temperatures and masses need the renormalised anisotropy a_s/a_t, which is not the "
                  "bare one; give it as {}",
                  couplings.to_string(), anisotropy_setting()));
}

void settle_spacing_ratios(std::span<Measurement> measurements, std::optional<double> given) {
  std::vector<const Measurement*> stating;  // The first measurement of each action that records ξ.
  const auto stating_for = [&](const Measurement& measurement) {
    return std::ranges::find_if(
        stating, [&](const Measurement* other) { return share_spacings(other->couplings(), measurement.couplings()); });
  };
  bool any_is_anisotropic = false;
  for (const Measurement& measurement : measurements) {
    if (!measurement.couplings().is_anisotropic()) continue;
    any_is_anisotropic = true;
    if (!measurement.gauge.in_time)
      throw InputError(
          fmt::format("the anisotropic measurement of '{}' lacks its loops in time", measurement.field_file));
    const std::optional<double>& own = measurement.renormalized_anisotropy;
    if (!own) continue;
    const auto known = stating_for(measurement);
    const double other = known == stating.end() ? given.value_or(*own) : spacing_ratio((*known)->couplings());
    if (!same_coupling(*own, other)) {
      throw InputError(fmt::format(
          "the measurement of '{}' records the renormalised anisotropy {}, but {} {}; `measure` with {} corrects a "
          "record",
          measurement.field_file, *own,
          known == stating.end() ? "the analysis was given" : fmt::format("that of '{}' has", (*known)->field_file),
          other, anisotropy_setting()));
    }
    if (known == stating.end()) stating.push_back(&measurement);
  }
  if (!any_is_anisotropic && given.value_or(1) != 1) {
    throw InputError(fmt::format("{} is {}, but all measurements were made with an isotropic action",
                                 anisotropy_setting(), given.value_or(1)));
  }
  for (Measurement& measurement : measurements) {
    if (!measurement.couplings().is_anisotropic() || measurement.renormalized_anisotropy) continue;
    const auto known = stating_for(measurement);
    measurement.renormalized_anisotropy = known == stating.end() ? given : (*known)->renormalized_anisotropy;
    static_cast<void>(spacing_ratio(measurement.couplings()));
  }
}

}  // namespace fugacity
