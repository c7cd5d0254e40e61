#include "host/analysis/limits/quantities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cuda/api/errors.hpp"
#include "host/analysis/baselines/free_gas.hpp"
#include "host/analysis/baselines/free_gluons.hpp"
#include "host/analysis/charges/conserved_charges.hpp"
#include "host/io/text/text_file.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

using Rank = LimitQuantity::Rank;

/// The orders and the letters of the charges in a χ^{BQS}, such as "11" and "BS".
std::pair<std::string, std::string> orders_and_charges(const Powers& powers) {
  std::string orders;
  std::string charges;
  for (std::size_t i = 0; i < powers.size(); ++i) {
    if (powers.at(i) == 0) continue;
    orders += std::to_string(powers.at(i));
    charges += std::string_view("BQS").at(i);
  }
  return {orders, charges};
}

/// Every derivative of the free pressure of order n is a multiple of c_n.
std::optional<FreeGasParts> free_powers_of_order(int order) {
  if (order > 4) return std::nullopt;
  return order == 2 ? FreeGasParts{0, 1, 0} : FreeGasParts{0, 0, 1};
}

std::vector<LimitQuantity> charge_quantities() {
  std::vector<LimitQuantity> all;
  for (const Powers& powers : FlavourSeries::powers_up_to(kMaxSeriesOrder)) {
    const int order = degree_of(powers);
    if (order == 0 || order % 2 != 0) continue;
    const auto [orders, charges] = orders_and_charges(powers);
    const bool is_diagonal = charges.size() == 1;
    const Rank rank = order == 2 && is_diagonal                   ? Rank::drawn
                      : order == 2 || (order == 4 && is_diagonal) ? Rank::tabulated
                                                                  : Rank::on_request;
    all.push_back({susceptibility_name(powers), fmt::format("χ_{{{}}}^{{{}}}", orders, charges), rank,
                   free_powers_of_order(order)});
  }
  for (const ChargeRatio& ratio : kChargeRatios) {
    const int order = degree_of(ratio.numerator);
    std::optional<FreeGasParts> powers = free_powers_of_order(order);
    if (powers) powers->c2 -= 1;
    all.push_back({ratio.name, ratio.label, order > 4 ? Rank::on_request : Rank::tabulated, powers});
  }
  return all;
}

std::vector<LimitQuantity> all_limit_quantities() {
  // The free trace anomaly is 0. It takes the factor of the pressure, so that it stays the pressure's derivative.
  constexpr FreeGasParts kLikePressure{1, 0, 0};
  std::vector<LimitQuantity> all{{"pressure", "p/T^4", Rank::drawn, kLikePressure},
                                 {"trace_anomaly", "(ε - 3p)/T^4", Rank::drawn, kLikePressure},
                                 {"energy", "ε/T^4", Rank::drawn, kLikePressure},
                                 {"entropy", "s/T^3", Rank::drawn, kLikePressure},
                                 {"sound_speed_squared", "c_s^2", Rank::drawn, FreeGasParts{}}};
  for (LimitQuantity& of_state : all) of_state.has_valence_quarks = false;
  for (int n = 2; n <= kMaxSeriesOrder; n += 2) {
    const Rank rank = n <= 4 ? Rank::drawn : n == 6 ? Rank::tabulated : Rank::on_request;
    all.push_back({fmt::format("c{}", n), fmt::format("c_{}", n), rank, free_powers_of_order(n)});
    all.push_back({fmt::format("c{}_isospin", n), fmt::format("c_{}^I", n), rank, free_powers_of_order(n)});
  }
  for (const std::string suffix : {"", kQuenchedStrangeSuffix}) {
    for (LimitQuantity& own : charge_quantities()) {
      own.name += suffix;
      if (!suffix.empty()) own.label += ", quenched s";
      all.push_back(std::move(own));
    }
  }
  return all;
}

}  // namespace

const std::vector<LimitQuantity>& limit_quantities() {
  static const std::vector<LimitQuantity> all = all_limit_quantities();
  return all;
}

const LimitQuantity& limit_quantity(std::string_view name) {
  const auto found = std::ranges::find(limit_quantities(), name, &LimitQuantity::name);
  if (found != limit_quantities().end()) return *found;
  throw InputError(fmt::format("unknown quantity '{}'{}", name,
                               suggestion(std::string(name), transformed(limit_quantities(), &LimitQuantity::name))));
}

std::string susceptibility_name(const Powers& charges) {
  const auto [orders, letters] = orders_and_charges(charges);
  return "chi" + orders + letters;
}

FreeGasParts free_gas_over_continuum(int time_extent, const ScanAction& action) {
  const double xi = action.anisotropy.value_or(1);
  if (time_extent > kFinestFreeGas * xi)
    throw InputError(
        fmt::format("the free gas is summed up to N_t a_t/a_s = {}, but N_t is {}", kFinestFreeGas, time_extent));
  QuarkAction quark{.flavours = 1};
  if (action.anisotropy) quark.anisotropy = {xi, 1, 0};
  quark.kappa = quark.free_critical_kappa();
  // At LT = 6 and 8 the volume matters only through the pressure of the vacuum, which falls as N_s⁻⁴.
  const auto side = [&](int aspect_ratio) {
    return std::max(4, 2 * static_cast<int>(std::ceil(aspect_ratio * time_extent / (2 * xi))));
  };
  const auto gas = [&](int ns) { return free_gas(Extents(ns, ns, ns, time_extent), quark, xi).coefficients; };
  const int small = side(6);
  const int large = std::max(side(8), small + 2);
  GasCoefficients quarks = gas(large);
  quarks.pressure += (quarks.pressure - gas(small).pressure) / (std::pow(1.0 * large / small, 4) - 1);
  constexpr GasCoefficients kContinuum = stefan_boltzmann(1);
  const double pressure =
      free_gluon_pressure(time_extent, action.c1, action.anisotropy) + action.flavours * quarks.pressure;
  return {pressure / (kStefanBoltzmannGluonPressure + action.flavours * kContinuum.pressure), quarks.c2 / kContinuum.c2,
          quarks.c4 / kContinuum.c4};
}

}  // namespace fugacity
