// What the name of a table's column means. docs/files.md lists the spellings.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fugacity {

/// A name without its typography: "m_{PS}/m_V", "m_PS / m_V" and "mps_over_mv" all give "mpsovermv".
std::string plain_name(std::string_view name);

enum class Likeness {
  none,
  guess,    ///< Such as "mv" for mv_a, which leaves the unit open.
  synonym,  ///< Such as "a m_rho" for mv_a.
  same,     ///< The same name but for typography.
};
/// How well a name stands for one of the program's own column names. Both are plain.
Likeness likeness(std::string_view name, std::string_view own);

/// The program's own name for a plain one, if it knows any.
std::optional<std::string> own_name(std::string_view name);

struct ErrorName {
  std::string of;  ///< The plain name of the value's column. Empty for the column on the left.
  bool is_systematic = false;
};
/// The ways to read a name as that of an error, such as "mv_a_err", "Δm_V a" or "±".
std::vector<ErrorName> readings_as_error(std::string_view name);

/// Whether a plain name can hardly be anything but an error's, however it is spelt.
bool suggests_error(std::string_view name);

}  // namespace fugacity
