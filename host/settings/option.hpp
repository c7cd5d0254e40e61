// Options that belong to no ensemble, by the names that the command line and Python give them.
#pragma once

#include <functional>

#include "cuda/api/message.hpp"
#include "cuda/api/setting_names.hpp"
#include "host/settings/value_text.hpp"

namespace fugacity {

struct Option {
  /// How a command line gives the value. `set` gets a pair or a list as one text with commas.
  enum class Form { word, flag, pair, list };

  std::string name;  ///< The flag without its dashes.
  std::string help;
  std::function<void(const std::string&)> set;  ///< Throws InputError for text of the wrong type.
  Form form = Form::word;
};

using Options = std::vector<Option>;

/// An option that writes into `value`, which must outlive it. A flag whose name begins with no- clears its bool.
template <class T>
Option option_for(const std::string& name, std::string help, T& value, Option::Form form = Option::Form::word) {
  const auto set = [&value, name](const std::string& text) {
    try {
      parse_value(text, value);
    } catch (const InputError& error) {
      throw InputError(setting_name(name) + ": " + error.what());
    }
    if constexpr (std::is_same_v<T, bool>) value = value != name.starts_with("no-");
  };
  return {name, std::move(help), set, std::is_same_v<T, bool> ? Option::Form::flag : form};
}

/// An option for a whole number in this range.
inline Option count_option(const std::string& name, std::string help, int& value, int least, int most) {
  Option checked = option_for(name, std::move(help), value);
  checked.set = [=, &value, set = checked.set](const std::string& text) {
    set(text);
    if (value < least || value > most)
      throw InputError(message(setting_name(name), " must be ", std::max(1, least), " to ", most, ", but is ", value));
  };
  return checked;
}

inline Options operator+(Options left, const Options& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

}  // namespace fugacity
