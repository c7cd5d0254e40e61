// What is known of an ensemble from its couplings: its temperature, and the paper's results if it is one of theirs.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/analysis/ensembles/ensemble.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

/// A point on a line of constant physics.
struct TabulatedPoint {
  std::string line;
  double beta = 0;
  std::optional<double> kappa;     ///< Empty matches any K.
  std::optional<int> time_extent;  ///< Empty matches any N_t.
  Estimate t_over_tpc;
  std::map<std::string, Estimate> published;  ///< The paper's results, by Coefficient::name or by published_name.
  std::optional<double> kappa_strange{};      ///< K_s of the sea quarks. Empty matches any.
  std::optional<FurtherCouplings> further{};  ///< Empty matches any action.
};

inline std::string published_name(std::string_view quantity, std::string_view channel) {
  return std::string(quantity).append(" ").append(channel);
}

class CouplingsTable {
 public:
  /// An empty table.
  CouplingsTable() = default;
  /// The paper's 25 ensembles, which match only with its gauge action and its c_SW.
  static CouplingsTable of_paper();
  /// A table with the columns beta and t_over_tpc, and optionally kappa, kappa_strange, quenched_strange, nt and line.
  static CouplingsTable read(const std::filesystem::path& file);

  [[nodiscard]] bool empty() const { return points_.empty(); }
  /// The row that matches these couplings, if any. Throws InputError if several rows match.
  [[nodiscard]] std::optional<TabulatedPoint> find(const Couplings& parameters) const;

  /// T/T_pc at β + shift, by a cubic spline through the line of `point`. The errors of the shift and of the point's
  /// temperature add in quadrature. Undefined if the line has no other point, or two at one β.
  [[nodiscard]] Estimate shifted_temperature(const TabulatedPoint& point, const Estimate& beta_shift) const;
  /// Why the table cannot support shifted_temperature, or nothing.
  [[nodiscard]] Remark doubt_about_shift(const TabulatedPoint& point, const Estimate& beta_shift) const;

 private:
  struct Line {
    std::vector<double> betas;
    std::vector<double> temperatures;
    bool branches = false;  ///< Whether the line has several K at one β.
  };
  void index_points();
  /// The point's line of constant physics. Null unless a spline can go through it.
  [[nodiscard]] const Line* line_through(const TabulatedPoint& point) const;

  std::vector<TabulatedPoint> points_;                                ///< By rising β.
  std::map<std::pair<std::string, std::optional<int>>, Line> lines_;  ///< By name and N_t.
  bool needs_paper_action_ = false;
};

}  // namespace fugacity
