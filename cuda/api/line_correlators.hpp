// The correlators of Polyakov lines on one field.
#pragma once

#include <array>
#include <complex>
#include <string_view>
#include <vector>

#include "cuda/api/extents.hpp"
#include "cuda/api/respondent.hpp"

namespace fugacity {

/// Coulomb gauge is reached when the divergence Σ_x tr Δ†Δ / (3 V_s) is at most `tolerance` on every time slice, where
/// Δ is the traceless anti-Hermitian part of Σ_k [U_k(x) - U_k(x - k)]. Otherwise gauge fixing throws ComputationError.
struct GaugeFixing {
  double tolerance = 1e-12;
  int max_sweeps = 100000;
};

/// The colour channels of two static quarks. The first two belong to Q Q̄, and the others to Q Q.
inline constexpr int kChannels = 4;
inline constexpr std::array<std::string_view, kChannels> kChannelNames{"singlet", "octet", "sextet", "antitriplet"};
constexpr bool is_quark_pair(int channel) { return channel >= 2; }

using ChannelValues = std::array<std::vector<std::complex<double>>, kChannels>;

/// Correlators of the Polyakov lines Ω in Coulomb gauge. Each correlator is 1 on unit links.
struct LineCorrelators {
  std::vector<int> r2;  ///< The squares of all minimal-image distances above 0, ascending.
  /// Averages over the pairs of sites at each r², for the lines that start at t = 0. The Q Q̄ channels are real.
  ChannelValues channels;
  double gauge_tolerance = 0;
  double divergence = 0;  ///< The divergence of GaugeFixing on the worst time slice.
  int sweeps = 0;
  /// The mean of `channels` over all starting slices. Empty in the measurements of version 0.2 and before.
  ChannelValues over_all_starts{};

  /// The channels with the least variance.
  [[nodiscard]] const ChannelValues& best() const { return over_all_starts[0].empty() ? channels : over_all_starts; }

  /// The colour average tr Ω†(x) tr Ω(y) / 9 at r2[i], which needs no gauge fixing.
  [[nodiscard]] std::complex<double> average(std::size_t i) const {
    return (channels[0][i] + 8.0 * channels[1][i]) / 9.0;
  }
};

/// Asks for the line correlators. The engine fixes the gauge of a copy, and leaves the engine's links as they are.
struct LineQuery {
  using AnsweredBy = Engine;
  using Answer = LineCorrelators;
  GaugeFixing fixing;
};

/// Asks for a copy of the links in Coulomb gauge, in the order of GaugeField::links.
struct CoulombGaugeQuery {
  using AnsweredBy = Engine;
  using Answer = std::vector<std::complex<double>>;
  GaugeFixing fixing;
};

}  // namespace fugacity
