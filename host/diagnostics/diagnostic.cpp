#include "host/diagnostics/diagnostic.hpp"

#include <fmt/format.h>

#include "cuda/api/setting_names.hpp"

namespace fugacity {

namespace {

/// One argument of all these diagnostics, in a format such as ":.1f".
std::string argument_range(std::span<const Diagnostic> alike, std::size_t index, std::string_view format) {
  std::vector<Diagnostic::Argument> values;
  for (const Diagnostic& diagnostic : alike) values.push_back(diagnostic.arguments.at(index));
  const auto print = [&](const auto& value) { return fmt::format(fmt::runtime(fmt::format("{{{}}}", format)), value); };
  const auto [lowest, highest] = std::ranges::minmax(values);
  std::string first = std::visit(print, lowest);
  const std::string last = std::visit(print, highest);
  if (first == last) return first;
  return std::holds_alternative<std::string>(lowest) ? "..." : first + " to " + last;
}

}  // namespace

std::optional<Code> code_named(std::string_view name) {
  const auto* const found = std::ranges::find(kCatalogue, name, &CatalogueEntry::name);
  return found == std::end(kCatalogue) ? std::nullopt : std::optional(static_cast<Code>(found - kCatalogue));
}

std::string Diagnostic::text() const { return merged_text({this, 1}); }

Diagnostic Diagnostic::at(const std::string& where) const {
  Diagnostic placed = *this;
  placed.place = place.empty() ? where : where + ": " + place;
  return placed;
}

bool Diagnostic::is_like(const Diagnostic& other) const {
  if (code != other.code || place != other.place) return false;
  const CatalogueEntry& entry = entry_of(code);
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const bool is_quoted =
        entry.pattern.find(fmt::format("'{{{}}}'", entry.arguments().at(i))) != std::string_view::npos;
    if (std::holds_alternative<std::string>(arguments[i]) && !is_quoted && arguments[i] != other.arguments[i])
      return false;
  }
  return true;
}

std::string merged_text(std::span<const Diagnostic> alike) {
  const CatalogueEntry& entry = entry_of(alike.front().code);
  const std::array names = entry.arguments();
  std::string text = alike.front().place.empty() ? "" : alike.front().place + ": ";
  std::string_view rest = entry.pattern;
  for (std::size_t open = 0; (open = rest.find('{')) != std::string_view::npos;
       rest.remove_prefix(rest.find('}') + 1)) {
    const std::string_view field = rest.substr(open + 1, rest.find('}') - open - 1);
    const std::string_view name = field.substr(0, field.find(':'));
    text += rest.substr(0, open);
    text += name.starts_with("--")
                ? setting_name(name.substr(2))
                : argument_range(alike, std::ranges::find(names, name) - names.begin(), field.substr(name.size()));
  }
  return text.append(rest);
}

}  // namespace fugacity
