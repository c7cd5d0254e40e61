// The quantities whose limits can be taken, and their cutoff effects in the free gas.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/analysis/limits/lattice_scan.hpp"
#include "host/products/flavour_series.hpp"

namespace fugacity {

/// A number for each of p, c_2 and c_4.
struct FreeGasParts {
  double pressure = 0;
  double c2 = 0;
  double c4 = 0;
};

struct LimitQuantity {
  enum class Rank {
    drawn,      ///< Extrapolated by default, and shown in figures.
    tabulated,  ///< Extrapolated by default.
    on_request
  };

  std::string name;
  std::string label;  ///< In gnuplot's markup.
  Rank rank = Rank::on_request;
  /// In the free gas it is proportional to these powers of p, c_2 and c_4. Empty from the sixth order in μ on, where
  /// the continuum's gas has nothing.
  std::optional<FreeGasParts> free_powers{};
  /// Whether it is measured with quarks even in a quenched ensemble, and so has their cutoff effects of order a.
  bool has_valence_quarks = true;
};

/// All quantities, in the order of the output.
const std::vector<LimitQuantity>& limit_quantities();
/// Throws InputError for an unknown name.
const LimitQuantity& limit_quantity(std::string_view name);

/// The name of a χ^{BQS}, such as chi2B or chi11BS.
std::string susceptibility_name(const Powers& charges);
/// Ends the name of a fluctuation that includes a quenched strange quark, and so is another quantity than without it.
inline constexpr const char* kQuenchedStrangeSuffix = "_quenched_s";

/// The largest 1 / (T a_s) for which the free gas is summed.
inline constexpr int kFinestFreeGas = 64;

/// p, c_2 and c_4 of the massless free gas on this N_t over those in the continuum, both at infinite volume. The
/// pressure is that of the gluons and the sea quarks. Throws InputError for a lattice finer than kFinestFreeGas.
FreeGasParts free_gas_over_continuum(int time_extent, const ScanAction& action);

}  // namespace fugacity
