#include "host/products/box_ratios.hpp"

#include <algorithm>
#include <cmath>

#include "host/products/box_sums.hpp"
#include "host/products/phase_moments.hpp"

namespace fugacity {
namespace {

/// This cap on F keeps every ratio finite. A ratio that comes near it has long lost all overlap.
constexpr double kLargestExponent = 80;

/// The exponents F + iθ of a batch of boxes, where θ is the phase of the determinant.
class BoxExponents {
 public:
  explicit BoxExponents(int width) : width_(width), total_(width), sum_(width), squares_(width), replica_(width) {}

  /// Adds a tier's part of the exponents. `sums` is [replica][order][box].
  FUGACITY_WIDE_VECTORS void add_tier(const TierLayout& tier, const double* sums, std::span<const double> powers) {
    sum_.clear();
    squares_.clear();
    for (int replica = 0; replica < tier.replicas; ++replica) {
      replica_.clear();
      for (int n = tier.lowest_order; n <= tier.highest_order; ++n, sums += width_) {
        std::vector<double>& part = n % 2 == 0 ? replica_.real : replica_.imaginary;
        for (int i = 0; i < width_; ++i) part[i] += powers[n] * sums[i];
      }
      for (int i = 0; i < width_; ++i) sum_.add(i, replica_[i]);
      for (int i = 0; i < width_; ++i) squares_.add(i, square_of(replica_[i]));
    }
    const double per_replica = 1.0 / tier.replicas;
    const double per_pair = tier.replicas > 1 ? 1.0 / (tier.replicas - 1) : 0;
    for (int i = 0; i < width_; ++i) {
      const std::complex<double> mean = per_replica * sum_[i];
      const std::complex<double> variance = per_pair * (per_replica * squares_[i] - square_of(mean));
      total_.add(i, mean + exponent_correction(variance, tier.replicas));
    }
  }

  /// The sum of the real parts of exp(F + iθ) over the boxes. The exponents then start again from zero.
  double take_ratios() {
    double sum = 0;
    for (int i = 0; i < width_; ++i) {
      sum += static_cast<double>(std::exp(static_cast<float>(std::min(total_.real[i], kLargestExponent))) *
                                 std::cos(static_cast<float>(total_.imaginary[i])));
    }
    total_.clear();
    return sum;
  }

 private:
  /// Complex numbers with their parts apart, so that loops over them are vectorised.
  struct Row {
    explicit Row(int width) : real(width), imaginary(width) {}

    std::complex<double> operator[](int i) const { return {real[i], imaginary[i]}; }
    void add(int i, std::complex<double> value) {
      real[i] += value.real();
      imaginary[i] += value.imag();
    }
    void clear() {
      std::ranges::fill(real, 0);
      std::ranges::fill(imaginary, 0);
    }

    std::vector<double> real;
    std::vector<double> imaginary;
  };

  /// z², without the test for infinities that a product of std::complex has.
  static std::complex<double> square_of(std::complex<double> z) {
    return {z.real() * z.real() - z.imag() * z.imag(), 2 * z.real() * z.imag()};
  }

  int width_;
  Row total_;
  Row sum_;
  Row squares_;
  Row replica_;
};

}  // namespace

std::vector<std::vector<double>> box_ratios(const Measurement& measurement, const BoxMoments& boxes) {
  if (measurement.quark.imaginary_mu != 0 || boxes.order < 4) return {};
  std::vector<std::vector<double>> powers;
  for (const double mu : kRatioMus) powers.push_back(mu_powers(mu, measurement.extents, boxes.order));
  const BoxSums box_sums(measurement, boxes);
  std::vector<double> sums(static_cast<std::size_t>(box_sums.traces()) * box_sums.width());
  BoxExponents exponents(box_sums.width());

  std::vector<std::vector<double>> ratios;
  for (int shape = 0; shape < box_sums.shapes().size(); ++shape) {
    std::vector<double>& own = ratios.emplace_back(kRatioMus.size());
    double count = 0;
    box_sums.for_each_batch(shape, sums, [&] {
      count += box_sums.width();
      for (std::size_t k = 0; k < own.size(); ++k) {
        const double* next = sums.data();
        for (const TierLayout& tier : box_sums.tiers()) {
          if (tier.flavour == Flavour::strange && measurement.quark.is_strange_quenched) break;
          exponents.add_tier(tier, next, powers[k]);
          next += std::ptrdiff_t{tier.replicas} * tier.orders() * box_sums.width();
        }
        own[k] += exponents.take_ratios();
      }
    });
    for (double& ratio : own) ratio /= count;
  }
  return ratios;
}

}  // namespace fugacity
