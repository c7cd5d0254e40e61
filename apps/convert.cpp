// `fugacity convert`: writes a verified gauge field in another format.
#include <fmt/format.h>

#include <map>

#include "apps/command.hpp"
#include "host/io/atomic_file.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/io/text/field_name.hpp"
#include "host/io/text/text_file.hpp"

namespace fugacity::apps {
namespace {

struct Conversion {
  std::filesystem::path input;
  std::filesystem::path output;
  std::optional<std::string> format;
  std::optional<std::string> lattice;
  int bits = 64;
  bool force = false;
};

GaugeEncoding chosen_encoding(const Conversion& request) {
  const std::string extension = lower_case(request.output.extension().string());
  const std::map<std::string, std::string> by_extension{
      {".ildg", "ildg"},       {".lime", "ildg"}, {".scidac", "ildg"},    {".cnfg", "openqcd"},
      {".openqcd", "openqcd"}, {".milc", "milc"}, {".txt", "bridge-text"}};
  GaugeEncoding encoding{
      lower_case(request.format.value_or(by_extension.contains(extension) ? by_extension.at(extension) : "nersc")),
      request.bits};
  encoding.check();
  return encoding;
}

Output convert(const Conversion& request) {
  const GaugeEncoding encoding = chosen_encoding(request);
  const std::filesystem::path& output = request.output;
  if (is_directory(output)) throw InputError(fmt::format("{} is a directory; name the new file", output.string()));
  if (output.filename() != uncompressed_name(output))
    throw InputError(fmt::format("{}: compressed files are read, but not written", output.string()));
  if (exists(output) && (!is_regular_file(output) || (file_size(output) > 0 && !request.force))) {
    throw InputError(fmt::format("{} exists already; --force replaces a file", output.string()));
  }
  const GaugeFile file =
      read_gauge_file(request.input, request.lattice ? std::optional(Extents::parse(*request.lattice)) : std::nullopt);
  ensure_writable_directory(absolute(output).parent_path());
  write_gauge_file(output, file, encoding);

  const Extents& size = file.field.extents;
  std::string text = fmt::format("{}: {} in {} bits, lattice {}, plaquette {:.12f}\n", output.string(), encoding.format,
                                 encoding.bits, size.to_string(), file.observables.plaquette);
  if ((file.beta || file.imaginary_mu != 0) && encoding.format != WrittenFormat::nersc)
    text += "Note: this format does not keep the couplings and the place in the chain.\n";
  if (!file.removed_phases.empty()) text += fmt::format("Note: {} was taken out of the links.\n", file.removed_phases);
  return {{{"file", output.string()},
           {"format", encoding.format},
           {"precision", encoding.bits},
           {"dims", {size[0], size[1], size[2], size[3]}},
           {"plaquette", file.observables.plaquette}},
          text};
}

}  // namespace

Action define_convert(CLI::App& command) {
  const auto request = std::make_shared<Conversion>();
  command.add_option("IN", request->input, "A gauge file in any format")->required();
  command.add_option("OUT", request->output, "The new file")->required();
  command.add_option("--format", request->format,
                     "nersc, ildg or openqcd (default: by the extension, such as .ildg or .cnfg, or else nersc)");
  command.add_option("--precision", request->bits, "32 or 64 bits")->capture_default_str();
  command.add_option("--lattice", request->lattice, "The extents, for a file that does not state them")
      ->type_name("XxYxZxT");
  command.add_flag("--force", request->force, "Replace OUT if it exists");
  return [request] { return convert(*request); };
}

}  // namespace fugacity::apps
