#include "host/analysis/scale/temperatures.hpp"

#include <algorithm>

#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/scale/scale_chain.hpp"

namespace fugacity {

double root_t0_in_fm(const Couplings& couplings, const TemperatureOptions& options) {
  constexpr double kOfTwoFlavours = 0.155;
  constexpr double kWithStrange = 0.145;
  return options.root_t0_fm.value_or(couplings.quark.dynamical_strange() > 0 ? kWithStrange : kOfTwoFlavours);
}

void add_temperatures(std::span<EnsembleResult> results, const TemperatureOptions& options) {
  if (options.axis == MevScale::none && std::ranges::none_of(results, sets_scale)) return;
  const ScaleChain chain(results);
  for (EnsembleResult& result : results) {
    if (sets_scale(result)) continue;
    auto& found = result.temperatures;
    const Couplings& own = result.parameters;
    if (chain.cold && chain.cold->describes(own)) {
      const int nt = own.extents[kTime];
      const auto at = [&cold = *chain.cold, &own](Cold quantity) {
        return cold.at(quantity, own.beta.value_or(0), {own.quark.kappa, 0.0});
      };
      const auto in_mev = [&](Cold quantity, double mev) {
        return product_of(mev / inverse_temperature(own), {{at(quantity), -1}});
      };
      found.by_vector = in_mev(Cold::vector, kRhoMassInMev);
      found.by_r0 = in_mev(Cold::inverse_r0, kMevTimesFm / options.r0_fm);
      found.by_t0 = in_mev(Cold::inverse_root_t0, kMevTimesFm / root_t0_in_fm(own, options));
      const FittedValue ratio = product_of(1, {{at(Cold::ratio_squared), 0.5}});
      FittedValue tpc = chain.pseudocritical_at(ratio.estimate.value, nt);
      tpc.systematic =
          chain.pseudocritical_at(ratio.estimate.value + ratio.estimate.error.value_or(0), nt).estimate.value -
          tpc.estimate.value;
      tpc.remark = joined_remarks({tpc.remark, ratio.remark});
      found.over_tpc = product_of(1 / kRhoMassInMev, {{found.by_vector, 1}, {tpc, -1}});
    }
    if (options.axis == MevScale::none) continue;
    found.on_axis = options.axis == MevScale::mv   ? found.by_vector
                    : options.axis == MevScale::r0 ? found.by_r0
                                                   : found.by_t0;
    if (!found.on_axis.exists()) {
      result.notes.add(
          {Code::no_mev, name_of(options.axis),
           found.on_axis.remark.empty() ? "no cold ensemble has its action" : found.on_axis.remark.c_str()});
    }
  }
}

}  // namespace fugacity
