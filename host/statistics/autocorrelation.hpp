// Integrated autocorrelation times, and the bin size that they call for.
#pragma once

#include <span>
#include <vector>

#include "host/statistics/estimate.hpp"

namespace fugacity {

struct Autocorrelation {
  Estimate mean;            ///< The mean's error is sqrt(2 τ_int Γ(0) / N), and is empty if nothing fluctuates.
  Estimate tau_int;         ///< The integrated autocorrelation time, in samples.
  std::vector<double> rho;  ///< Γ(t) / Γ(0) for t = 0 to the window W.
};

/// Γ(lag) from the deviations from the mean. Undefined unless the longest chain is longer than `lag`.
double autocovariance(std::span<const double> deviations, std::span<const int> chain_lengths, int lag);

/// τ_int = 1/2 + Σ_{t=1..W} Γ(t) / Γ(0) by Wolff's Γ method, with his automatic window W for S = 2. At least 1/2.
/// `history` holds the chains one after the other. Pairs never span chains, but all chains share one mean.
Autocorrelation gamma_method(std::span<const double> history, std::span<const int> chain_lengths);

/// The τ_int of gamma_method, without its error.
double integrated_autocorrelation_time(std::span<const double> history, std::span<const int> chain_lengths);

/// τ_int of a history from which only every `spacing`-th sample is kept, in units of the spacing, which is 1 or more.
double thinned_autocorrelation_time(const Autocorrelation& full, double spacing);

/// Bins of b samples miss the fraction (τ - 1/(4τ)) / b of the variance of a mean, if Γ decays exponentially.
/// This is the smallest b that misses at most a tenth.
int sufficient_bin_size(double tau);

/// The sufficient bin size, or less if that is needed to cut `samples` into eight bins.
int automatic_bin_size(double tau, int samples);

}  // namespace fugacity
