#include "host/provenance/inputs.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <sstream>

#include "host/io/hash.hpp"
#include "host/io/hdf5/hdf5.hpp"
#include "host/io/hdf5/packed_measurements.hpp"
#include "host/model/observable.hpp"

namespace fugacity {
namespace {

/// Lists every entry of the tree but for timings and densities, with a hash in place of each array.
std::string tree_digest(const hdf5::Group& group) {
  std::string text;
  for (const auto& [name, value] : group.attributes) {
    if (name != "seconds") text += name + std::visit([](const auto& own) { return fmt::format("={};", own); }, value);
  }
  const auto array_digest = [](const auto& array) {
    return fmt::format("[{}]{:x};", fmt::join(array.shape, ","), stable_hash(std::as_bytes(std::span(array.values))));
  };
  for (const auto& [name, dataset] : group.datasets) {
    if (name != kDensitiesDataset) text += name + std::visit(array_digest, dataset);
  }
  for (const auto& [name, inner] : group.groups) text += name + '{' + tree_digest(inner) + '}';
  return text;
}

std::string quark_digest(const QuarkAction& quark) {
  return fmt::format("{} {} {} {} {};", quark.kappa, quark.csw, quark.imaginary_mu, quark.kappa_strange,
                     quark.is_strange_quenched);
}

/// The path without a slash at its end, as it is the parent of its files.
std::filesystem::path as_parent(const std::filesystem::path& path) { return (path / "file").parent_path(); }

}  // namespace

InputRecord file_input(std::string role, const std::filesystem::path& file) {
  const std::ifstream stream(file, std::ios::binary);
  if (!stream) throw InputError(fmt::format("cannot read {}", file.string()));
  std::ostringstream bytes;
  bytes << stream.rdbuf();
  return {std::move(role), file, stable_hash(bytes.view())};
}

InputRecord joint_input(std::string role, std::string path, const std::set<std::uint64_t>& checksums) {
  return {std::move(role), std::move(path), stable_hash(fmt::format("{:016x}", fmt::join(checksums, "\n"))),
          checksums.size()};
}

std::uint64_t content_checksum(const Measurement& measurement) {
  const Couplings couplings = measurement.couplings();
  const ChainPosition position = measurement.position.value_or(ChainPosition{});
  const GaugeObservables& gauge = measurement.gauge;
  std::string text = fmt::format("{} {} {} {:x} {:x} {} {} {:x} {} {} {} {};", couplings.extents.to_string(),
                                 couplings.beta.value_or(0), couplings.c1, measurement.field_checksum,
                                 position.chain_id, position.trajectory, measurement.seed, measurement.noise_id,
                                 gauge.plaquette, gauge.rectangle, gauge.polyakov.real(), gauge.polyakov.imag());
  text += quark_digest(couplings.quark) + quark_digest(couplings.sea.value_or(couplings.quark));
  hdf5::Group results;
  for (const auto& [name, value] : couplings.further().entries()) results.attributes[name] = value;
  for (const Observable* const observable : observables()) observable->write(measurement, results);
  return stable_hash(text + tree_digest(results));
}

Inputs inputs_below(const std::string& role, std::span<const std::filesystem::path> paths,
                    std::span<const FoundFile> files) {
  std::set<std::filesystem::path> given;
  for (const std::filesystem::path& path : paths) given.insert(as_parent(path));
  std::map<std::filesystem::path, std::size_t> named_singly;
  for (const FoundFile& found : files) named_singly[found.file.parent_path()] += given.count(found.file);

  std::map<std::filesystem::path, std::set<std::uint64_t>> checksums;
  for (const auto& [file, checksum] : files) {
    std::filesystem::path owner = file;
    while (!given.contains(owner) && owner.has_relative_path()) owner = owner.parent_path();
    if (!given.contains(owner) || (owner == file && named_singly[file.parent_path()] > 1)) owner = file.parent_path();
    checksums[owner.empty() ? "." : owner].insert(checksum);
  }
  Inputs inputs;
  for (const auto& [path, own] : checksums) inputs.push_back(joint_input(role, path, own));
  return inputs;
}

Inputs measurement_inputs(std::span<const std::filesystem::path> paths, std::span<const std::filesystem::path> files,
                          std::span<const Measurement> measurements) {
  std::vector<FoundFile> found;
  for (std::size_t i = 0; i < measurements.size(); ++i) {
    found.push_back({i < files.size() ? files[i] : std::filesystem::path(measurements[i].field_file),
                     content_checksum(measurements[i])});
  }
  return inputs_below("measurements", paths, found);
}

}  // namespace fugacity
