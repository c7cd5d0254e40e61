// Enumerations whose values have names, in files and for users.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "cuda/api/errors.hpp"

namespace fugacity {

/// An enumeration provides its names through `constexpr auto vocabulary(Enum)`, in the order of its values.
template <std::size_t N>
struct Vocabulary {
  std::string_view noun;  ///< What messages call a value, such as "integrator".
  std::array<std::string_view, N> names;
};

template <class Enum>
constexpr std::string_view name_of(Enum value) {
  return vocabulary(value).names.at(static_cast<std::size_t>(value));
}

/// All names of an enumeration, such as "leapfrog, omf2 or omf4".
template <class Enum>
std::string choices_of() {
  const auto names = vocabulary(Enum{}).names;
  std::string text(names.front());
  for (std::size_t i = 1; i < names.size(); ++i) text.append(i + 1 < names.size() ? ", " : " or ").append(names.at(i));
  return text;
}

/// A value of Enum, held as its name. It is also a string, since programs written for version 0.1 use these members so.
template <class Enum>
struct Named : std::string {
  using std::string::operator=;
  Named() = default;
  // GCC 11 takes the inherited assignments for our own, and then wants these spelt out.
  Named(const Named&) = default;
  Named(Named&&) noexcept = default;
  Named& operator=(const Named&) = default;
  Named& operator=(Named&&) noexcept = default;
  ~Named() = default;
  Named(Enum value) : std::string(name_of(value)) {}
  Named(std::string name) : std::string(std::move(name)) {}
  Named(const char* name) : std::string(name) {}

  /// The value with this name. Empty for an unknown name.
  [[nodiscard]] std::optional<Enum> known() const {
    const auto names = vocabulary(Enum{}).names;
    const auto found = std::ranges::find(names, std::string_view(*this));
    return found == names.end() ? std::nullopt : std::optional(static_cast<Enum>(found - names.begin()));
  }

  /// Throws InputError for an unknown name.
  [[nodiscard]] Enum value() const {
    if (const auto found = known()) return *found;
    throw InputError("unknown " + std::string(vocabulary(Enum{}).noun) + " '" + *this + "'; use " + choices_of<Enum>());
  }

  friend bool operator==(const Named& named, Enum value) { return std::string_view(named) == name_of(value); }
};

}  // namespace fugacity
