// Made-up measurements with known properties.
#pragma once

#include <complex>
#include <cstdint>
#include <random>
#include <span>
#include <string_view>
#include <vector>

#include "host/analysis/results.hpp"

namespace fugacity::synthetic {

using Random = std::mt19937_64;
using Traces = std::vector<double>;  ///< Im D_1, D_2, Im D_3, …

/// Gaussian histories with variance 1 and Γ(t) = correlation^t.
std::vector<double> markov_history(Random& random, int length, double correlation);

/// [configuration][n - 1], scattered with the given width about D_2 = 3 and 0 otherwise.
std::vector<Traces> gauge_traces(Random& random, int configurations, int order, double width, double correlation = 0);

Tier exact_tier(const Traces& traces);
/// Replicas with skewed noise of about the given width, which is correlated between the orders.
Tier noisy_tier(Random& random, const Traces& traces, int replicas, double width, int lowest_order = 1);

/// Trajectory `index` of a chain on 4x6x8x4.
Measurement measurement(int index, std::vector<Tier> tiers, std::uint64_t chain = 1);
/// Gives the measurement an anisotropic action with this a_s / a_t, and its loops in time the values of all loops.
void make_anisotropic(Measurement& measurement, double spacing_ratio);
std::vector<Measurement> exact_ensemble(const std::vector<Traces>& traces);

struct TwoTiers {
  int first_replicas = 0;
  double first_width = 0;
  int rest_replicas = 0;
  double rest_width = 0;
};
/// The first tier holds D_1 and half of the other D_n. The second starts at order 2.
std::vector<Measurement> noisy_ensemble(Random& random, const std::vector<Traces>& traces, const TwoTiers& noise);

/// D_n as a complex number.
std::complex<double> derivative(const Traces& traces, int n);

/// Throws std::out_of_range if the result lacks it.
const CoefficientResult& coefficient(const EnsembleResult& result, std::string_view name);

double mean(std::span<const double> values);
double standard_deviation(std::span<const double> values);
double root_mean_square(std::span<const double> values);

}  // namespace fugacity::synthetic
