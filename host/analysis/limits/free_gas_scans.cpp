// The free gas as scans, whose limit is known.
#include <fmt/format.h>

#include <set>

#include "cuda/api/errors.hpp"
#include "cuda/api/setting_names.hpp"
#include "host/analysis/baselines/free_gas.hpp"
#include "host/analysis/baselines/free_gluons.hpp"
#include "host/analysis/limits/quantities.hpp"
#include "host/analysis/limits/scan_sources.hpp"

namespace fugacity {

LatticeScans free_gas_scans(std::span<const int> time_extents) {
  for (const int nt : time_extents) {
    if (nt < 4 || nt > kFinestFreeGas || nt % 2 != 0) {
      throw InputError(
          fmt::format("{} takes even N_t from 4 to {}, but not {}", setting_name("free-gas"), kFinestFreeGas, nt));
    }
  }
  const ScanAction action{.name = "the free gas of two flavours and iwasaki gluons", .has_linear_effects = false};
  LatticeScans scans;
  for (const int nt : std::set(time_extents.begin(), time_extents.end())) {
    const double gluons = free_gluon_pressure(nt, action.c1);
    for (const int aspect_ratio : {4, 6, 8}) {
      const int ns = aspect_ratio * nt;
      LatticeScan& scan = scans.like({Extents(ns, ns, ns, nt), action, "", TemperatureUnit::none});
      const auto add = [&](const char* name, double value, double limit) {
        scan.series[name] = {{{{1, 0.0}, {{value, 0.0}}}}, false, limit};
      };
      const GasCoefficients quarks = free_gas(scan.extents).coefficients;
      add("pressure", quarks.pressure + gluons, kStefanBoltzmann.pressure + kStefanBoltzmannGluonPressure);
      add("c2", quarks.c2, kStefanBoltzmann.c2);
      add("c4", quarks.c4, kStefanBoltzmann.c4);
    }
  }
  return scans;
}

}  // namespace fugacity
