#include "host/io/hdf5/measurement_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "host/io/file_listing.hpp"
#include "host/io/hdf5/hdf5.hpp"

namespace fugacity {
namespace {

using hdf5::Array;
using hdf5::Group;

constexpr std::string_view kFormat = "fugacity-traces";
constexpr int kFormatVersion = 1;
constexpr std::int64_t kMaxInt = std::numeric_limits<int>::max();

Group encode_parameters(const Measurement& measurement) {
  Group group;
  group.attributes = {
      {"kappa", measurement.quark.kappa},   {"csw", measurement.quark.csw}, {"order", std::int64_t{measurement.order}},
      {"tolerance", measurement.tolerance}, {"seed", measurement.seed},     {"noise_id", measurement.noise_id}};
  if (measurement.beta) group.attributes["beta"] = *measurement.beta;
  if (measurement.c1) group.attributes["c1"] = *measurement.c1;
  if (measurement.sea) {
    group.attributes["sea_kappa"] = measurement.sea->kappa;
    group.attributes["sea_csw"] = measurement.sea->csw;
  }
  return group;
}

Group encode_place(const FieldPlace& place) {
  Group group;
  group.attributes = {{"file", (std::filesystem::path(place.directory) / place.name).string()},
                      {"located", std::int64_t{place.is_located ? 1 : 0}},
                      {"modified", place.modified}};
  if (place.trajectory) group.attributes["trajectory"] = *place.trajectory;
  if (!place.couplings.empty()) group.attributes["couplings"] = place.couplings;
  return group;
}

Group encode_field(const Measurement& measurement) {
  const GaugeObservables& gauge = measurement.gauge;
  const Extents& extents = measurement.extents;
  Group group;
  group.attributes = {{"file", measurement.field_file},
                      {"checksum", measurement.field_checksum},
                      {"plaquette", gauge.plaquette},
                      {"rectangle", gauge.rectangle},
                      {"link_trace", gauge.link_trace}};
  if (measurement.position) {
    group.attributes["chain_id"] = measurement.position->chain_id;
    group.attributes["trajectory"] = measurement.position->trajectory;
  }
  if (!measurement.chain_name.empty()) group.attributes["chain_name"] = measurement.chain_name;
  if (measurement.is_vouched_for) group.attributes["one_ensemble"] = std::int64_t{1};
  for (std::size_t i = 0; i < measurement.places.size(); ++i)
    group.groups[fmt::format("place{}", i)] = encode_place(measurement.places[i]);
  group.datasets["extents"] = Array<std::int64_t>{{kDimensions}, {extents[0], extents[1], extents[2], extents[3]}};
  group.datasets["polyakov"] = Array<double>{{2}, {gauge.polyakov.real(), gauge.polyakov.imag()}};
  return group;
}

Group encode_tier(const Tier& tier, int order) {
  Group group;
  group.attributes = {{"dilution", tier.dilution},
                      {"terms", tier.terms},
                      {"lowest_order", std::int64_t{tier.lowest_order}},
                      {"exact", std::int64_t{tier.exact ? 1 : 0}},
                      {"solves", tier.solves},
                      {"seconds", tier.seconds}};
  if (tier.loose_tolerance > 0) group.attributes["loose_tolerance"] = tier.loose_tolerance;
  Array<double> derivatives{{tier.replicas.size(), static_cast<std::size_t>(order)}, {}};
  for (const std::vector<double>& replica : tier.replicas) {
    if (std::ssize(replica) != order) {
      throw InputError(fmt::format("a replica has {} values at order {}", replica.size(), order));
    }
    derivatives.values.insert(derivatives.values.end(), replica.begin(), replica.end());
  }
  group.datasets["D"] = std::move(derivatives);
  return group;
}

/// The real parts of the four channels, then the imaginary parts of the last two.
constexpr std::size_t kLineColumns = 6;

Group encode_lines(const LineCorrelators& lines) {
  Group group;
  group.attributes = {{"gauge_tolerance", lines.gauge_tolerance},
                      {"divergence", lines.divergence},
                      {"sweeps", std::int64_t{lines.sweeps}}};
  Array<double> values{{lines.r2.size(), kLineColumns}, {}};
  for (std::size_t i = 0; i < lines.r2.size(); ++i) {
    for (const auto& channel : lines.channels) values.values.push_back(channel.at(i).real());
    values.values.insert(values.values.end(), {lines.channels[2][i].imag(), lines.channels[3][i].imag()});
  }
  group.datasets["r2"] = Array<std::int64_t>{{lines.r2.size()}, {lines.r2.begin(), lines.r2.end()}};
  group.datasets["C"] = std::move(values);
  return group;
}

constexpr std::array<std::pair<const char*, std::vector<double> MesonCorrelators::*>, 3> kMesonDatasets{
    {{"pseudoscalar", &MesonCorrelators::pseudoscalar},
     {"vector", &MesonCorrelators::vector},
     {"axial", &MesonCorrelators::axial}}};

Group encode_mesons(const MesonCorrelators& mesons) {
  Group group;
  group.attributes = {{"axis", std::int64_t{mesons.axis}}, {"sources", std::int64_t{mesons.sources}}};
  for (const auto& [name, member] : kMesonDatasets) {
    group.datasets[name] = Array<double>{{(mesons.*member).size()}, mesons.*member};
  }
  return group;
}

Group encode(const Measurement& measurement) {
  Group root;
  hdf5::set_format(root, kFormat, kFormatVersion);
  root.attributes["program_version"] = measurement.program_version;
  root.attributes["device"] = measurement.device;
  root.groups["parameters"] = encode_parameters(measurement);
  root.groups["field"] = encode_field(measurement);
  if (measurement.lines) root.groups["lines"] = encode_lines(*measurement.lines);
  if (measurement.mesons) root.groups["mesons"] = encode_mesons(*measurement.mesons);
  auto& tiers = root.groups["tiers"].groups;
  for (const Tier& tier : measurement.tiers) {
    const std::string name = std::to_string(tiers.size());
    tiers[name] = encode_tier(tier, measurement.order);
  }
  return root;
}

double finite_attribute(const Group& group, const std::string& name) {
  const auto value = group.attribute<double>(name);
  if (!std::isfinite(value)) group.reject(name, "is not finite");
  return value;
}

int bounded_attribute(const Group& group, const std::string& name, std::int64_t lowest, std::int64_t highest) {
  const auto value = group.attribute<std::int64_t>(name);
  if (value < lowest || value > highest) group.reject(name, fmt::format("has the impossible value {}", value));
  return static_cast<int>(value);
}

template <class Number>
const std::vector<Number>& finite_values(const Group& group, const std::string& name,
                                         const std::vector<std::size_t>& shape) {
  const Array<Number>& array = group.dataset<Number>(name);
  if (array.shape != shape) {
    group.reject(name,
                 fmt::format("has the shape ({}), not ({})", fmt::join(array.shape, ", "), fmt::join(shape, ", ")));
  }
  if (!std::all_of(array.values.begin(), array.values.end(), [](Number value) { return std::isfinite(value); })) {
    group.reject(name, "holds values that are not finite");
  }
  return array.values;
}

void decode_parameters(const Group& group, Measurement& measurement) {
  if (group.attributes.contains("beta")) measurement.beta = finite_attribute(group, "beta");
  if (group.attributes.contains("c1")) measurement.c1 = finite_attribute(group, "c1");
  if (group.attributes.contains("sea_kappa"))
    measurement.sea = {finite_attribute(group, "sea_kappa"), finite_attribute(group, "sea_csw")};
  measurement.quark = {finite_attribute(group, "kappa"), finite_attribute(group, "csw")};
  measurement.order = bounded_attribute(group, "order", 0, kMaxInt);
  measurement.tolerance = finite_attribute(group, "tolerance");
  measurement.seed = group.attribute<std::uint64_t>("seed");
  measurement.noise_id = group.attribute<std::uint64_t>("noise_id");
}

FieldPlace decode_place(const Group& group) {
  const std::filesystem::path file = group.attribute<std::string>("file");
  FieldPlace place{file.parent_path(), file.filename(), bounded_attribute(group, "located", 0, 1) == 1};
  place.modified = group.attribute<std::int64_t>("modified");
  if (group.attributes.contains("trajectory")) place.trajectory = group.attribute<std::int64_t>("trajectory");
  if (group.attributes.contains("couplings")) place.couplings = group.attribute<std::string>("couplings");
  return place;
}

void decode_field(const Group& group, Measurement& measurement) {
  const auto& extents = finite_values<std::int64_t>(group, "extents", {kDimensions});
  try {
    measurement.extents = Extents::parse(fmt::format("{}", fmt::join(extents, "x")));
  } catch (const InputError& error) {
    group.reject("extents", fmt::format("is invalid: {}", error.what()));
  }
  measurement.field_file = group.attribute<std::string>("file");
  measurement.field_checksum = group.attribute<std::uint64_t>("checksum");
  if (group.attributes.contains("chain_id") || group.attributes.contains("trajectory")) {
    measurement.position = {group.attribute<std::uint64_t>("chain_id"), group.attribute<std::int64_t>("trajectory")};
  }
  if (group.attributes.contains("chain_name")) measurement.chain_name = group.attribute<std::string>("chain_name");
  measurement.is_vouched_for = group.attributes.contains("one_ensemble");
  for (std::string name; group.groups.contains(name = fmt::format("place{}", measurement.places.size()));)
    measurement.places.push_back(decode_place(group.group(name)));
  const auto& polyakov = finite_values<double>(group, "polyakov", {2});
  measurement.gauge = {.plaquette = finite_attribute(group, "plaquette"),
                       .rectangle = finite_attribute(group, "rectangle"),
                       .link_trace = finite_attribute(group, "link_trace"),
                       .polyakov = {polyakov[0], polyakov[1]}};
}

Tier decode_tier(const Group& group, int order) {
  Tier tier;
  tier.dilution = group.attribute<std::string>("dilution");
  tier.terms = group.attribute<std::string>("terms");
  const bool starts_late = tier.terms == "multi-solve" || tier.terms == "higher-orders";
  tier.lowest_order = bounded_attribute(group, "lowest_order", 1, starts_late ? 2 : 1);
  tier.exact = bounded_attribute(group, "exact", 0, 1) == 1;
  if (group.attributes.contains("loose_tolerance")) tier.loose_tolerance = finite_attribute(group, "loose_tolerance");
  tier.solves = group.attribute<std::int64_t>("solves");
  tier.seconds = finite_attribute(group, "seconds");

  const Array<double>& derivatives = group.dataset<double>("D");
  if (derivatives.values.empty()) group.reject("D", "holds no replica");
  const std::size_t replicas = tier.exact || derivatives.shape.empty() ? 1 : derivatives.shape.front();
  const auto& values = finite_values<double>(group, "D", {replicas, static_cast<std::size_t>(order)});
  for (auto row = values.begin(); row != values.end(); row += order) tier.replicas.emplace_back(row, row + order);
  return tier;
}

LineCorrelators decode_lines(const Group& group) {
  LineCorrelators lines;
  lines.gauge_tolerance = finite_attribute(group, "gauge_tolerance");
  lines.divergence = finite_attribute(group, "divergence");
  lines.sweeps = bounded_attribute(group, "sweeps", 0, kMaxInt);
  const std::vector<std::int64_t>& distances = group.dataset<std::int64_t>("r2").values;
  auto row = finite_values<double>(group, "C", {distances.size(), kLineColumns}).begin();
  for (const std::int64_t r2 : distances) {
    if (r2 <= (lines.r2.empty() ? 0 : lines.r2.back()) || r2 > kMaxInt)
      group.reject("r2", "does not rise from above 0");
    lines.r2.push_back(static_cast<int>(r2));
    for (int channel = 0; channel < kChannels; ++channel) {
      lines.channels[channel].emplace_back(row[channel], is_quark_pair(channel) ? row[channel + 2] : 0);
    }
    row += kLineColumns;
  }
  return lines;
}

MesonCorrelators decode_mesons(const Group& group, const Extents& extents) {
  MesonCorrelators mesons;
  mesons.axis = bounded_attribute(group, "axis", kTime - 1, kTime);
  mesons.sources = bounded_attribute(group, "sources", 1, kMaxInt);
  for (const auto& [name, member] : kMesonDatasets) {
    mesons.*member = finite_values<double>(group, name, {static_cast<std::size_t>(extents[mesons.axis])});
  }
  return mesons;
}

/// A term that is missing or counted twice would bias every result.
void check_completeness(const Group& root, const Measurement& measurement) {
  if (measurement.order == 0 && (measurement.lines || measurement.mesons)) return;
  using Terms = std::multiset<std::string>;
  Terms terms;
  for (const Tier& tier : measurement.tiers) terms.insert(tier.terms);
  if (terms == Terms{"all"} || terms == Terms{"one-solve", "multi-solve"}) return;
  if (terms == Terms{"first-order", "higher-orders"}) return;
  if (measurement.order == 1 && (terms == Terms{"one-solve"} || terms == Terms{"first-order"})) return;
  root.reject("tiers", fmt::format("holds the terms [{}], which do not add up to D_n", fmt::join(terms, ", ")));
}

Measurement decode(const Group& root) {
  hdf5::check_format(root, kFormat, kFormatVersion);
  Measurement measurement;
  measurement.program_version = root.attribute<std::string>("program_version");
  measurement.device = root.attribute<std::string>("device");
  decode_parameters(root.group("parameters"), measurement);
  decode_field(root.group("field"), measurement);
  const Group& tiers = root.group("tiers");
  for (std::size_t index = 0; index < tiers.groups.size(); ++index) {
    measurement.tiers.push_back(decode_tier(tiers.group(std::to_string(index)), measurement.order));
  }
  if (root.groups.contains("lines")) measurement.lines = decode_lines(root.group("lines"));
  if (root.groups.contains("mesons")) measurement.mesons = decode_mesons(root.group("mesons"), measurement.extents);
  check_completeness(root, measurement);
  return measurement;
}

}  // namespace

void write_measurement(const std::filesystem::path& file, const Measurement& measurement) {
  Group root;
  try {
    root = encode(measurement);
    decode(root);
  } catch (const InputError& error) {
    throw ComputationError(fmt::format("cannot write {}: {}", file.string(), error.what()));
  }
  hdf5::write_file(file, root);
}

Measurement read_measurement(const std::filesystem::path& file) {
  Measurement measurement = decode(hdf5::read_file(file));
  measurement.result_directory = std::filesystem::absolute(file).lexically_normal().parent_path();
  return measurement;
}

void set_aside_measurement(const std::filesystem::path& file) {
  const std::string stem = file.native().substr(0, file.native().size() - kMeasurementSuffix.size());
  std::string name = stem + ".replaced.h5";
  for (int count = 2; std::filesystem::exists(name); ++count) name = fmt::format("{}.replaced{}.h5", stem, count);
  std::error_code error;
  std::filesystem::rename(file, name, error);
  if (error) throw ComputationError(fmt::format("cannot rename {}: {}", file.string(), error.message()));
}

std::vector<std::filesystem::path> find_measurement_files(const std::filesystem::path& directory_or_file) {
  if (!is_input_directory(directory_or_file)) return {directory_or_file};
  std::vector<std::filesystem::path> files = list_files(directory_or_file);
  std::erase_if(files, [](const std::filesystem::path& file) { return !file.native().ends_with(kMeasurementSuffix); });
  if (files.empty()) {
    throw InputError(
        fmt::format("there is no measurement (*{}) in {}", kMeasurementSuffix, directory_or_file.string()));
  }
  return without_aliases(std::move(files));
}

}  // namespace fugacity
