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

/// The N_t of a point on the way to the continuum.
int time_extent_of(const LimitPoint& point) { return static_cast<int>(std::lround(1 / point.x)); }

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
    temperatures_ = options_.temperatures.empty() ? common_temperatures(finest_first) : options_.temperatures;

    PointsByTemperature at_infinite_volume = add_infinite_volumes();
    std::erase_if(by_shape_, [](const ScanGroup& shape) { return shape.size() < kFewestTimeExtents; });
    const auto spacing = [](const LatticeScan& scan) { return 1.0 / scan.extents[kTime]; };
    for (const ScanGroup& shape : by_shape_) {
      for (auto& [temperature, points] : overlap(shape, spacing, kFewestTimeExtents))
        add_continuum(temperature, shape.back()->aspect_ratio(), std::move(points));
    }
    const auto has_volumes = [](const auto& entry) { return entry.second.size() >= kFewestVolumes; };
    if (static_cast<std::size_t>(std::ranges::count_if(by_time_extent_, has_volumes)) >= kFewestTimeExtents) {
      add_continua_at_infinite_volume(std::move(at_infinite_volume));
    } else if (by_shape_.empty()) {
      family_.missing.add({Code::few_time_extents, lattices_of(scans_)});
    }
  }

 private:
  using PointsByTemperature = std::map<double, std::vector<LimitPoint>>;

  /// Takes each N_t to infinite volume, and returns the limits that exist as points for the continuum.
  PointsByTemperature add_infinite_volumes() {
    PointsByTemperature reached;
    const auto inverse_side = [](const LatticeScan& scan) { return 1 / scan.aspect_ratio(); };
    for (const auto& [time_extent, volumes] : by_time_extent_) {
      if (volumes.size() < kFewestVolumes) {
        family_.missing.add({Code::few_volumes, time_extent});
        continue;
      }
      for (auto& [temperature, points] : overlap(volumes, inverse_side, kFewestVolumes)) {
        const LimitFit fit = fit_infinite_volume(std::move(points));
        family_.limits.push_back({quantity_.name, temperature, time_extent, std::nullopt, false, fit});
        if (fit.result.exists())
          reached[temperature].push_back({fmt::format("N_t = {}", time_extent), 1.0 / time_extent, fit.result});
      }
    }
    return reached;
  }

  void add_continua_at_infinite_volume(PointsByTemperature reached) {
    std::erase_if(reached, [](const auto& entry) { return entry.second.size() < kFewestTimeExtents; });
    for (auto& [temperature, points] : reached) add_continuum(temperature, std::nullopt, std::move(points));
    if (!reached.empty()) return;
    family_.missing.add(
        {Code::no_fit, "at no temperature have three N_t reached infinite volume, as the continuum limit there needs"});
  }

  [[nodiscard]] const ScanSeries& series(const LatticeScan& scan) const { return scan.series.at(quantity_.name); }

  /// The group's values at each temperature that `fewest` of its scans reach. A temperature that the user has asked for
  /// is not passed over in silence.
  PointsByTemperature overlap(const ScanGroup& group, double (*x)(const LatticeScan&), std::size_t fewest) {
    PointsByTemperature found;
    std::vector<double> missed;
    for (const double temperature : temperatures_) {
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
    const int time_extent = time_extent_of(point);
    if (!free_gases_.contains(time_extent))
      free_gases_[time_extent] = free_gas_over_continuum(time_extent, by_time_extent_.at(time_extent).front()->action);
    const FreeGasParts& gas = free_gases_.at(time_extent);
    const double ratio =
        std::pow(gas.pressure, powers.pressure) * std::pow(gas.c2, powers.c2) * std::pow(gas.c4, powers.c4);
    point.value.value /= ratio;
    for (const auto part : kLimitErrorParts) point.value.*part /= std::abs(ratio);
  }

  [[nodiscard]] bool has_linear_effects() const {
    const ScanAction& action = scans_.front()->action;
    return action.has_linear_effects && (action.flavours > 0 || quantity_.has_valence_quarks) &&
           !(options_.is_csw_tuned && action.may_be_tuned);
  }

  /// What speaks against a continuum limit whose finest lattice has this N_t.
  [[nodiscard]] Remark continuum_doubts(int finest) const {
    constexpr double kCoarsestScaling = 8;  // Below this 1 / (T a_s), free Wilson quarks are far from any of the forms.
    const std::optional<double> xi = scans_.front()->action.anisotropy;
    Remark doubts;
    if (finest / xi.value_or(1) < kCoarsestScaling - 0.5) {
      doubts.add(xi ? Diagnostic(Code::coarse_limit, fmt::format("{} at a_s/a_t = {:.3g}", finest, *xi))
                    : Diagnostic(Code::coarse_limit, finest));
    }
    for (const LatticeScan* const scan : scans_) {
      // No cold ensemble shows the mass of a quenched strange quark.
      const bool is_unchecked = quantity_.name.ends_with(kQuenchedStrangeSuffix) && scan->line.empty();
      doubts = joined_remarks({doubts, scan->doubt, remark_if(is_unchecked, Code::unchecked_line)});
    }
    return doubts;
  }

  void add_continuum(double temperature, std::optional<double> aspect_ratio, std::vector<LimitPoint> points) {
    const bool divides = options_.divides_by_free_gas && quantity_.free_powers;
    if (divides) {
      for (LimitPoint& point : points) divide_by_free_gas(point, *quantity_.free_powers);
    } else if (options_.divides_by_free_gas) {
      family_.missing.add({Code::no_free_value, quantity_.name});
    }
    LimitFit fit = fit_continuum(std::move(points), has_linear_effects());
    if (fit.result.exists())
      fit.result.remark = joined_remarks({fit.result.remark, continuum_doubts(time_extent_of(fit.points.back()))});
    family_.limits.push_back({quantity_.name, temperature, std::nullopt, aspect_ratio, divides, std::move(fit),
                              aspect_ratio ? std::nullopt : series(*scans_.front()).known_limit});
  }

  ScanFamily& family_;
  const LimitQuantity& quantity_;
  const ExtrapolationOptions& options_;
  std::map<int, FreeGasParts>& free_gases_;  ///< By N_t.
  ScanGroup scans_;
  std::map<int, ScanGroup> by_time_extent_;
  std::vector<ScanGroup> by_shape_;  ///< The scans of each aspect ratio.
  std::vector<double> temperatures_;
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
    if (options.is_csw_tuned && !family.scans.front().action.may_be_tuned)
      family.missing.add({Code::idle_option, setting_name("tuned-csw"), "c_SW is 0, or has its mean-field value"});
    std::map<int, FreeGasParts> free_gases;
    for (const LimitQuantity* const quantity : wanted) QuantityLimits(family, *quantity, options, free_gases).add_all();
  }
  return result;
}

}  // namespace fugacity
