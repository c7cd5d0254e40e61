#include "tests/host/analysis/local_models.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/observables/condensate/condensate.hpp"
#include "host/observables/condensate/scalar_moments.hpp"
#include "host/products/box_moments.hpp"
#include "host/products/box_ratios.hpp"
#include "host/products/products.hpp"

namespace fugacity::synthetic {
namespace {

using Sites = std::vector<double>;

double unit_uniform(Random& random) { return static_cast<double>(random() >> 11) * 0x1p-53; }

/// Two replicas with the given densities of tr M⁻¹ and of its derivative.
CondensateData local_condensate(Random& random, const std::vector<Sites>& densities, double noise) {
  CondensateData data{{2, 1e-6, true}, {}};
  Tier tier = local_tier(random, densities, Terms::all, noise);
  for (const Traces& sums : tier.replicas) data.replicas.push_back({sums[0], 100, sums[1], -7});
  data.densities = std::move(tier.densities);
  return data;
}

}  // namespace

Sites spread(Sites field, const Extents& extents, double length) {
  const double a = std::exp(-1 / length);
  for (int axis = 0; axis < 3; ++axis) {
    const int stride = extents.stride(axis);
    const int count = extents[axis];
    const double windings = 1 / (1 - std::pow(a, count));
    for (int first = 0; first < std::ssize(field); ++first) {
      if (first / stride % count != 0) continue;
      double carried = 0;
      for (int x = 0; x < count; ++x) carried = a * carried + (1 - a) * field[first + x * stride];
      carried *= windings;
      for (int x = 0; x < count; ++x)
        field[first + x * stride] = carried = a * carried + (1 - a) * field[first + x * stride];
    }
  }
  return field;
}

Tier local_tier(Random& random, const std::vector<Sites>& densities, Terms terms, double noise) {
  const auto order = static_cast<int>(densities.size());
  Tier tier{"probe2", terms, is_second_tier(terms) ? 2 : 1, false, {}};
  tier.keeps_densities = true;
  for (int replica = 0; replica < order / tier.lowest_order; ++replica) {
    std::vector<float>& own = tier.densities.emplace_back();
    Traces& sums = tier.replicas.emplace_back(order);
    for (int n = tier.lowest_order; n <= tier.highest_order(order); ++n) {
      for (const double exact : densities[n - 1]) {
        // The square of a uniform number is skewed. It has the mean 1/3 and the variance 4/45.
        const double uniform = unit_uniform(random);
        sums[n - 1] += own.emplace_back(exact + noise * (uniform * uniform - 1.0 / 3) * std::sqrt(45.0 / 4));
      }
    }
  }
  return tier;
}

std::vector<Measurement> LocalModel::draw(Random& random, int configurations, bool keeps_densities,
                                          std::vector<int>* sources) const {
  const Sites zero(extents.spatial_volume());
  std::vector<Sites> charges(gases.size(), zero);
  Random noises(random() + noise_seed);
  std::vector<Measurement> chain;
  for (int index = 0; index < configurations; ++index) {
    if (sources != nullptr) sources->push_back(0);
    std::vector<Sites> densities(order, zero);
    std::vector scalars{Sites(zero.size(), 46), zero};
    for (std::size_t g = 0; g < gases.size(); ++g) {
      const Gas& gas = gases[g];
      for (double& charge : charges[g]) {
        if (index > 0 && unit_uniform(random) < persistence) continue;
        const double choice = unit_uniform(random) / gas.density;
        charge = choice < 0.5 ? 1 : choice < 1 ? -1 : 0;
      }
      Sites squares = charges[g];
      for (double& charge : squares) charge *= charge;
      if (sources != nullptr) sources->back() += static_cast<int>(std::ranges::count(squares, 1));
      const std::array by_parity{spread(squares, extents, gas.length), spread(charges[g], extents, gas.length)};
      for (int n = 1; n <= order; ++n) {
        for (std::size_t x = 0; x < zero.size(); ++x) densities[n - 1][x] += gas.traces[n - 1] * by_parity[n % 2][x];
      }
      for (std::size_t x = 0; has_condensate && x < zero.size(); ++x) {
        scalars[0][x] += gas.condensate * by_parity[0][x];
        scalars[1][x] += gas.condensate_slope * by_parity[1][x];
      }
    }
    Measurement& own =
        chain.emplace_back(measurement(index, {local_tier(noises, densities, Terms::first_order, noise),
                                               local_tier(noises, densities, Terms::higher_orders, noise)}));
    own.extents = extents;
    BoxMoments& boxes = own.boxes.emplace(box_moments(own, order));
    if (has_ratios) boxes.ratios = box_ratios(own, boxes);
    if (has_condensate) {
      auto& data = own.condensate.light = local_condensate(noises, scalars, noise);
      data.boxes = scalar_box_moments(own, Flavour::light);
      if (!keeps_densities) data.densities = {};
    }
    for (Tier& tier : own.tiers) {
      if (!keeps_densities) tier.densities = {};
    }
  }
  return chain;
}

// The sites are independent, and a source of either sign is the mirror image of the other.
Series LocalModel::ln_z() const {
  Series sum(order);
  for (const Gas& gas : gases) {
    Series z = even_part(exponential(tier_mean(exact_tier(gas.traces), order)));
    z *= gas.density;
    z += 1 - gas.density;
    Series own = logarithm(z);
    own *= extents.spatial_volume();
    sum += own;
  }
  return sum;
}

double LocalModel::coefficient(std::string_view name) const {
  const std::vector<Coefficient> all = taylor_coefficients(extents, order);
  return dot(std::ranges::find(all, name, &Coefficient::name)->weights, ln_z());
}

double LocalModel::delta_p(double mu) const {
  double per_site = 0;
  for (const Gas& gas : gases) {
    std::array<double, 2> even_and_odd{};
    for (int n = 1; n <= order; ++n)
      even_and_odd.at(n % 2) += gas.traces[n - 1] * std::pow(mu / extents[kTime], n) / factorial(n);
    per_site += std::log1p(gas.density * (std::exp(even_and_odd[0]) * std::cos(even_and_odd[1]) - 1));
  }
  return per_site * std::pow(extents[kTime], 3);
}

}  // namespace fugacity::synthetic
