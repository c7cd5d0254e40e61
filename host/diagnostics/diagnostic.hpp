// What is wrong with an input or a result, as data. Its text is made from that, and no code reads the text back.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#include "host/support/named.hpp"

namespace fugacity {

enum class Code {
#define CODE(name, severity, text) name,
#include "host/diagnostics/catalogue.def"
#undef CODE
};

/// A note explains what is missing or special. A warning must be read before the results are used. A doubt marks the
/// results that it taints in every output.
enum class Severity { note, warning, doubt };
constexpr auto vocabulary(Severity /*any*/) { return Vocabulary<3>{"severity", {"note", "warning", "doubt"}}; }

/// The results of one observable.
enum class Topic { gauge, traces, lines, mesons, potential, flow, condensate, pressure };
constexpr auto vocabulary(Topic /*any*/) {
  return Vocabulary<8>{"topic", {"gauge", "traces", "lines", "mesons", "potential", "flow", "condensate", "pressure"}};
}

struct CatalogueEntry {
  const char* name;
  Severity severity;
  std::string_view pattern;

  /// The arguments' names, in the order in which the pattern first uses them.
  [[nodiscard]] constexpr std::array<std::string_view, 6> arguments() const {
    std::array<std::string_view, 6> names{};
    for (auto at = pattern.find('{'); at != std::string_view::npos; at = pattern.find('{', at + 1)) {
      const std::string_view argument = pattern.substr(at + 1, pattern.find_first_of(":}", at) - at - 1);
      std::size_t slot = 0;
      while (!names[slot].empty() && names[slot] != argument) ++slot;
      if (!argument.starts_with("--")) names[slot] = argument;
    }
    return names;
  }

  [[nodiscard]] constexpr std::size_t argument_count() const {
    return std::ranges::count_if(arguments(), [](auto name_or_none) { return !name_or_none.empty(); });
  }
};

inline constexpr CatalogueEntry kCatalogue[] = {
// NOLINT(modernize-avoid-c-arrays): the file gives its length.
#define CODE(name, severity, text) {#name, Severity::severity, text},
#include "host/diagnostics/catalogue.def"
#undef CODE
};

constexpr const CatalogueEntry& entry_of(Code code) { return kCatalogue[static_cast<std::size_t>(code)]; }
inline const char* name_of(Code code) { return entry_of(code).name; }
std::optional<Code> code_named(std::string_view name);

/// A code that is checked, when the program is compiled, to take this many arguments.
template <std::size_t kArguments>
struct CheckedCode {
  Code code;

  consteval CheckedCode(Code given) : code(given) {
    if (entry_of(given).argument_count() != kArguments) throw std::logic_error("this code takes other arguments");
  }
};

struct Diagnostic {
  using Argument = std::variant<std::int64_t, double, std::string>;

  Code code;
  std::vector<Argument> arguments;
  std::string place{};       ///< Where it arose, if that is not the result that carries it: "at beta = 1.8", or "m_V".
  std::set<Topic> taints{};  ///< Among the results of its ensemble. Empty for all, and in the Remark of one value.

  Diagnostic(Code known, std::vector<Argument> values) : code(known), arguments(std::move(values)) {}
  template <class... Values>
  requires(!std::same_as<Values, std::vector<Argument>> && ...)
      Diagnostic(CheckedCode<sizeof...(Values)> checked, const Values&... values)
      : code(checked.code), arguments{argument(values)...} {}

  [[nodiscard]] Severity severity() const { return entry_of(code).severity; }
  /// A sentence without its full stop.
  [[nodiscard]] std::string text() const;
  /// The word that goes before the text: "note", or "warning", which a doubt is too.
  [[nodiscard]] std::string label(bool is_capital = false) const {
    if (severity() == Severity::note) return is_capital ? "Note" : "note";
    return is_capital ? "Warning" : "warning";
  }
  /// A copy whose place begins with `where`.
  [[nodiscard]] Diagnostic at(const std::string& where) const;
  [[nodiscard]] bool taints_topic(Topic topic) const { return taints.empty() || taints.contains(topic); }
  /// Whether the two differ at most in numbers and in quoted names, so that merged_text can say both at once.
  [[nodiscard]] bool is_like(const Diagnostic& other) const;

  bool operator==(const Diagnostic&) const = default;
  template <class Value>
  static Argument argument(const Value& value) {
    if constexpr (std::is_arithmetic_v<Value>) {
      return std::conditional_t<std::is_integral_v<Value>, std::int64_t, double>(value);
    } else {
      return std::string(value);
    }
  }
};

/// One sentence for diagnostics that are like each other, with the range of each number in which they differ.
std::string merged_text(std::span<const Diagnostic> alike);

}  // namespace fugacity
