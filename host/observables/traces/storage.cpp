// The groups `tiers` and `tiers_strange` of a measurement file, and the order and tolerance among its parameters.
#include <set>

#include "host/io/hdf5/checked_values.hpp"
#include "host/model/flavour_parts.hpp"
#include "host/model/measurement.hpp"
#include "host/observables/traces/traces.hpp"

namespace fugacity {

namespace {

hdf5::Group encode_tier(const Tier& tier, int order) {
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
  return group;
}

Tier decode_tier(const hdf5::Group& group, int order) {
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
  const auto& values = hdf5::finite_values<double>(group, "D", {replicas, static_cast<std::size_t>(order)});
  for (auto row = values.begin(); row != values.end(); row += order) tier.replicas.emplace_back(row, row + order);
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
  root.reject(tiers_name(flavour),
              fmt::format("holds the terms [{}], which do not add up to D_n", fmt::join(terms, ", ")));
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
      tiers[name] = encode_tier(tier, measurement.order);
    }
  }
}

void TraceObservable::read(const hdf5::Group& root, Measurement& measurement) const {
  measurement.order = bounded_attribute(root.group("parameters"), "order", 0);
  measurement.tolerance = finite_attribute(root.group("parameters"), "tolerance");
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    const hdf5::Group& tiers = root.group(tiers_name(flavour));
    for (std::size_t index = 0; index < tiers.groups.size(); ++index) {
      Tier& tier = measurement.tiers_of(flavour).emplace_back(
          decode_tier(tiers.group(std::to_string(index)), measurement.order));
      tier.flavours = measurement.quark.of(flavour).flavours;
      tier.flavour = flavour;
    }
    if (measurement.order > 0) check_completeness(root, measurement, flavour);
  }
}

}  // namespace fugacity
