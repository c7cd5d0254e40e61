#include "tests/cuda/reference/plain_correlators.hpp"

#include <map>
#include <numbers>

#include "tests/cuda/reference/plain_algebra.hpp"

namespace fugacity::plain {
namespace {

/// M⁻¹(x, 0) = Σ_p e^{ipx} (m - 2iK Σ γ_μ sin p_μ) / (m² + 4K² Σ sin² p_μ) / V, with m = 1 - 2K Σ cos p_μ.
SpinMatrix free_propagator(const Extents& extents, double kappa, const Point& x) {
  Number scalar = 0;
  std::array<Number, 4> vector{};
  for (int mode = 0; mode < extents.volume(); ++mode) {
    std::array<double, 4> sines{};
    double angle = 0;
    double mass = 1;
    double squares = 0;
    for (int mu = 0; mu < 4; ++mu) {
      const double p = std::numbers::pi * (2 * point(extents, mode)[mu] + (mu == 3 ? 1 : 0)) / extents[mu];
      angle += p * x[mu];
      mass -= 2 * kappa * std::cos(p);
      sines[mu] = 2 * kappa * std::sin(p);
      squares += sines[mu] * sines[mu];
    }
    const Number wave = std::polar(1 / (mass * mass + squares) / extents.volume(), angle);
    scalar += mass * wave;
    for (int mu = 0; mu < 4; ++mu) vector[mu] -= kI * sines[mu] * wave;
  }
  SpinMatrix s = plus(SpinMatrix{}, scalar, kSpinUnit);
  for (int mu = 0; mu < 4; ++mu) s = plus(s, vector[mu], kGamma[mu]);
  return s;
}

std::array<Number, kPairObservables> pair_observables(const ColourMatrix& first, const ColourMatrix& second) {
  const Number a = 3.0 * third_of_trace(first);
  const Number b = 3.0 * third_of_trace(second);
  const Number ab = 3.0 * third_of_trace(times(first, second));
  const Number adjoint_ab = 3.0 * third_of_trace(times(dagger(first), second));
  return {(a + b) / 6.0, adjoint_ab / 3.0, std::conj(a) * b / 8.0 - adjoint_ab / 24.0, (a * b + ab) / 12.0,
          (a * b - ab) / 6.0};
}

/// Of the densities that lie within `margin` of the way from x to x + step, along every axis.
std::array<double, 3> sums_near(const Extents& extents, const LocalLineQuery& query, int x,
                                const std::array<int, 3>& step, int margin) {
  std::array<double, 3> sums{};
  for (int z = 0; z < extents.spatial_volume(); ++z) {
    bool is_near = true;
    for (int k = 0; k < 3; ++k) {
      const int from_first = point(extents, z)[k] - point(extents, x)[k] - std::min(0, step.at(k)) + margin;
      is_near = is_near && (from_first + extents[k]) % extents[k] <= std::abs(step.at(k)) + 2 * margin;
    }
    for (int n = 0; is_near && n < 3; ++n) sums.at(n) += query.densities.at(n)[z];
  }
  return sums;
}

}  // namespace

std::vector<double> local_products(const GaugeField& field, const LocalLineQuery& query, std::size_t span, int window) {
  const Extents& extents = field.extents;
  const auto line = [&](int site) { return path(field, site, std::vector(extents[3], 4)); };
  const double weight = 1.0 / (8 * extents.volume());
  std::vector<double> products(kPairProducts);
  for (int signs = 0; signs < 8; ++signs) {
    std::array<int, 3> step = query.spans[span];
    for (int k = 0; k < 3; ++k) step.at(k) *= 1 - 2 * (signs >> k & 1);
    for (int x = 0; x < extents.volume(); ++x) {
      int y = x;
      for (int k = 0; k < 3; ++k) {
        for (int n = 0; n < std::abs(step.at(k)); ++n) y = neighbour(extents, y, step.at(k) > 0 ? k + 1 : -k - 1);
      }
      const auto [a, b, second] = sums_near(extents, query, x, step, window - 1);
      const Number m1(0, (a + b) / 2);
      const double m2 = (second - a * b) / 2;
      products[0] += weight * m2;
      auto next = products.begin() + 1;
      for (const Number o : pair_observables(line(x), line(y))) {
        for (const Number product : {o, o * m1, o * m2}) *next++ += weight * product.real();
      }
    }
  }
  return products;
}

std::vector<double> divergences(const GaugeField& field) {
  const Extents& extents = field.extents;
  std::vector<double> theta(extents[3]);
  for (int site = 0; site < extents.volume(); ++site) {
    ColourMatrix sum{};
    for (int k = 1; k <= 3; ++k)
      sum = plus(plus(sum, 1, path(field, site, {k})), -1, path(field, neighbour(extents, site, -k), {k}));
    const ColourMatrix twice = plus(sum, -1, dagger(sum));
    for (const Number entry : plus(twice, -third_of_trace(twice), kUnit)) {
      theta[point(extents, site)[3]] += std::norm(entry) / (12 * extents.spatial_volume());
    }
  }
  return theta;
}

LineCorrelators line_correlators(const GaugeField& field) {
  const Extents& extents = field.extents;
  std::vector<ColourMatrix> lines(extents.spatial_volume());
  for (int x = 0; x < extents.spatial_volume(); ++x) lines[x] = path(field, x, std::vector(extents[3], 4));
  std::map<int, std::array<Number, 5>> sums;  // The channels, and the number of pairs.
  for (int x = 0; x < extents.spatial_volume(); ++x) {
    for (int y = 0; y < extents.spatial_volume(); ++y) {
      int r2 = 0;
      for (int k = 0; k < 3; ++k) {
        const int d = std::abs(point(extents, x)[k] - point(extents, y)[k]);
        r2 += std::min(d * d, (extents[k] - d) * (extents[k] - d));
      }
      const auto [loop, singlet, octet, sextet, antitriplet] = pair_observables(lines[x], lines[y]);
      if (r2 > 0) sums[r2] = plus(sums[r2], 1, {singlet, octet, sextet, antitriplet, 1});
    }
  }
  LineCorrelators result;
  for (const auto& [r2, sum] : sums) {
    result.r2.push_back(r2);
    for (int channel = 0; channel < 4; ++channel) result.channels[channel].push_back(sum[channel] / sum[4]);
  }
  return result;
}

// Each is 3 tr Γ S(x) Γ' S(-x), without the use of γ_5-hermiticity.
MesonCorrelators free_mesons(const Extents& extents, double kappa, int axis) {
  const SpinMatrix g5 = times(times(kGamma[0], kGamma[1]), times(kGamma[2], kGamma[3]));
  const std::vector<double> zero(extents[axis]);
  MesonCorrelators result{axis, 1, zero, zero, zero};
  for (int site = 0; site < extents.volume(); ++site) {
    const Point x = point(extents, site);
    const SpinMatrix there = free_propagator(extents, kappa, x);
    const SpinMatrix back = free_propagator(extents, kappa, {-x[0], -x[1], -x[2], -x[3]});
    const auto loop = [&](const SpinMatrix& sink, const SpinMatrix& source) {
      const SpinMatrix m = times(times(sink, there), times(source, back));
      return 3 * (m[0] + m[5] + m[10] + m[15]).real();
    };
    result.pseudoscalar[x[axis]] += loop(g5, g5);
    result.axial[x[axis]] += loop(times(kGamma[axis], g5), g5);
    for (int k = 0; k < axis; ++k) result.vector[x[axis]] += loop(kGamma[k], kGamma[k]) / axis;
  }
  return result;
}

double difference(const LineCorrelators& a, const LineCorrelators& b) {
  double squares = a.r2 == b.r2 && !a.r2.empty() ? 0 : 1;
  for (int channel = 0; channel < 4; ++channel) {
    for (std::size_t i = 0; i < a.r2.size(); ++i)
      squares += std::norm(a.channels[channel][i] - b.channels[channel].at(i));
  }
  return std::sqrt(squares);
}

double difference(const MesonCorrelators& a, const MesonCorrelators& b) {
  double sum = a.axial.size() == b.axial.size() && !a.axial.empty() ? 0 : 1;
  for (const auto kind : {&MesonCorrelators::pseudoscalar, &MesonCorrelators::vector, &MesonCorrelators::axial}) {
    for (std::size_t n = 0; n < a.axial.size(); ++n)
      sum += std::abs(((a.*kind)[n] - (b.*kind).at(n)) / b.pseudoscalar[n]);
  }
  return sum;
}

}  // namespace fugacity::plain
