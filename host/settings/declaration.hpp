// Helpers that declare settings and check their values.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <tuple>
#include <type_traits>

#include "cuda/api/setting_names.hpp"
#include "host/model/tolerances.hpp"
#include "host/settings/settings.hpp"
#include "host/settings/value_text.hpp"

namespace fugacity {

/// Values of Parameter::fixed: a fixed setting cannot change once a directory holds results, and a free one can.
inline constexpr bool kFixed = true;
inline constexpr bool kFree = false;

/// Where the settings hold this member.
template <class T, class Owner>
T& locate(Settings& settings, T Owner::*member) {
  return std::get<Owner&>(std::tie(settings, settings.traces, settings.correlators, settings.wilson_loops,
                                   settings.flow, settings.condensate, settings.pressure, settings.windows)).*
         member;
}

/// The parameter that reads and writes a member of Settings, or of an observable's struct of options.
template <class T, class Owner>
Parameter declare(const char* name, T Owner::*member, std::optional<Scope> scope, bool fixed, const char* help) {
  return {.name = name,
          .scope = scope,
          .fixed = fixed,
          .help = help,
          .set =
              [name, member](Settings& settings, const std::string& text) {
                const std::string_view own = name;
                if (std::ranges::count(kAutomaticSettings, own) > 0 || own == "save-every" || own == "gauge-action")
                  settings.pinned.insert(name);
                parse_value(text, locate(settings, member));
              },
          .get = [name, member](Settings settings) -> std::optional<std::string> {
            if (settings.is_automatic(name)) return std::nullopt;
            return as_toml(locate(settings, member));
          },
          .is_switch = std::is_same_v<T, bool>,
          .copy = [member](Settings from, Settings& to) { locate(to, member) = locate(from, member); }};
}

/// Leaves the parameter out of stored settings while it is 0 or has its default. Earlier releases then go on reading
/// the directories that do without it, and refuse the others.
inline Parameter stored_only_if_used(Parameter parameter) {
  parameter.get = [get = parameter.get](const Settings& settings) {
    const std::optional<std::string> text = get(settings);
    return text == get({}) || text == as_toml(0.0) ? std::nullopt : text;
  };
  return parameter;
}

/// The value of a setting that must be there.
template <class T>
const T& given(const std::optional<T>& value, std::string_view name) {
  if (!value) throw InputError(fmt::format("{} is required", setting_name(name)));
  return *value;
}

/// Throws InputError unless the condition holds. `rule` follows "must be".
template <class T>
void require_setting(bool condition, std::string_view name, const T& value, std::string_view rule) {
  if (!condition) throw InputError(fmt::format("{} must be {}, but is {}", setting_name(name), rule, value));
}

/// Adds a question if the setting is above `loosest`. `harm` follows "A tolerance so loose".
void question_tolerance(std::string_view name, double loosest, double value, std::string_view harm,
                        Diagnostics& doubts);

}  // namespace fugacity
