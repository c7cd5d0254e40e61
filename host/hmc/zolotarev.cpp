// With y = Q² / highest² from ε to 1, the zeros and poles of degree n lie at y = -cs²(r K / (2n + 1), k) for odd and
// even r from 1 to 2n. The modulus is k = √(1 - ε), and K is its complete elliptic integral.
#include "host/hmc/zolotarev.hpp"

#include <boost/math/special_functions/ellint_1.hpp>
#include <boost/math/special_functions/jacobi_elliptic.hpp>
#include <cmath>

#include "cuda/api/errors.hpp"
#include "cuda/api/message.hpp"

namespace fugacity {

RationalFunction zolotarev(const SpectralRange& range, int degree) {
  const long double ratio = range.lowest / range.highest;
  const long double modulus = std::sqrt(1 - ratio * ratio);
  const long double step = boost::math::ellint_1(modulus) / (2 * degree + 1);
  // cs(K - u) = √ε / cs(u) avoids the small cn near K.
  const auto root = [&](int r) {
    const long double cs = boost::math::jacobi_cs(modulus, step * std::min(r, 2 * degree + 1 - r));
    return static_cast<double>(range.highest * (r <= degree ? cs : ratio / cs));
  };
  RationalFunction function{range};
  for (int k = 1; k <= degree; ++k) {
    function.nu.push_back(root(2 * k - 1));
    function.mu.push_back(root(2 * k));
  }
  // The error has opposite extremes at the two ends.
  const auto unscaled = [&](long double q) {
    long double product = q;
    for (int k = 0; k < degree; ++k)
      product *= (q * q + function.nu[k] * function.nu[k]) / (q * q + function.mu[k] * function.mu[k]);
    return product;
  };
  const long double sum = unscaled(range.lowest) + unscaled(range.highest);
  function.factor = static_cast<double>(2 / sum);
  function.error = static_cast<double>(std::abs(unscaled(range.highest) - unscaled(range.lowest)) / sum);
  return function;
}

RationalFunction zolotarev_within(const SpectralRange& range, double error) {
  for (int degree = 2; degree <= kMostPoles; ++degree) {
    RationalFunction function = zolotarev(range, degree);
    if (function.error <= error) return function;
  }
  throw ComputationError(message("no rational function of degree up to ", kMostPoles, " reaches the error ", error,
                                 " from ", range.lowest, " to ", range.highest));
}

}  // namespace fugacity
