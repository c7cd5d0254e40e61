// Made-up densities d_n(x) that are far from Gaussian, decay exponentially, and have known cumulants.
#pragma once

#include <functional>
#include <vector>

#include "host/products/series.hpp"
#include "tests/host/analysis/synthetic.hpp"

namespace fugacity::synthetic {

/// The periodic convolution with (1 - a) a^x along each axis, where a = exp(-1 / length). It keeps the sum.
std::vector<double> spread(std::vector<double> field, const Extents& extents, double length);

/// A tier with the fewest replicas for these densities, which are [n - 1][site], and with skewed noise of this width.
Tier local_tier(Random& random, const std::vector<std::vector<double>>& densities, Terms terms, double noise);

/// A gas of charges. Each site holds a source with probability `density`, and its charge q is +1 or -1. A source adds
/// q² traces[n - 1] to an even D_n, and q traces[n - 1] to an odd one. That is spread over space with weights which
/// fall as exp(-x / length) in one direction of each axis, so densities are correlated as exp(-(|x| + |y| + |z|) /
/// length).
struct Gas {
  double length = 1;
  double density = 0.002;
  Traces traces{2, 1.5, 0.6, -0.8, 0.3, 0.5, -0.2, 0.4};
  double condensate = 3;        ///< Likewise it adds q² times this to tr M⁻¹,
  double condensate_slope = 1;  ///< and q times this to its first derivative in μ.
};

struct LocalModel {
  std::vector<Gas> gases;  ///< They are independent, and add up.
  Extents extents{16, 16, 16, 4};
  int order = 6;
  double noise = 0.05;       ///< The width of a replica's noise at each site.
  double persistence = 0.5;  ///< The chance that a site keeps its state from one configuration to the next.
  int noise_seed = 0;        ///< Another one gives other noise on the same fields.
  bool has_ratios = false;   ///< Whether the boxes get their ratios at finite μ, which takes most of the time.
  bool has_condensate = false;

  /// A chain with two tiers, each with the fewest replicas. The measurements have their boxes, and keep their densities
  /// if that is asked for. `sources` gets the number of sources on each configuration.
  [[nodiscard]] std::vector<Measurement> draw(Random& random, int configurations, bool keeps_densities = false,
                                              std::vector<int>* sources = nullptr) const;
  /// In the variables of products.hpp.
  [[nodiscard]] Series ln_z() const;
  [[nodiscard]] double coefficient(std::string_view name) const;
  /// Δp / T⁴ at μ_q / T = `mu`, with the traces up to the model's order in the exponent.
  [[nodiscard]] double delta_p(double mu) const;
};

}  // namespace fugacity::synthetic
