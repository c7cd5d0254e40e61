// The groups `tiers`, `tiers_strange` and `boxes` of a measurement file, and the order and tolerance among its
// parameters.
// Also the checks of those data, and how they are merged from several measurements.
#include <fmt/ranges.h>
#include <set>

#include "host/io/hdf5/checked_values.hpp"
#include "host/io/hdf5/density_storage.hpp"
#include "host/model/by_flavour.hpp"
#include "host/model/tolerances.hpp"
#include "host/observables/traces/traces.hpp"
#include "host/products/box_moments.hpp"
#include "host/products/box_ratios.hpp"
#include "host/products/reachable_order.hpp"

namespace fugacity {

namespace {

hdf5::Group encode_boxes(const BoxMoments& boxes) {
  hdf5::Group group;
  group.attributes = {{"order", std::int64_t{boxes.order}}, {"largest_window", std::int64_t{boxes.largest_window}}};
  group.datasets["centres"] = hdf5::Array<double>{{boxes.centres.size()}, boxes.centres};
  group.datasets["moments"] = hdf5::array_of_rows(boxes.moments);
  if (!boxes.ratios.empty()) group.datasets["ratios"] = hdf5::array_of_rows(boxes.ratios);
  return group;
}

BoxMoments decode_boxes(const hdf5::Group& group, const Measurement& measurement) {
  const Extents& extents = measurement.extents;
  BoxMoments boxes;
  boxes.order = bounded_attribute(group, "order", 2, reachable_order(measurement));
  boxes.largest_window =
      bounded_attribute(group, "largest_window", 1, std::max({extents[0], extents[1], extents[2]}) / 2);
  const TraceAlgebra algebra = TraceAlgebra::of(measurement, boxes.order);
  boxes.centres = hdf5::finite_values<double>(group, "centres", {static_cast<std::size_t>(algebra.variables())});
  boxes.moments =
      hdf5::finite_rows(group, "moments", BoxShapes(extents, boxes.largest_window).size(), algebra.size() - 1);
  if (group.datasets.contains("ratios"))
    boxes.ratios = hdf5::finite_rows(group, "ratios", boxes.moments.size(), kRatioMus.size());
  return boxes;
}

hdf5::Group encode_tier(const Tier& tier, int order, const Extents& extents) {
  hdf5::Group group;
  group.attributes = {{"dilution", tier.dilution},
                      {"terms", tier.terms},
                      {"lowest_order", std::int64_t{tier.lowest_order}},
                      {"exact", std::int64_t{tier.exact ? 1 : 0}},
                      {"solves", tier.solves},
                      {"seconds", tier.seconds}};
  if (tier.loose_tolerance > 0) group.attributes["loose_tolerance"] = tier.loose_tolerance;
  hdf5::Array<double> derivatives{{tier.replicas.size(), static_cast<std::size_t>(order)}, {}};
  for (const std::vector<double>& replica : tier.replicas) {
    if (std::ssize(replica) != order) {
      throw InputError(fmt::format("a replica has {} values at order {}", replica.size(), order));
    }
    derivatives.values.insert(derivatives.values.end(), replica.begin(), replica.end());
  }
  group.datasets["D"] = std::move(derivatives);
  if (tier.keeps_densities) group.attributes["keeps_densities"] = std::int64_t{1};
  encode_densities(tier.densities, tier.highest_order(order) - tier.lowest_order + 1, extents, group);
  return group;
}

Tier decode_tier(const hdf5::Group& group, int order, const Extents& extents) {
  Tier tier;
  tier.dilution = group.attribute<std::string>("dilution");
  tier.terms = group.attribute<std::string>("terms");
  const bool starts_late = is_second_tier(tier.terms.known().value_or(Terms::all));
  tier.lowest_order = bounded_attribute(group, "lowest_order", 1, starts_late ? 2 : 1);
  tier.exact = bounded_attribute(group, "exact", 0, 1) == 1;
  if (group.attributes.contains("loose_tolerance")) tier.loose_tolerance = finite_attribute(group, "loose_tolerance");
  tier.solves = group.attribute<std::int64_t>("solves");
  tier.seconds = finite_attribute(group, "seconds");

  const hdf5::Array<double>& derivatives = group.dataset<double>("D");
  if (derivatives.values.empty()) group.reject("D", "holds no replica");
  const std::size_t replicas = tier.exact || derivatives.shape.empty() ? 1 : derivatives.shape.front();
  tier.replicas = hdf5::finite_rows(group, "D", replicas, order);
  tier.keeps_densities = keeps_densities_in(group);
  tier.densities = decode_densities(group, replicas, tier.highest_order(order) - tier.lowest_order + 1, extents);
  return tier;
}

std::string tiers_name(Flavour flavour) { return std::string("tiers") + suffix_of(flavour); }

/// A term that is missing or counted twice would bias every result.
void check_completeness(const hdf5::Group& root, const Measurement& measurement, Flavour flavour) {
  using Set = std::multiset<Named<Terms>>;
  Set terms;
  for (const Tier& tier : measurement.tiers_of(flavour)) terms.insert(tier.terms);
  if (terms == Set{Terms::all} || terms == Set{Terms::one_solve, Terms::multi_solve}) return;
  if (terms == Set{Terms::first_order, Terms::higher_orders}) return;
  if (measurement.order == 1 && (terms == Set{Terms::one_solve} || terms == Set{Terms::first_order})) return;
  root.reject(tiers_name(flavour), fmt::format("holds the terms [{}], which do not add up to D_n",
                                               fmt::join(std::vector<std::string>(terms.begin(), terms.end()), ", ")));
}

}  // namespace

bool TraceObservable::is_in(const Measurement& measurement) const {
  return measurement.order > 0 &&
         std::ranges::any_of(measurement.tiers, [](const Tier& tier) { return !tier.replicas.empty(); });
}

void TraceObservable::write(const Measurement& measurement, hdf5::Group& root) const {
  auto& parameters = root.groups["parameters"].attributes;
  parameters["order"] = std::int64_t{measurement.order};
  parameters["tolerance"] = measurement.tolerance;
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    auto& tiers = root.groups[tiers_name(flavour)].groups;
    for (const Tier& tier : measurement.tiers_of(flavour)) {
      const std::string name = std::to_string(tiers.size());
      tiers[name] = encode_tier(tier, measurement.order, measurement.extents);
    }
  }
  if (measurement.boxes) root.groups["boxes"] = encode_boxes(*measurement.boxes);
}

void TraceObservable::read(const hdf5::Group& root, Measurement& measurement) const {
  measurement.order = bounded_attribute(root.group("parameters"), "order", 0);
  measurement.tolerance = finite_attribute(root.group("parameters"), "tolerance");
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    const hdf5::Group& tiers = root.group(tiers_name(flavour));
    for (std::size_t index = 0; index < tiers.groups.size(); ++index) {
      Tier& tier = measurement.tiers_of(flavour).emplace_back(
          decode_tier(tiers.group(std::to_string(index)), measurement.order, measurement.extents));
      tier.flavours = measurement.quark.of(flavour).flavours;
      tier.flavour = flavour;
    }
    if (measurement.order > 0) check_completeness(root, measurement, flavour);
  }
  if (root.groups.contains("boxes")) measurement.boxes = decode_boxes(root.group("boxes"), measurement);
}

void TraceObservable::check_data(const Measurement& measurement) const {
  const auto require = [&](bool condition, std::string_view fault) {
    if (!condition) throw InputError(fmt::format("the measurement of '{}' {}", measurement.field_file, fault));
  };
  require(measurement.order == 0 || !measurement.tiers.empty(), "holds no traces");
  require(measurement.strange_tiers.size() == (measurement.quark.kappa_strange > 0 ? measurement.tiers.size() : 0),
          "has strange traces that do not match its quarks");
  for (const Tier& tier : measurement.all_tiers()) {
    require(tier.lowest_order >= 1, "has a tier that starts below order 1");
    require(tier.flavours == measurement.quark.of(tier.flavour).flavours,
            "has traces for another number of flavours than its quarks");
    for (const auto& replica : tier.replicas) {
      require(std::ssize(replica) == measurement.order, "has a replica whose length is not its order");
      require(std::ranges::all_of(replica, [](double value) { return std::isfinite(value); }),
              "has a trace that is not finite");
    }
  }
  if (!measurement.boxes) return;
  const BoxMoments& boxes = *measurement.boxes;
  require(boxes.order >= 2 && boxes.order <= reachable_order(measurement) && boxes.largest_window >= 1,
          "has boxes of an impossible order or size");
  const TraceAlgebra algebra = TraceAlgebra::of(measurement, boxes.order);
  require(
      std::ssize(boxes.centres) == algebra.variables() &&
          std::ssize(boxes.moments) == BoxShapes(measurement.extents, boxes.largest_window).size() &&
          std::ranges::all_of(boxes.moments, [&](const auto& row) { return std::ssize(row) == algebra.size() - 1; }) &&
          (boxes.ratios.empty() || boxes.ratios.size() == boxes.moments.size()) &&
          std::ranges::all_of(boxes.ratios, [](const auto& row) { return row.size() == kRatioMus.size(); }),
      "has boxes that do not match its lattice and quarks");
}

void TraceObservable::add_doubts(const Measurement& measurement, Diagnostics& doubts) const {
  doubts.add(kSolverLimit.doubt(measurement.tolerance));
}

void TraceObservable::drop_strange(Measurement& measurement) const {
  measurement.strange_tiers.clear();
  if (measurement.boxes) keep_light_terms(*measurement.boxes, TraceAlgebra::of(measurement, measurement.boxes->order));
}

void TraceObservable::add_merit(const Measurement& measurement, std::vector<std::int64_t>& merit) const {
  std::int64_t solves = 0;
  for (const Tier& tier : measurement.tiers) solves += tier.solves;
  merit.insert(merit.end(), {is_sound(measurement) ? 1 : 0, reachable_order(measurement), measurement.boxes ? 1 : 0,
                             std::ranges::all_of(measurement.tiers, &Tier::exact) ? 1 : 0, solves});
}

}  // namespace fugacity
