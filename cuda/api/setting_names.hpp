// How messages name a setting, which depends on how the user gives it.
#pragma once

#include <string>
#include <string_view>

namespace fugacity {

enum class SettingStyle {
  key,   ///< `force_tol`, as in a run file. This style is the default.
  flag,  ///< --force-tol
};

/// Sets the style for the whole process. The command line chooses flags.
void name_settings_as(SettingStyle style);

/// The setting as a message should name it. `name` has dashes between its words.
std::string setting_name(std::string_view name);

}  // namespace fugacity
