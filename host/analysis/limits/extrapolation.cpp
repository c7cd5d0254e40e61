#include "host/analysis/limits/extrapolation.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "cuda/api/errors.hpp"
#include "cuda/api/setting_names.hpp"
#include "host/analysis/limits/common_temperatures.hpp"
#include "host/analysis/limits/quantities.hpp"
#include "host/analysis/limits/scan_families.hpp"
#include "host/support/limits.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

constexpr std::size_t kFewestVolumes = 2;
constexpr std::size_t kFewestTimeExtents = 3;

/// Scans that lead to one limit, with one scan for each N_t or for each volume.
using ScanGroup = std::vector<const LatticeScan*>;

std::string lattices_of(const ScanGroup& group) {
  return fmt::format("{}",
                     fmt::join(transformed(group, [](const auto* scan) { return scan->extents.to_string(); }), ", "));
}

/// The limits of one quantity in one family.
class QuantityLimits {
 public:
  QuantityLimits(ScanFamily& family, const LimitQuantity& quantity, const ExtrapolationOptions& options,
                 std::map<int, FreeGasParts>& free_gases)
      : family_(family), quantity_(quantity), options_(options), free_gases_(free_gases) {
    for (const LatticeScan& scan : family.scans) {
      if (!scan.series.contains(quantity.name)) continue;
      scans_.push_back(&scan);
      const auto is_as_large = [&](const LatticeScan* other) {
        return same_shape_ratio(other->aspect_ratio(), scan.aspect_ratio());
      };
      ScanGroup& volumes = by_time_extent_[scan.extents[kTime]];
      if (std::ranges::any_of(volumes, is_as_large)) {
        family.missing.add(
            {Code::left_out_of_limits, scan.extents.to_string(), "another lattice has its N_t and volume"});
        continue;
      }
      volumes.push_back(&scan);
      auto shape = std::ranges::find_if(by_shape_, [&](const ScanGroup& group) { return is_as_large(group.front()); });
      if (shape == by_shape_.end()) shape = by_shape_.emplace(shape);
      shape->push_back(&scan);
    }
  }

  void add_all() {
    if (scans_.empty()) return;
    std::vector<const ScanSeries*> finest_first = transformed(scans_, [&](const auto* scan) { return &series(*scan); });
    std::ranges::reverse(finest_first);
    const std::vector<double> temperatures =
        options_.temperatures.empty() ? common_temperatures(finest_first) : options_.temperatures;

    std::map<double, std::vector<LimitPoint>> at_infinite_volume;
    ScanGroup with_volumes;
    for (const auto& [time_extent, volumes] : by_time_extent_) {
      if (volumes.size() < kFewestVolumes) {
        family_.missing.add({Code::few_volumes, time_extent});
        continue;
      }
      with_volumes.insert(with_volumes.end(), volumes.begin(), volumes.end());
      const auto inverse_side = [](const LatticeScan& scan) { return 1 / scan.aspect_ratio(); };
      for (auto& [temperature, points] : overlap(volumes, temperatures, inverse_side, kFewestVolumes)) {
        const LimitFit fit = fit_infinite_volume(std::move(points));
        family_.limits.push_back({quantity_.name, temperature, time_extent, std::nullopt, false, fit});
        if (fit.result.exists())
          at_infinite_volume[temperature].push_back(
              {fmt::format("N_t = {}", time_extent), 1.0 / time_extent, fit.result});
      }
    }

    bool has_enough = false;
    for (const ScanGroup& shape : by_shape_) {
      if (shape.size() < kFewestTimeExtents) continue;
      has_enough = true;
      const auto spacing = [](const LatticeScan& scan) { return 1.0 / scan.extents[kTime]; };
      for (auto& [temperature, points] : overlap(shape, temperatures, spacing, kFewestTimeExtents))
        add_continuum(temperature, shape.back()->aspect_ratio(), std::move(points));
    }
    const auto has_volumes = [](const auto& entry) { return entry.second.size() >= kFewestVolumes; };
    if (static_cast<std::size_t>(std::ranges::count_if(by_time_extent_, has_volumes)) >= kFewestTimeExtents) {
      has_enough = true;
      std::erase_if(at_infinite_volume, [](const auto& entry) { return entry.second.size() < kFewestTimeExtents; });
      for (auto& [temperature, points] : at_infinite_volume)
        add_continuum(temperature, std::nullopt, std::move(points));
      if (at_infinite_volume.empty()) {
        family_.missing.add(
            {Code::no_fit,
             "at no temperature have three N_t reached infinite volume, as the continuum limit there needs"});
      }
    }
    if (!has_enough) family_.missing.add({Code::few_time_extents, lattices_of(scans_)});
  }

 private:
  [[nodiscard]] const ScanSeries& series(const LatticeScan& scan) const { return scan.series.at(quantity_.name); }

  /// The group's values at each temperature that `fewest` of its scans reach. A temperature that the user has asked for
  /// is not passed over in silence.
  std::map<double, std::vector<LimitPoint>> overlap(const ScanGroup& group, const std::vector<double>& temperatures,
                                                    double (*x)(const LatticeScan&), std::size_t fewest) {
    std::map<double, std::vector<LimitPoint>> found;
    std::vector<double> missed;
    for (const double temperature : temperatures) {
      std::vector<LimitPoint> points;
      for (const LatticeScan* const scan : group) {
        const LimitValue value = at_temperature(series(*scan), temperature);
        if (value.exists()) points.push_back({scan->extents.to_string(), x(*scan), value});
      }
      if (points.size() >= fewest) {
        found[temperature] = std::move(points);
      } else {
        missed.push_back(temperature);
      }
    }
    const bool is_asked = !options_.temperatures.empty();
    if (!missed.empty() && (is_asked || found.empty())) {
      const std::vector<std::string> ranges = transformed(group, [&](const LatticeScan* scan) {
        const std::vector<ScanValue>& points = series(*scan).points;
        return fmt::format("{} has {:.4g} to {:.4g}", scan->extents.to_string(), points.front().temperature.value,
                           points.back().temperature.value);
      });
      family_.missing.add({Code::no_overlap, fewest,
                           is_asked ? fmt::format("T = {:.4g}", fmt::join(missed, ", ")) : "one temperature",
                           fmt::format("{}", fmt::join(ranges, ", "))});
    }
    return found;
  }

  void divide_by_free_gas(LimitPoint& point, const FreeGasParts& powers) {
    const auto time_extent = static_cast<int>(std::lround(1 / point.x));
    if (!free_gases_.contains(time_extent))
      free_gases_[time_extent] = free_gas_over_continuum(time_extent, by_time_extent_.at(time_extent).front()->action);
    const FreeGasParts& gas = free_gases_.at(time_extent);
    const double ratio =
        std::pow(gas.pressure, powers.pressure) * std::pow(gas.c2, powers.c2) * std::pow(gas.c4, powers.c4);
    point.value.value /= ratio;
    for (const auto part : kLimitErrorParts) point.value.*part /= ratio;
  }

  void add_continuum(double temperature, std::optional<double> aspect_ratio, std::vector<LimitPoint> points) {
    constexpr double kCoarsestScaling = 8;  // Below this N_t, free Wilson quarks are far from any of the forms.
    const bool divides = options_.divides_by_free_gas && quantity_.free_powers;
    if (divides) {
      for (LimitPoint& point : points) divide_by_free_gas(point, *quantity_.free_powers);
    } else if (options_.divides_by_free_gas) {
      family_.missing.add({Code::no_free_value, quantity_.name});
    }
    const ScanAction& action = scans_.front()->action;
    LimitFit fit = fit_continuum(std::move(points), action.has_linear_effects && !options_.is_csw_tuned);
    if (fit.result.exists()) {
      Remark& remark = fit.result.remark;
      const double finest = 1 / fit.points.back().x;
      if (finest < kCoarsestScaling - 0.5) remark.add({Code::coarse_limit, std::lround(finest)});
      for (const LatticeScan* const scan : scans_) remark = joined_remarks({remark, scan->doubt});
    }
    family_.limits.push_back({quantity_.name, temperature, std::nullopt, aspect_ratio, divides, std::move(fit),
                              aspect_ratio ? std::nullopt : series(*scans_.front()).known_limit});
  }

  ScanFamily& family_;
  const LimitQuantity& quantity_;
  const ExtrapolationOptions& options_;
  std::map<int, FreeGasParts>& free_gases_;  ///< By N_t.
  ScanGroup scans_;
  std::map<int, ScanGroup> by_time_extent_;
  std::vector<ScanGroup> by_shape_;
};

}  // namespace

void ExtrapolationOptions::check() const {
  for (const std::string& name : quantities) limit_quantity(name);
  require_at_most(temperatures.size(), kMostListItems, "values of " + setting_name("at"));
  for (const double temperature : temperatures) {
    if (!(temperature > 0 && std::isfinite(temperature)))
      throw InputError(fmt::format("{} takes temperatures above 0, but not {}", setting_name("at"), temperature));
  }
}

bool Extrapolation::has_limit() const {
  return std::ranges::any_of(families, [](const ScanFamily& family) {
    return std::ranges::any_of(family.limits, [](const Limit& limit) { return limit.fit.result.exists(); });
  });
}

Diagnostics Extrapolation::findings() const {
  Diagnostics all = notes;
  for (const ScanFamily& family : families) {
    const auto add = [&](const Diagnostic& finding) {
      all.add(families.size() > 1 ? finding.at("for " + family.name) : finding);
    };
    std::ranges::for_each(family.missing.all(), add);
    std::set<std::pair<Code, bool>> seen;
    for (const Limit& limit : family.limits) {
      if (limit.fit.result.exists()) continue;
      const Diagnostic& reason = limit.fit.result.remark.all().front();
      if (!seen.emplace(reason.code, limit.time_extent.has_value()).second) continue;
      const auto count = std::ranges::count_if(family.limits, [&](const Limit& other) {
        return other.fit.result.remark.is_only(reason.code) && !other.fit.result.exists() &&
               other.time_extent.has_value() == limit.time_extent.has_value();
      });
      add(reason.at(fmt::format("no {} limit of {} at T = {:.4g}{}",
                                limit.time_extent ? "infinite-volume" : "continuum", limit.quantity, limit.temperature,
                                count > 1 ? fmt::format(", nor {} more", count - 1) : "")));
    }
  }
  return all;
}

Extrapolation extrapolate(LatticeScans scans, const ExtrapolationOptions& options) {
  options.check();
  Extrapolation result{.notes = scans.notes};
  result.families = families_of(std::move(scans.all), result.notes);
  std::vector<const LimitQuantity*> wanted;
  for (const LimitQuantity& quantity : limit_quantities()) {
    const bool is_named = std::ranges::count(options.quantities, quantity.name) > 0;
    if (options.quantities.empty() ? quantity.rank == LimitQuantity::Rank::on_request : !is_named) continue;
    const bool is_measured = std::ranges::any_of(result.families, [&](const ScanFamily& family) {
      return std::ranges::any_of(family.scans, [&](const auto& scan) { return scan.series.contains(quantity.name); });
    });
    if (is_named && !is_measured) result.notes.add({Code::left_out_of_limits, quantity.name, "no scan has it"});
    if (!is_measured) continue;
    wanted.push_back(&quantity);
    if (is_named || quantity.rank == LimitQuantity::Rank::drawn) result.drawn.push_back(quantity.name);
  }
  for (ScanFamily& family : result.families) {
    for (const LatticeScan& scan : family.scans) family.missing.add(scan.obstacle);
    if (!family.missing.empty()) continue;
    std::map<int, FreeGasParts> free_gases;
    for (const LimitQuantity* const quantity : wanted) QuantityLimits(family, *quantity, options, free_gases).add_all();
  }
  return result;
}

}  // namespace fugacity
