#include "host/output/scan.hpp"

#include <algorithm>
#include <cmath>

namespace fugacity {
namespace {

std::string scan_name(const EnsembleResult& ensemble) {
  std::string name = ensemble.parameters.extents.to_string() + ensemble.parameters.action_suffix();
  if (ensemble.tabulated && !ensemble.tabulated->line.empty()) name += ", " + ensemble.tabulated->line;
  return name;
}

Scan::Axis own_axis(const EnsembleResult& ensemble) {
  if (ensemble.temperatures.on_axis.exists()) return Scan::Axis::mev;
  if (ensemble.tabulated) return Scan::Axis::temperature;
  return ensemble.parameters.beta ? Scan::Axis::beta : Scan::Axis::kappa;
}

}  // namespace

std::string Scan::axis_label() const {
  return axis == Axis::mev ? "T [MeV]" : axis == Axis::temperature ? "T/T_{pc}" : axis == Axis::beta ? "β" : "K";
}

double Scan::position(const EnsembleResult& ensemble) const {
  if (axis == Axis::mev) return ensemble.temperatures.on_axis.estimate.value;
  if (axis == Axis::temperature && ensemble.tabulated) return ensemble.tabulated->t_over_tpc.value;
  return axis == Axis::beta ? ensemble.parameters.beta.value_or(kUndefined) : ensemble.parameters.quark.kappa;
}

double Scan::position(const EnsembleResult& ensemble, const GaussianPoint& point) const {
  if (axis == Axis::temperature) return point.t_over_tpc.value;
  if (axis == Axis::mev && ensemble.tabulated && std::isfinite(point.t_over_tpc.value))
    return position(ensemble) * point.t_over_tpc.value / ensemble.tabulated->t_over_tpc.value;
  return position(ensemble) + (axis == Axis::beta ? point.beta_shift.value : 0);
}

std::vector<Scan> group_into_scans(std::span<const EnsembleResult> results) {
  std::vector<Scan> scans;
  for (const EnsembleResult& ensemble : results) {
    const Scan own{scan_name(ensemble), own_axis(ensemble), {}};
    auto home =
        std::ranges::find_if(scans, [&](const Scan& scan) { return scan.name == own.name && scan.axis == own.axis; });
    if (home == scans.end()) home = scans.insert(home, own);
    (ensemble.is_supplement ? home->supplements : home->ensembles).push_back(&ensemble);
  }
  std::erase_if(scans, [](const Scan& scan) { return scan.ensembles.empty(); });
  for (Scan& scan : scans) {
    const Couplings& first = scan.ensembles.front()->parameters;
    const Couplings& last = scan.ensembles.back()->parameters;
    if (scan.axis == Scan::Axis::beta && first.beta == last.beta && first.quark.kappa != last.quark.kappa) {
      scan.axis = Scan::Axis::kappa;
    }
    std::ranges::stable_sort(scan.ensembles, {},
                             [&](const EnsembleResult* ensemble) { return scan.position(*ensemble); });
  }
  return scans;
}

}  // namespace fugacity
