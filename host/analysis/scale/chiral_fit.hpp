// The transition point in the chiral limit, from β_pc = β_ct + A h^(1/y): Section II B of arXiv:0909.2121.
#pragma once

#include <array>
#include <filesystem>
#include <limits>
#include <set>
#include <string>
#include <vector>

#include <map>
#include "host/analysis/fitted_value.hpp"
#include "host/io/text/csv_table.hpp"
#include "host/support/named.hpp"

namespace fugacity {

/// 1/y = 1/(β δ) of the three-dimensional O(4) model.
inline constexpr double kO4Exponent = 0.537;

/// The quark mass h is 1/K_t - 1/K_c, (m_PS a)², or m_AWI a.
enum class QuarkMass { kappa, mps2, awi };
constexpr auto vocabulary(QuarkMass /*any*/) { return Vocabulary<3>{"quark mass", {"kappa", "mps2", "awi"}}; }
inline constexpr auto kQuarkMasses = vocabulary(QuarkMass{}).names;

/// The columns of a table from which the QuarkMass of this name follows.
std::vector<std::string> mass_columns(std::string_view name);

struct TransitionPoint {
  double beta = 0;
  Estimate h;
};

struct TransitionSelection {
  int time_extent = 4;
  Named<QuarkMass> mass = QuarkMass::kappa;
  std::pair<double, double> beta_range{0, std::numeric_limits<double>::infinity()};
};

/// The values of nt in a table of transition points.
std::set<int> time_extents_of(const CsvTable& table);

/// Reads the transition points from the columns nt, beta, and kt and kc, mps_a or mq_awi_a. Rows without that mass are
/// left out, with a warning. Throws InputError for a mass that is not positive or has no error.
std::vector<TransitionPoint> transition_points(const CsvTable& table, const TransitionSelection& selection);

struct ChiralFit {
  Estimate beta_ct;
  Estimate amplitude;
  double chi2_per_dof = kUndefined;
  Remark remark{};  ///< Why the data cannot support it.
};

/// Regresses h^exponent on β, since β is exact and h is not. Throws InputError unless it rises over two or more β.
ChiralFit chiral_fit(const std::vector<TransitionPoint>& points, double exponent);

struct CriticalTemperature {
  Estimate mev{kUndefined, std::nullopt};
  Estimate times_r0{kUndefined, std::nullopt};
  Remark remark{};  ///< Why the table of the scale cannot support it.
};

/// The mass m_V that sets the lattice spacing in MeV⁻¹.
inline constexpr double kRhoMassInMev = 770;

/// 1 / (N_t a(β_ct)), by a spline through spacings at several β. `source` names them in messages.
/// Throws InputError if β_ct lies outside them.
FittedValue temperature_at(const std::map<double, Estimate>& spacings, const Estimate& beta_ct, int time_extent,
                           std::string_view source);

/// T_c = 1 / (N_t a(β_ct)). The table has beta, and mv_a or r0_over_a in the chiral limit; m_V is 770 MeV.
/// The spacing is interpolated by a spline. Throws InputError if β_ct lies outside the table.
CriticalTemperature critical_temperature(const CsvTable& scale, const Estimate& beta_ct, int time_extent);
/// critical_temperature at the fit's β_ct, with the fit's remark.
CriticalTemperature temperature_of_fit(const CsvTable& scale, const ChiralFit& fit, int time_extent);

struct ChiralLimit {
  std::vector<TransitionPoint> points;
  ChiralFit o4;
  ChiralFit linear;
  CriticalTemperature tc;  ///< T_c by the O(4) fit, if there is a table of the scale.
};

/// The O(4) fit and the linear one, without T_c. `remark` is about the points.
ChiralLimit fits_through(const std::vector<TransitionPoint>& points, const Remark& remark);
ChiralLimit chiral_limit(const CsvTable& table, const TransitionSelection& selection,
                         const std::optional<std::filesystem::path>& scale);

}  // namespace fugacity
