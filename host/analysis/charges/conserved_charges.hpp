// From the susceptibilities of baryon number, charge and strangeness to the equation of state along lines in μ_B.
// All μ are in units of T, and χ(i, j, k) = ∂_B^i ∂_Q^j ∂_S^k p / T⁴ at μ = 0.
#pragma once

#include <optional>

#include "host/products/flavour_series.hpp"

namespace fugacity {

/// A FlavourSeries that holds derivatives in place of coefficients. Its constant is 0.
using Susceptibilities = FlavourSeries;

/// The weights with which χ^{BQS} of these powers sums the χ^{uds}.
Susceptibilities in_flavours(const Powers& charges, int order);

/// Σ_n coefficients(n, 0) μ_Bⁿ, with only every other n from `lowest_power` on.
struct AlongLine {
  const char* name;
  int lowest_power;
  Series coefficients;
  Powers denominator{};             ///< The χ on which a ratio rests, or all 0.
  std::optional<Series> divisor{};  ///< For a ratio, the even series by which it divides.

  [[nodiscard]] double at(double mu_baryon) const;
  /// By SeriesTerms::is_truncated. The terms of a divisor must fall too.
  [[nodiscard]] bool is_truncated(double mu_baryon, double error = 0) const;
};

/// Δp, the densities, χ_2^B and ratios of the χ_n^B, each as far as the order of `chi` fixes it.
/// With `charge_ratio`, μ_Q and μ_S are such that n_S = 0 and n_Q / n_B has that value. Otherwise they are 0.
std::vector<AlongLine> along_line(const Susceptibilities& chi, std::optional<double> charge_ratio);

/// The usual name R_nm = χ_n^B / χ_m^B of a ratio among the series of along_line.
struct CumulantRatio {
  const char* series;  ///< Its AlongLine::name.
  const char* name;
  const char* label;  ///< In gnuplot's markup.
  const char* words;
};
inline constexpr std::array<CumulantRatio, 4> kCumulantRatios{
    {{"mean_over_variance", "R_12", "R_{12} = M/σ^2", "The mean of baryon number over its variance"},
     {"skewness", "R_32", "R_{32} = Sσ", "The skewness of baryon number"},
     {"skewness_over_mean", "R_31", "R_{31} = Sσ^3/M", "The third cumulant of baryon number over its mean"},
     {"kurtosis", "R_42", "R_{42} = κσ^2", "The kurtosis of baryon number"}}};

/// factor χ(numerator) / χ(denominator)
struct ChargeRatio {
  const char* name;
  const char* label;  ///< In gnuplot's markup.
  Powers numerator;
  Powers denominator;
  double factor = 1;

  [[nodiscard]] double of(const Susceptibilities& chi) const {
    return factor * term_of(chi, numerator) / term_of(chi, denominator);
  }
};
inline constexpr std::array<ChargeRatio, 6> kChargeRatios{
    {{"chi4B_over_chi2B", "χ_4^B/χ_2^B", {4, 0, 0}, {2, 0, 0}},
     {"chi6B_over_chi2B", "χ_6^B/χ_2^B", {6, 0, 0}, {2, 0, 0}},
     {"chi4Q_over_chi2Q", "χ_4^Q/χ_2^Q", {0, 4, 0}, {0, 2, 0}},
     {"chi4S_over_chi2S", "χ_4^S/χ_2^S", {0, 0, 4}, {0, 0, 2}},
     {"chi11BQ_over_chi2B", "χ_{11}^{BQ}/χ_2^B", {1, 1, 0}, {2, 0, 0}},
     {"C_BS", "C_{BS}", {1, 0, 1}, {0, 0, 2}, -3}}};

}  // namespace fugacity
