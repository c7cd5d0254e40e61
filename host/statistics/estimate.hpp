// A number with its statistical error.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <tuple>

namespace fugacity {

/// The value of a quantity that the data do not define, such as the logarithm of a negative average.
inline constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

struct Estimate {
  double value = 0;
  std::optional<double> error;  ///< One standard deviation. Empty if the data cannot tell.
  int shortfall = 0;  ///< If the chains are too short for an honest error, how many times as long they must be.

  [[nodiscard]] Estimate times(double factor) const;
  /// The estimate raised to a power, to first order in the error.
  [[nodiscard]] Estimate to_the(double exponent) const;
  /// Whether the value lies more than `deviations` errors from zero. False without an error.
  [[nodiscard]] bool is_resolved(double deviations) const;

  /// Lets `auto [value, error] = estimate` bind the value and the error, without the shortfall.
  template <std::size_t Index>
  [[nodiscard]] constexpr auto& get() {
    return std::get<Index>(std::tie(value, error));
  }
  template <std::size_t Index>
  [[nodiscard]] constexpr const auto& get() const {
    return std::get<Index>(std::tie(value, error));
  }
};

/// The mark of an Estimate::shortfall, such as "[3x too short]", or nothing if it is 0.
std::string shortfall_mark(int shortfall);
/// Such as "1.2346 +- 0.0057": two digits of the error, or the value alone. Its shortfall_mark follows.
std::string estimate_text(const Estimate& estimate);
/// Such as "5.412(8)", "4.39(24)" or "2.2(1.3)": two digits of an error that begins below 3.55, and otherwise one.
std::string bracket_text(const Estimate& estimate);

}  // namespace fugacity

template <>
struct std::tuple_size<fugacity::Estimate> : std::integral_constant<std::size_t, 2> {};
template <std::size_t Index>
struct std::tuple_element<Index, fugacity::Estimate>
    : std::tuple_element<Index, std::tuple<double, std::optional<double>>> {};
