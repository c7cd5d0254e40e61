// `fugacity convert`: writes a verified gauge field in another format.
#include <fmt/format.h>

#include <map>

#include "apps/command.hpp"
#include "host/io/atomic_file.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/io/input_file.hpp"
#include "host/io/qcdml/qcdml.hpp"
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
  std::string logical_name;
  std::optional<std::int64_t> update;
  std::optional<std::filesystem::path> metadata;
  std::optional<std::filesystem::path> ensemble_file;
};

GaugeEncoding chosen_encoding(const Conversion& request) {
  const std::string extension = lower_case(request.output.extension().string());
  const std::map<std::string, std::string> by_extension{
      {".ildg", "ildg"},       {".lime", "ildg"}, {".scidac", "ildg"},    {".cnfg", "openqcd"},
      {".openqcd", "openqcd"}, {".milc", "milc"}, {".txt", "bridge-text"}};
  GaugeEncoding encoding{
      lower_case(request.format.value_or(by_extension.contains(extension) ? by_extension.at(extension) : "nersc")),
      request.bits, request.logical_name, request.update};
  encoding.check();
  return encoding;
}

void check_new_file(const std::filesystem::path& file, bool may_replace) {
  if (is_directory(file)) throw InputError(fmt::format("{} is a directory; name the new file", file.string()));
  if (file.filename() != uncompressed_name(file))
    throw InputError(fmt::format("{}: compressed files are read, but not written", file.string()));
  if (exists(file) && (!is_regular_file(file) || (file_size(file) > 0 && !may_replace)))
    throw InputError(fmt::format("{} exists already; --force replaces a file", file.string()));
}

struct QcdmlFile {
  std::string kind;
  std::filesystem::path path;
  std::string text;
};

/// Makes the QCDml documents, and checks that they may be written. All fields of an ensemble give the same ensemble
/// file, so one that exists may stay if it has the same text.
std::vector<QcdmlFile> qcdml_files(const Conversion& request, const GaugeFile& field, const GaugeEncoding& encoding) {
  if (!request.metadata) return {};
  const ArchiveMetadata metadata(*request.metadata);
  std::vector<QcdmlFile> files{
      {"configuration", request.output.string() + ".xml", qcdml_configuration(field, encoding, metadata)}};
  check_new_file(files.front().path, request.force);
  if (!request.ensemble_file) return files;
  const std::filesystem::path& path = *request.ensemble_file;
  const std::string text = qcdml_ensemble(field, metadata);
  for (const std::filesystem::path& other : {request.input, request.output, *request.metadata, files.front().path}) {
    if (weakly_canonical(absolute(other)) == weakly_canonical(absolute(path)))
      throw InputError(fmt::format("--qcdml-ensemble needs a file of its own, not {}", other.string()));
  }
  check_new_file(path, true);
  const auto differs = [&](InputFile& old) { return old.size() > 0 && old.first_bytes(text.size() + 1) != text; };
  if (exists(path) && !request.force && with_input_file(path, differs))
    throw InputError(
        fmt::format("{} describes another ensemble, or has other metadata; --force replaces it", path.string()));
  files.push_back({"ensemble", path, text});
  return files;
}

Output convert(const Conversion& request) {
  const GaugeEncoding encoding = chosen_encoding(request);
  const std::filesystem::path& output = request.output;
  check_new_file(output, request.force);
  const GaugeFile file =
      read_gauge_file(request.input, request.lattice ? std::optional(Extents::parse(*request.lattice)) : std::nullopt);
  const std::vector<QcdmlFile> documents = qcdml_files(request, file, encoding);
  ensure_writable_directory(absolute(output).parent_path());
  for (const QcdmlFile& document : documents) ensure_writable_directory(absolute(document.path).parent_path());
  write_gauge_file(output, file, encoding);

  const Extents& size = file.field.extents;
  Output result{{{"file", output.string()},
                 {"format", encoding.format},
                 {"precision", encoding.bits},
                 {"dims", {size[0], size[1], size[2], size[3]}},
                 {"plaquette", file.observables.plaquette}},
                fmt::format("{}: {} in {} bits, lattice {}, plaquette {:.12f}\n", output.string(), encoding.format,
                            encoding.bits, size.to_string(), file.observables.plaquette)};
  for (const auto& [kind, path, text] : documents) {
    write_atomically(path, text);
    result.json["qcdml_" + kind] = path.string();
    result.text += fmt::format("{}: the {} in QCDml 2.0\n", path.string(), kind);
  }
  if ((file.beta || file.imaginary_mu != 0) && !encoding.keeps_header_of(file))
    result.text += "Note: this file does not keep the couplings and the place in the chain.\n";
  if (!file.removed_phases.empty())
    result.text += fmt::format("Note: {} was taken out of the links.\n", file.removed_phases);
  return result;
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
  command
      .add_option("--lfn", request->logical_name, "The logical file name, lfn://..., of an ILDG file for an archive")
      ->type_name("URI");
  command.add_option("--update", request->update, "Its trajectory (default with --lfn: that of our own header)");
  CLI::Option* const metadata =
      command.add_option("--qcdml", request->metadata, "Also write OUT.xml in QCDml 2.0, with this file's metadata")
          ->type_name("FILE.toml");
  command.add_option("--qcdml-ensemble", request->ensemble_file, "Also write the ensemble's QCDml file")
      ->type_name("FILE.xml")
      ->needs(metadata);
  command.add_flag("--force", request->force, "Replace files that exist");
  return [request] { return convert(*request); };
}

}  // namespace fugacity::apps
