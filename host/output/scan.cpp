#include "host/output/scan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analysis/result_doubts.hpp"
#include "host/analysis/thermodynamics/paired_lines.hpp"

namespace fugacity {
namespace {

Scan::Axis own_axis(const EnsembleResult& ensemble) {
  if (ensemble.temperatures.on_axis.exists()) return Scan::Axis::mev;
  if (ensemble.tabulated) return Scan::Axis::temperature;
  return ensemble.parameters.beta ? Scan::Axis::beta : Scan::Axis::kappa;
}

}  // namespace

std::string Scan::axis_label() const {
  return axis == Axis::mev ? kMevAxis : axis == Axis::temperature ? kTpcAxis : axis == Axis::beta ? "β" : "K";
}

Estimate Scan::place(const EnsembleResult& ensemble) const {
  if (axis == Axis::mev) return ensemble.temperatures.on_axis.total();
  if (axis == Axis::temperature && ensemble.tabulated) return ensemble.tabulated->t_over_tpc;
  return {axis == Axis::beta ? ensemble.parameters.beta.value_or(kUndefined) : ensemble.parameters.quark.kappa, {}};
}

double Scan::position(const EnsembleResult& ensemble) const { return place(ensemble).value; }

FigurePoint Scan::point(const EnsembleResult& ensemble, const Estimate& y, bool flagged) const {
  return point_at(place(ensemble), y, flagged);
}

std::string Scan::label_of(const EnsembleResult& ensemble) const {
  const int digits = axis == Axis::beta || axis == Axis::kappa ? 6 : 4;
  return fmt::format("{} = {:.{}g}", axis_label(), position(ensemble), digits);
}

std::set<std::string> Scan::doubts(Topic topic) const {
  std::set<std::string> codes;
  for (const EnsembleResult* const ensemble : ensembles) codes.merge(doubt_codes({ensemble, 1}, topic));
  return codes;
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
    const Scan own{name_of_line(ensemble), own_axis(ensemble), {}};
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
      const auto has_that_beta = [&](const EnsembleResult* e) { return e->parameters.beta == first.beta; };
      if (std::ranges::all_of(scan.ensembles, has_that_beta))
        scan.name += fmt::format(", beta {}", first.beta.value_or(0));
    }
    std::ranges::stable_sort(scan.ensembles, {},
                             [&](const EnsembleResult* ensemble) { return scan.position(*ensemble); });
  }
  return scans;
}

}  // namespace fugacity
