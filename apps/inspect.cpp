// `fugacity inspect`: verifies and describes a gauge file.
#include <fmt/format.h>

#include <optional>

#include "apps/command.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/model/gauge_action_value.hpp"
#include "host/output/formats/record_output.hpp"

namespace fugacity::apps {
namespace {

Output describe_gauge_file(const GaugeFile& file) {
  Output output;
  const auto add = [&](const std::string& key, const Json& value, const auto& text) {
    output.json[key] = value;
    output.text += fmt::format("{:<11} {}\n", key, text);
  };
  const auto add_observable = [&](const std::string& key, double value) {
    add(key, value, fmt::format("{:.12f}", value));
  };
  // Hashes go into the JSON as text, since many readers of JSON round 64-bit integers.
  const auto add_hash = [&](const std::string& key, std::uint64_t hash) {
    const std::string digits = fmt::format("{:016x}", hash);
    add(key, digits, digits);
  };

  const Extents& extents = file.field.extents;
  const std::complex<double> polyakov = file.observables.polyakov;
  add("format", file.format, file.format);
  add("dims", {extents[0], extents[1], extents[2], extents[3]}, extents.to_string());
  add_observable("plaquette", file.observables.plaquette);
  output.json["plaquette_space"] = spatial_plaquette(file.observables);
  output.json["plaquette_time"] = temporal_plaquette(file.observables);
  if (file.further.anisotropy) {
    output.text += fmt::format("{:<12}{:.12f}\n{:<12}{:.12f}\n", "  in space", spatial_plaquette(file.observables),
                               "  in time", temporal_plaquette(file.observables));
  }
  add_observable("rectangle", file.observables.rectangle);
  add_observable("link_trace", file.observables.link_trace);
  add("polyakov", {polyakov.real(), polyakov.imag()},
      fmt::format("{:.12f} {:+.12f} i", polyakov.real(), polyakov.imag()));
  add_hash("checksum", file.checksum);
  output.json["had_checksum"] = file.had_checksum;
  output.text += fmt::format(
      "{:<12}{}\n", "integrity",
      file.had_checksum ? "the file has a checksum of its own, which is right" : "the file has no checksum of its own");
  if (!file.removed_phases.empty()) {
    output.json["removed_phases"] = file.removed_phases;
    output.text += fmt::format("{:<12}{} was taken out of the links\n", "boundary", file.removed_phases);
  }
  if (file.position) {
    add_hash("chain_id", file.position->chain_id);
    add("trajectory", file.position->trajectory, file.position->trajectory);
  } else if (const auto number = file.claims.trajectory) {
    output.json["header_number"] = *number;
    output.text += fmt::format("{:<12}{}, by the header\n", "number", *number);
  }
  if (file.beta) add("beta", *file.beta, *file.beta);
  if (file.kappa) add("kappa", *file.kappa, *file.kappa);
  if (file.csw) add("csw", *file.csw, *file.csw);
  if (file.c1) add("c1", *file.c1, *file.c1);
  if (file.imaginary_mu != 0) add("imaginary_mu", file.imaginary_mu, file.imaginary_mu);
  if (file.kappa_strange > 0) add("kappa_strange", file.kappa_strange, file.kappa_strange);
  const Json further = record_json(used_couplings(file.further, file.csw.value_or(0)));
  for (const auto& [key, value] : further.items())
    add(key, value, value.is_string() ? value.get<std::string>() : value.dump());
  return output;
}

}  // namespace

Action define_inspect(CLI::App& command) {
  struct Options {
    std::string file;
    std::optional<std::string> lattice;
  };
  const auto options = std::make_shared<Options>();
  command.add_option("file", options->file, "The gauge file")->required();
  command.add_option("--lattice", options->lattice, "The extents, which a file must have or does not state")
      ->type_name("XxYxZxT");
  return [options] {
    std::optional<Extents> extents;
    if (options->lattice) extents = Extents::parse(*options->lattice);
    return describe_gauge_file(read_gauge_file(options->file, extents));
  };
}

}  // namespace fugacity::apps
