#include "host/io/hdf5/measurement_file.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "host/io/file_listing.hpp"
#include "host/io/hdf5/checked_values.hpp"
#include "host/io/hdf5/hdf5.hpp"
#include "host/io/hdf5/packed_measurements.hpp"
#include "host/model/observable.hpp"

namespace fugacity {
namespace {

/// Stores a doubt's text under the name of its code, for people, and its arguments in a group of that name.
void encode_doubt(const Diagnostic& doubt, hdf5::Group& doubts) {
  const CatalogueEntry& entry = entry_of(doubt.code);
  if (!doubts.attributes.emplace(entry.name, doubt.text()).second) return;
  for (std::size_t i = 0; i < doubt.arguments.size(); ++i) {
    auto& stored = doubts.groups[entry.name].attributes[std::string(entry.arguments().at(i))];
    std::visit([&](const auto& value) { stored = value; }, doubt.arguments[i]);
  }
}

/// A doubt whose code or arguments this version does not know is quoted, and so still marks the results.
Diagnostics decode_doubts(const hdf5::Group& doubts) {
  Diagnostics all;
  for (const auto& [name, text] : doubts.attributes) {
    const Code code = code_named(name).value_or(Code::quoted);
    std::vector<Diagnostic::Argument> arguments;
    for (const std::string_view argument : entry_of(code).arguments()) {
      if (!doubts.groups.contains(name) || !doubts.group(name).attributes.contains(std::string(argument))) break;
      std::visit([&](const auto& value) { arguments.push_back(Diagnostic::argument(value)); },
                 doubts.group(name).attributes.at(std::string(argument)));
    }
    try {
      all.add(Diagnostic(code, arguments));
    } catch (const std::exception&) {
      all.add({Code::quoted, doubts.attribute<std::string>(name)});
    }
  }
  return all;
}

using hdf5::Array;
using hdf5::Group;

constexpr std::string_view kFormat = "fugacity-traces";
constexpr int kImaginaryMuVersion = 2;
constexpr int kStrangeVersion = 3;
constexpr int kFurtherCouplingsVersion = 4;

/// The lowest version of the format that can hold the measurement, so that earlier releases read all that they
/// understand.
int format_version(const Measurement& measurement) {
  const QuarkAction sea = measurement.sea.value_or(QuarkAction{});
  if (needs_new_format(measurement.couplings().further(), measurement.c1) || sea.stout.steps > 0 || sea.anisotropy)
    return kFurtherCouplingsVersion;
  if (measurement.quark.kappa_strange > 0 || sea.kappa_strange > 0) return kStrangeVersion;
  return measurement.quark.imaginary_mu != 0 || sea.imaginary_mu != 0 ? kImaginaryMuVersion : 1;
}

Group encode_parameters(const Measurement& measurement) {
  Group group;
  group.attributes = {{"kappa", measurement.quark.kappa},
                      {"csw", measurement.quark.csw},
                      {"seed", measurement.seed},
                      {"noise_id", measurement.noise_id}};
  if (measurement.beta) group.attributes["beta"] = *measurement.beta;
  if (measurement.c1) group.attributes["c1"] = *measurement.c1;
  if (measurement.sea) {
    group.attributes["sea_kappa"] = measurement.sea->kappa;
    group.attributes["sea_csw"] = measurement.sea->csw;
  }
  if (format_version(measurement) >= kImaginaryMuVersion) {
    group.attributes["imaginary_mu"] = measurement.quark.imaginary_mu;
    if (measurement.sea) group.attributes["sea_imaginary_mu"] = measurement.sea->imaginary_mu;
  }
  if (format_version(measurement) >= kStrangeVersion) {
    group.attributes["kappa_strange"] = measurement.quark.kappa_strange;
    group.attributes["quenched_strange"] = std::int64_t{measurement.quark.is_strange_quenched ? 1 : 0};
    if (measurement.sea) group.attributes["sea_kappa_strange"] = measurement.sea->dynamical_strange();
  }
  for (const auto& [name, value] : measurement.couplings().further().entries()) group.attributes[name] = value;
  if (const auto& sea = measurement.sea) {
    for (const auto& [name, value] : FurtherCouplings{.stout = sea->stout, .anisotropy = sea->anisotropy}.entries())
      group.attributes["sea_" + name] = value;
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
  if (gauge.in_time && measurement.couplings().is_anisotropic()) {
    group.attributes["plaquette_time"] = gauge.in_time->plaquette;
    group.attributes["rectangle_sst"] = gauge.in_time->sst_rectangle;
    group.attributes["rectangle_stt"] = gauge.in_time->stt_rectangle;
  }
  if (measurement.position) {
    group.attributes["chain_id"] = measurement.position->chain_id;
    group.attributes["trajectory"] = measurement.position->trajectory;
  }
  if (!measurement.chain_name.empty()) group.attributes["chain_name"] = measurement.chain_name;
  if (measurement.is_vouched_for) group.attributes["one_ensemble"] = std::int64_t{1};
  for (std::size_t i = 0; i < measurement.places.size(); ++i)
    group.groups[fmt::format("place{}", i)] = encode_place(measurement.places[i]);
  for (const Diagnostic& doubt : measurement.field_doubts.all()) encode_doubt(doubt, group.groups["doubts"]);
  group.datasets["extents"] = Array<std::int64_t>{{kDimensions}, {extents[0], extents[1], extents[2], extents[3]}};
  group.datasets["polyakov"] = Array<double>{{2}, {gauge.polyakov.real(), gauge.polyakov.imag()}};
  return group;
}

Group encode(const Measurement& measurement) {
  Group root;
  hdf5::set_format(root, kFormat, format_version(measurement));
  root.attributes["program_version"] = measurement.program_version;
  root.attributes["device"] = measurement.device;
  root.groups["parameters"] = encode_parameters(measurement);
  root.groups["field"] = encode_field(measurement);
  for (const Observable* const observable : observables()) observable->write(measurement, root);
  return root;
}

FurtherCouplings decode_further(const Group& group, const std::string& prefix) {
  return FurtherCouplings::read([&](const std::string& name) {
    return group.attributes.contains(prefix + name) ? std::optional(finite_attribute(group, prefix + name))
                                                    : std::nullopt;
  });
}

void decode_parameters(const Group& group, int version, Measurement& measurement) {
  if (group.attributes.contains("beta")) measurement.beta = finite_attribute(group, "beta");
  if (group.attributes.contains("c1")) measurement.c1 = finite_attribute(group, "c1");
  if (group.attributes.contains("sea_kappa"))
    measurement.sea = {finite_attribute(group, "sea_kappa"), finite_attribute(group, "sea_csw")};
  measurement.quark = {finite_attribute(group, "kappa"), finite_attribute(group, "csw")};
  if (version >= kImaginaryMuVersion) {
    measurement.quark.imaginary_mu = finite_attribute(group, "imaginary_mu");
    if (measurement.sea) measurement.sea->imaginary_mu = finite_attribute(group, "sea_imaginary_mu");
  }
  if (version >= kStrangeVersion) {
    measurement.quark.kappa_strange = finite_attribute(group, "kappa_strange");
    measurement.quark.is_strange_quenched = bounded_attribute(group, "quenched_strange", 0, 1) == 1;
    if (measurement.sea) measurement.sea->kappa_strange = finite_attribute(group, "sea_kappa_strange");
  }
  if (version >= kFurtherCouplingsVersion) {
    const FurtherCouplings further = decode_further(group, "");
    measurement.quark = further.applied_to(measurement.quark);
    measurement.tadpole = further.tadpole;
    measurement.renormalized_anisotropy = further.renormalized_anisotropy;
    if (measurement.sea) measurement.sea = decode_further(group, "sea_").applied_to(*measurement.sea);
  }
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
  const std::span<const std::int64_t> extents = hdf5::finite_values<std::int64_t>(group, "extents", {kDimensions});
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
  if (group.groups.contains("doubts")) measurement.field_doubts = decode_doubts(group.group("doubts"));
  const std::span<const double> polyakov = hdf5::finite_values<double>(group, "polyakov", {2});
  measurement.gauge = {.plaquette = finite_attribute(group, "plaquette"),
                       .rectangle = finite_attribute(group, "rectangle"),
                       .link_trace = finite_attribute(group, "link_trace"),
                       .polyakov = {polyakov[0], polyakov[1]}};
  if (group.attributes.contains("plaquette_time")) {
    measurement.gauge.in_time = {finite_attribute(group, "plaquette_time"), finite_attribute(group, "rectangle_sst"),
                                 finite_attribute(group, "rectangle_stt")};
  }
}

Measurement decode(const Group& root) {
  const int version = hdf5::check_format(root, kFormat, kFurtherCouplingsVersion);
  Measurement measurement;
  measurement.program_version = root.attribute<std::string>("program_version");
  measurement.device = root.attribute<std::string>("device");
  decode_parameters(root.group("parameters"), version, measurement);
  decode_field(root.group("field"), measurement);
  for (const Observable* const observable : observables()) observable->read(root, measurement);
  if (!holds_observables(measurement)) root.reject("tiers", "is empty, and the file holds no other observable");
  return measurement;
}

Measurement read_stored(const std::filesystem::path& file, Densities densities) {
  Measurement measurement = decode(read_measurement_tree(file, densities));
  measurement.result_directory = std::filesystem::absolute(file).lexically_normal().parent_path();
  return measurement;
}

bool is_single_measurement(const std::filesystem::path& file) { return file.native().ends_with(kMeasurementSuffix); }

/// A pack may have any name. A file that cannot be read may be one, or may belong to another program.
bool is_pack_in_directory(const std::filesystem::path& file) {
  try {
    return may_name_pack(file) && is_pack(file);
  } catch (const InputError& error) {
    warn({Code::unreadable_pack, error.what()});
    return false;
  }
}

}  // namespace

void write_measurement(const std::filesystem::path& file, const Measurement& measurement) {
  Group root;
  try {
    root = encode(measurement);
    const std::vector<std::string> lost = differences(measurement.couplings(), decode(root).couplings());
    if (!lost.empty())
      throw InputError(fmt::format("the format has no place for its couplings: {}", fmt::join(lost, ", ")));
  } catch (const InputError& error) {
    throw ComputationError(fmt::format("cannot write {}: {}", file.string(), error.what()));
  }
  hdf5::write_file(file, root);
}

Measurement read_measurement(const std::filesystem::path& file) { return read_stored(file, Densities::keep); }

Measurement read_without_densities(const std::filesystem::path& file) { return read_stored(file, Densities::drop); }

void set_aside_measurement(const std::filesystem::path& file) {
  const std::string stem = file.native().substr(0, file.native().size() - kMeasurementSuffix.size());
  std::string name = stem + ".replaced.h5";
  for (int count = 2; std::filesystem::exists(name); ++count) name = fmt::format("{}.replaced{}.h5", stem, count);
  std::error_code error;
  std::filesystem::rename(file, name, error);
  if (error) throw ComputationError(fmt::format("cannot rename {}: {}", file.string(), error.message()));
}

bool may_name_pack(const std::filesystem::path& file) {
  const std::string name = file.filename();
  const auto has = [&](std::string_view part) { return name.find(part) != std::string::npos; };
  return name.ends_with(".h5") && !name.starts_with('.') && !is_single_measurement(file) && !has(".checkpoint.") &&
         !has(".replaced");
}

std::vector<std::filesystem::path> measurements_below(const std::filesystem::path& directory) {
  std::vector<std::filesystem::path> found;
  std::vector<std::filesystem::path> files = list_files(directory);
  std::erase_if(files, [](const std::filesystem::path& file) {
    return !is_single_measurement(file) && !is_pack_in_directory(file);
  });
  for (const std::filesystem::path& file : without_aliases(std::move(files))) {
    if (is_single_measurement(file)) {
      found.push_back(file);
    } else {
      std::ranges::move(measurements_in_pack(file), std::back_inserter(found));
    }
  }
  return found;
}

std::vector<std::string> damaged_packs_below(const std::filesystem::path& directory) {
  std::vector<std::string> faults;
  for (const std::filesystem::path& file : list_files(directory)) {
    try {
      if (may_name_pack(file)) is_pack(file);
    } catch (const InputError& error) {
      faults.emplace_back(error.what());
    }
  }
  return faults;
}

std::vector<std::filesystem::path> set_aside_in(const std::filesystem::path& directory) {
  std::vector<std::filesystem::path> files;
  std::error_code not_a_directory;
  for (const std::filesystem::path& file : std::filesystem::directory_iterator(directory, not_a_directory)) {
    if (file.extension() == ".h5" && file.stem().extension().native().starts_with(".replaced")) files.push_back(file);
  }
  return files;
}

std::vector<std::filesystem::path> find_measurement_files(const std::filesystem::path& directory_or_file) {
  const std::filesystem::path& path = directory_or_file;
  if (!is_input_directory(path))
    return !is_single_measurement(path) && is_pack(path) ? measurements_in_pack(path) : std::vector{path};
  std::vector<std::filesystem::path> found = measurements_below(path);
  if (found.empty())
    throw InputError(fmt::format("there is no measurement (*{}) and no pack in {}", kMeasurementSuffix, path.string()));
  return found;
}

}  // namespace fugacity
