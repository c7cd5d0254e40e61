#include "host/analysis/limits/scan_families.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "host/analysis/limits/common_temperatures.hpp"

namespace fugacity {
namespace {

/// Leaves only points that an interpolation can use, by rising temperature.
void tidy_series(LatticeScan& scan, Diagnostics& notes) {
  const std::string lattice = scan.extents.to_string();
  const auto has_error = [](const ScanValue& point) { return point.value.estimate.error.has_value(); };
  for (auto& [name, series] : scan.series) {
    std::vector<ScanValue>& points = series.points;
    std::erase_if(points, [](const ScanValue& point) { return !point.value.exists(); });
    std::ranges::stable_sort(points, {}, [](const ScanValue& point) { return point.temperature.value; });
    const bool has_errors = std::ranges::any_of(points, has_error);
    for (ScanValue& point : points) {
      if (has_error(point)) continue;
      if (has_errors) {
        notes.add({Code::left_out_of_limits,
                   fmt::format("a result on {} at T = {:.4g}", lattice, point.temperature.value), "it has no error"});
      }
      point.value.remark =
          joined_remarks({point.value.remark, {Code::inputs_without_errors, "values without errors count as exact"}});
    }
    if (has_errors) std::erase_if(points, std::not_fn(has_error));
    const auto twice = std::ranges::adjacent_find(points, [](const ScanValue& a, const ScanValue& b) {
      return same_temperature(a.temperature.value, b.temperature.value);
    });
    if (twice == points.end()) continue;
    notes.add({Code::left_out_of_limits, "a scan on " + lattice,
               fmt::format("it has two results at T = {:.4g}", twice->temperature.value)});
    points.clear();
  }
  std::erase_if(scan.series, [](const auto& named) { return named.second.points.empty(); });
}

std::string family_name(const LatticeScan& scan) {
  std::string name = scan.action.name;
  if (scan.action.anisotropy) name += fmt::format(", a_s/a_t = {:.4g}", *scan.action.anisotropy);
  return scan.line.empty() ? name : name + ", " + scan.line;
}

}  // namespace

std::vector<std::string> family_differences(const LatticeScan& a, const LatticeScan& b) {
  std::vector<std::string> found;
  if (a.action.name != b.action.name) found.emplace_back("action");
  if (!same_shape_ratio(a.action.anisotropy.value_or(1), b.action.anisotropy.value_or(1)))
    found.emplace_back("anisotropy");
  if (a.line != b.line) found.emplace_back("line of constant physics");
  if (a.unit != b.unit) found.emplace_back("unit of temperature");
  return found;
}

std::vector<ScanFamily> families_of(std::vector<LatticeScan> scans, Diagnostics& notes) {
  std::ranges::stable_sort(scans, {},
                           [](const LatticeScan& scan) { return std::pair(scan.extents[kTime], scan.aspect_ratio()); });
  std::vector<ScanFamily> families;
  for (LatticeScan& scan : scans) {
    tidy_series(scan, notes);
    if (scan.series.empty()) continue;
    auto home = std::ranges::find_if(
        families, [&](const ScanFamily& family) { return family_differences(family.scans.front(), scan).empty(); });
    if (home == families.end()) {
      if (!families.empty()) {
        const auto distance = [&](const ScanFamily& own) { return family_differences(own.scans.front(), scan).size(); };
        const ScanFamily& nearest = *std::ranges::min_element(families, {}, distance);
        const auto described = [](const LatticeScan& own) {
          return fmt::format("{} ({})", own.extents.to_string(), family_name(own));
        };
        notes.add({Code::separate_scans, described(nearest.scans.front()), described(scan),
                   fmt::format("{}", fmt::join(family_differences(nearest.scans.front(), scan), " and "))});
      }
      home = families.insert(home, {family_name(scan), {}});
    }
    home->scans.push_back(std::move(scan));
  }
  return families;
}

}  // namespace fugacity
