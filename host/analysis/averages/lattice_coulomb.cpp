#include "host/analysis/averages/lattice_coulomb.hpp"

#include <cmath>
#include <numbers>

namespace fugacity {

// A sum over the momenta of a periodic box, without k = 0. Ewald's expansion gives what its images add.
std::vector<double> lattice_coulomb(std::span<const Separation> separations, double c1) {
  constexpr int kBox = 96;
  constexpr int kModes = kBox / 2 + 1;
  constexpr double kMadelung = 2.837297479;
  constexpr double kPi = std::numbers::pi;
  constexpr int kFarthest = 12;  // Beyond this distance [1/r] is 1/r to 2e-4.
  std::array<double, kModes> inverse{};
  for (int n = 0; n < kModes; ++n) {
    const double square = std::pow(2 * std::sin(kPi * n / kBox), 2);
    inverse.at(n) = square - c1 * square * square;
  }
  std::vector<double> values;
  for (const Separation& separation : separations) {
    const double r2 = separation.squared_length();
    if (r2 > kFarthest * kFarthest) {
      values.push_back(1 / std::sqrt(r2));
      continue;
    }
    std::array<std::array<double, kModes>, 3> waves{};
    for (int i = 0; i < 3; ++i) {
      for (int n = 0; n < kModes; ++n)
        waves[i][n] =
            (n % (kBox / 2) == 0 ? 1 : 2) * std::cos(2 * kPi * n * separation.step[i] * separation.repeats / kBox);
    }
    double sum = 0;
    for (int x = 0; x < kModes; ++x) {
      for (int y = 0; y < kModes; ++y) {
        for (int z = x + y == 0 ? 1 : 0; z < kModes; ++z)
          sum += waves[0][x] * waves[1][y] * waves[2][z] / (inverse[x] + inverse[y] + inverse[z]);
      }
    }
    values.push_back((4 * kPi * sum - 2 * kPi * r2 / 3) / (kBox * kBox * kBox) + kMadelung / kBox);
  }
  return values;
}

}  // namespace fugacity
