#include "host/analysis/windows/window_results.hpp"

#include <cmath>

namespace fugacity {

ErrorParts WindowResults::split_error(const std::string& coefficient, double error) const {
  const auto found = coefficients.find(coefficient);
  if (found == coefficients.end() || found->second.truncation == 0) return {error, 0};
  const CoefficientWindows& own = found->second;
  return {std::sqrt(std::fdim(error * error, own.truncation * own.truncation)),
          std::copysign(own.truncation, own.tail)};
}

// Between the lengths of the forecast the error is a power of the length, and beyond them it falls as its root.
double CoefficientWindows::lengthening_for(double share) const {
  double length = 1;
  double reached = 1;
  for (const double next : error_forecast) {
    if (share >= reached) break;
    if (next <= share) return length * std::exp2(std::log(share / reached) / std::log(next / reached));
    length *= 2;
    reached = std::min(reached, next);
  }
  return length * std::pow(reached / share, 2);
}

}  // namespace fugacity
