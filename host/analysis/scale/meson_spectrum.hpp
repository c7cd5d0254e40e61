// From meson masses at zero temperature to K_c, lines of constant physics and T/T_pc: Section II A of arXiv:0909.2121.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "host/analysis/results.hpp"
#include "host/io/text/csv_table.hpp"
#include "host/model/further_couplings.hpp"

namespace fugacity {

/// The meson masses at one K. The three errors fix the correlation of m_V a with the ratio. Points at different K are
/// independent.
struct SpectrumPoint {
  double kappa = 0;
  Estimate pseudoscalar;
  Estimate vector;
  Estimate ratio;
  Remark remark{};  ///< Why these masses are doubtful.
};

/// Meson masses at zero temperature, by β and then by rising K.
struct Spectrum {
  std::map<double, std::vector<SpectrumPoint>> points;
  std::optional<double> c1;            ///< A table without the columns c1 and csw counts as having the paper's action.
  std::map<double, double> csw;        ///< c_SW by β, where it is not the paper's.
  Diagnostics left_out{};              ///< The ensembles whose mesons are not used, and why.
  std::map<double, double> strange{};  ///< By β: K_s of the sea, or 0.
  FurtherCouplings further{};          ///< They are the same at every β. With an anisotropy the masses are m a_s.

  /// a_s / a_t.
  [[nodiscard]] double spacing_ratio() const { return further.renormalized_anisotropy.value_or(1); }

  [[nodiscard]] bool has_paper_action() const {
    return csw.empty() && further.entries().empty() && (strange.empty() || strange.begin()->second == 0) &&
           c1.value_or(GaugeAction{}.c1) == GaugeAction{}.c1;
  }

  /// Adds points from the columns beta, kappa, and two of mps_a, mv_a and mps_over_mv, or from the report's mesons.csv.
  /// Throws InputError for a repeated point.
  void add(const CsvTable& table);
  /// Adds the ensembles with a known β and with masses along t, at their sea quarks' K. Of several lattices with the
  /// same couplings the largest counts. Throws InputError for different gauge actions, or different c_SW at one β.
  void add(std::span<const EnsembleResult> results);
  void add(std::vector<const EnsembleResult*> ensembles);
};

/// The message for an ensemble or a row that cannot join the others.
inline std::string other_action_fault(const std::string& who) {
  return who +
         " differs from another ensemble in the gauge action, in c_SW, in K_s, in its stout links or in its "
         "anisotropy; one scale needs one action";
}

/// 1/K - 1/K_c, for independent K and K_c.
Estimate bare_quark_mass(const Estimate& kappa, const Estimate& critical);

/// K_c at one β. The remark says why there is none, or why the data cannot support it.
struct CriticalHopping {
  Estimate kappa{kUndefined, std::nullopt};
  double chi2_per_dof = kUndefined;
  Remark remark{};
};
/// Where (m_PS a)² vanishes, as a polynomial of degree 1 or 2 in 1/K. `further` bounds the result.
CriticalHopping critical_hopping(std::span<const SpectrumPoint> points, int degree,
                                 const FurtherCouplings& further = {});

struct LinePoint {
  Estimate kappa{kUndefined, std::nullopt};
  Estimate vector{kUndefined, std::nullopt};  ///< m_V a at that K.
  Remark remark{};
};
/// Where m_PS/m_V has this value, by splines of 1/K and m_V a in (m_PS/m_V)². It never extrapolates.
/// Where the spline swings, a straight line between the two nearest points takes its place.
LinePoint constant_physics(std::span<const SpectrumPoint> points, double ratio);

/// T_pc/m_V = A (1 + B r²) / (1 + C r²) for r = m_PS/m_V.
double pseudocritical_form(double ratio, double a, double b, double c);
/// pseudocritical_form with the paper's A, B and C.
double pseudocritical_over_vector(double ratio);
/// (T/m_V) / (T_pc/m_V). The error includes those of A, B and C, whose correlations the paper does not give.
Estimate t_over_tpc(const SpectrumPoint& point, int time_extent);
/// T/T_pc from m_V a at an exact m_PS/m_V.
Estimate t_over_tpc(const Estimate& vector, double ratio, int time_extent);
/// Why a result of t_over_tpc is doubtful, or nothing.
Remark doubt_about_temperature(const Estimate& temperature, double ratio);

}  // namespace fugacity
