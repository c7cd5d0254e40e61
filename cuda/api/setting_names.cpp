#include "cuda/api/setting_names.hpp"

#include <algorithm>
#include <atomic>

namespace fugacity {

namespace {

std::atomic<SettingStyle> setting_style = SettingStyle::key;

}  // namespace

void name_settings_as(SettingStyle style) { setting_style = style; }

std::string setting_name(std::string_view name) {
  std::string text(name);
  if (setting_style == SettingStyle::flag) return "--" + text;
  std::ranges::replace(text, '-', '_');
  return '`' + text + '`';
}

}  // namespace fugacity
