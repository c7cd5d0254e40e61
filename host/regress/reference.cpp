#include "host/regress/reference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include "host/io/atomic_file.hpp"
#include "host/io/natural_order.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

constexpr std::string_view kSuffix = ".reference.json";
constexpr int kReferenceVersion = 1;

Reference read_reference(const fs::path& file, std::string name) try {
  const Json json = Json::parse(std::ifstream(file));
  if (json.at("format_version").get<int>() > kReferenceVersion) throw InputError("it needs a newer release");
  Reference reference{std::move(name),
                      json.at("origin"),
                      file.parent_path() / json.at("field").get<std::string>(),
                      json.at("settings").get<Assignments>(),
                      json.at("tolerance"),
                      {}};
  for (const auto& entry : json.at("values").items()) reference.values.emplace_back(entry.key(), entry.value());
  if (reference.values.empty()) throw InputError("it holds no values");
  if (reference.tolerance <= 0) throw InputError("its tolerance is not positive");
  with_assignments({}, reference.settings);
  return reference;
} catch (const std::exception& error) {
  throw InputError(fmt::format("{} is not a usable reference: {}", file.string(), error.what()));
}

}  // namespace

fs::path reference_file(const fs::path& directory, const std::string& name) {
  return directory / (name + std::string(kSuffix));
}

std::vector<Reference> read_references(const fs::path& directory) {
  if (!fs::is_directory(directory)) throw InputError(fmt::format("there is no directory {}", directory.string()));
  std::vector<Reference> references;
  for (const fs::directory_entry& entry : fs::directory_iterator(directory)) {
    const std::string name = entry.path().filename();
    if (name.ends_with(kSuffix))
      references.push_back(read_reference(entry.path(), name.substr(0, name.size() - kSuffix.size())));
  }
  if (references.empty()) throw InputError(fmt::format("{} holds no *{} file", directory.string(), kSuffix));
  std::sort(references.begin(), references.end(),
            [](const auto& a, const auto& b) { return natural_less(a.name, b.name); });
  return references;
}

void write_reference(const fs::path& directory, const Reference& reference) {
  Json json{{"format_version", kReferenceVersion},
            {"origin", reference.origin},
            {"field", fs::relative(reference.field, directory).string()},
            {"settings", reference.settings},
            {"tolerance", reference.tolerance}};
  for (const auto& [name, value] : reference.values) json["values"][name] = value;
  write_atomically(reference_file(directory, reference.name), json.dump(2) + "\n");
}

}  // namespace fugacity
