// How messages name a setting, which depends on how the user gives it.
#pragma once

#include <string>
#include <string_view>

namespace fugacity {

enum class SettingStyle {
  key,   ///< `force_tol`, as in a run file. It is the default.
  flag,  ///< --force-tol
};

/// For the whole process. The command line chooses flags.
void name_settings_as(SettingStyle style);

/// `name` has dashes between its words.
std::string setting_name(std::string_view name);

}  // namespace fugacity
