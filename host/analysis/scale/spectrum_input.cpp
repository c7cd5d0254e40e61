// Fills a Spectrum from tables and from analysed ensembles.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "host/analysis/ensembles/tabulated_action.hpp"
#include "host/analysis/scale/meson_spectrum.hpp"
#include "host/model/gauge_actions.hpp"
#include "host/statistics/propagation.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

constexpr std::array<const char*, 3> kMassColumns{"mps_a", "mv_a", "mps_over_mv"};

/// What a table gives for one β and K, in the order of kMassColumns.
struct TabulatedMasses {
  std::size_t row = 0;
  std::array<std::optional<Estimate>, 3> masses{};
  Remark remark{};
};

Estimate combined(const Estimate& a, const Estimate& b, double exponent_of_b) {
  return propagate(std::array{a, b},
                   [&](std::span<const double> x) { return std::vector{x[0] * std::pow(x[1], exponent_of_b)}; })[0];
}

/// Two of the masses give the third. Empty if there are fewer.
std::optional<SpectrumPoint> completed(const TabulatedMasses& given, double kappa, const CsvTable& table) {
  const auto& [pseudoscalar, vector, ratio] = given.masses;
  SpectrumPoint point{kappa, {}, {}, {}, given.remark};
  if (pseudoscalar && vector) {
    point.pseudoscalar = *pseudoscalar;
    point.vector = *vector;
    const Estimate quotient = combined(*pseudoscalar, *vector, -1);
    point.ratio = ratio.value_or(quotient);
    const double allowed = 3 * std::hypot(quotient.error.value_or(0), point.ratio.error.value_or(0)) + 0.01;
    if (std::abs(point.ratio.value - quotient.value) > allowed) {
      table.question(given.row, "mps_over_mv is not mps_a / mv_a");
      point.remark =
          joined_remarks({point.remark, {Code::unphysical, "the table's mps_over_mv is not its mps_a / mv_a"}});
    }
  } else if (ratio && (pseudoscalar || vector)) {
    point.ratio = *ratio;
    point.pseudoscalar = pseudoscalar ? *pseudoscalar : combined(vector.value_or(Estimate{}), *ratio, 1);
    point.vector = vector ? *vector : combined(point.pseudoscalar, *ratio, -1);
  } else {
    return std::nullopt;
  }
  if (point.ratio.value >= 1) {
    table.refuse(given.row,
                 fmt::format("m_PS must be below m_V, but their ratio is {:.4g}; it is a fraction, not percent",
                             point.ratio.value));
  }
  return point;
}

/// The report's mesons.csv has one row for each mass.
bool has_a_row_per_mass(const CsvTable& table) {
  return table.has_column("quantity") && table.has_column("value") && !table.has_column("mps_a");
}

/// The mark that our own tables put on a row from short chains.
int shortfall_in(const CsvTable& table, std::size_t row) {
  constexpr double kLargest = 1e9;
  return table.has(row, "shortfall") ? static_cast<int>(std::clamp(table.number(row, "shortfall"), 0.0, kLargest)) : 0;
}

void review_mass_columns(const CsvTable& table) {
  if (has_a_row_per_mass(table)) return table.review_columns({"beta", "kappa"}, {"value"});
  table.review_columns({"beta", "kappa"}, {kMassColumns.begin(), kMassColumns.end()});
  if (std::ranges::count_if(kMassColumns, [&](const char* column) { return table.has_column(column); }) < 2) {
    table.require("mps_a");
    table.require("mv_a");
  }
  table.question_lattice_mass("mps_a");
  table.question_lattice_mass("mv_a");
  table.question_kappa("kappa");
}

/// The masses of a table, by β and K.
std::map<std::pair<double, double>, TabulatedMasses> tabulated_masses(const CsvTable& table) {
  const bool is_long = has_a_row_per_mass(table);
  const bool is_ours = table.has_column("t_over_tpc");  // Each table of the report with masses has it.
  std::map<std::pair<double, double>, TabulatedMasses> all;
  std::vector<std::size_t> without_masses;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto has_mass = [&](const char* column) { return table.has(row, column); };
    if (is_long ? !has_mass("value") || (table.has(row, "axis") && table.text(row, "axis") != "t")
                : std::ranges::count_if(kMassColumns, has_mass) < 2) {
      without_masses.push_back(row);
      continue;
    }
    const std::pair couplings{table.positive_number(row, "beta"), table.positive_number(row, "kappa")};
    TabulatedMasses& given = all.try_emplace(couplings, TabulatedMasses{row}).first->second;
    for (std::size_t i = 0; i < kMassColumns.size(); ++i) {
      if (is_long ? table.text(row, "quantity") != kMassColumns[i] : !has_mass(kMassColumns[i])) continue;
      if (given.masses[i]) table.refuse(row, "this beta and kappa occur twice");
      Estimate& mass = given.masses[i].emplace(table.positive_estimate(row, is_long ? "value" : kMassColumns[i]));
      mass.shortfall = shortfall_in(table, row);
      if (mass.error == 0.0)
        table.question(row, fmt::format("{} has the error 0, and counts as exact", kMassColumns[i]));
      if (is_ours && table.has(row, "remark"))
        given.remark = joined_remarks({given.remark, Remark(table.text(row, "remark"))});
    }
  }
  if (all.empty()) table.refuse(0, "no row has two of mps_a, mv_a and mps_over_mv along t");
  table.leave_out(without_masses, is_long ? "mass along t" : "pair among mps_a, mv_a and mps_over_mv");
  return all;
}

/// Throws InputError if the spectrum has another action already. `who` names the ensemble.
void adopt_action(Spectrum& spectrum, double beta, double csw, double c1, double strange, const std::string& who) {
  const bool has_other_strange =
      !same_coupling(spectrum.strange.try_emplace(beta, strange).first->second, strange) ||
      std::ranges::any_of(spectrum.strange, [&](const auto& other) { return (other.second > 0) != (strange > 0); });
  const double known_csw = spectrum.csw.contains(beta) ? spectrum.csw.at(beta) : mean_field_csw(beta);
  const bool has_known_csw = std::abs(csw - known_csw) < kRoundedClover;
  if (has_other_strange || spectrum.c1.value_or(c1) != c1 || (spectrum.points.contains(beta) && !has_known_csw)) {
    throw InputError(other_action_fault(who));
  }
  spectrum.c1 = c1;
  if (!has_known_csw) spectrum.csw[beta] = csw;
}

/// The same for the further couplings, which no two points may differ in.
void adopt_further(Spectrum& spectrum, const FurtherCouplings& further, const std::string& who) {
  if (!spectrum.points.empty() && !same_further_couplings(spectrum.further, further))
    throw InputError(other_action_fault(who));
  spectrum.further = further;
}

void sort_by_kappa(Spectrum& spectrum) {
  for (auto& [beta, points] : spectrum.points) std::ranges::sort(points, {}, &SpectrumPoint::kappa);
}

std::set<std::pair<double, double>> couplings_of(const Spectrum& spectrum) {
  std::set<std::pair<double, double>> couplings;
  for (const auto& [beta, points] : spectrum.points) {
    for (const SpectrumPoint& point : points) couplings.emplace(beta, point.kappa);
  }
  return couplings;
}

}  // namespace

void Spectrum::add(const CsvTable& table) {
  review_mass_columns(table);
  const auto known = couplings_of(*this);
  std::vector<std::size_t> incomplete;
  for (const auto& [couplings, given] : tabulated_masses(table)) {
    if (known.contains(couplings)) table.refuse(given.row, "this beta and kappa occur twice");
    if (auto point = completed(given, couplings.second, table)) {
      const std::string who = fmt::format("the row with beta {} and K {}", couplings.first, couplings.second);
      const FurtherCouplings own = further_couplings_in(table, given.row);
      if (own.anisotropy && !own.renormalized_anisotropy)
        table.refuse(given.row, "an anisotropy needs a column renormalized_anisotropy");
      adopt_further(*this, own, who);
      if (table.has(given.row, "csw") && table.has(given.row, "c1")) {
        const auto cell = [&, row = given.row](const char* column) {
          return table.has(row, column) ? table.number(row, column) : 0;
        };
        adopt_action(*this, couplings.first, cell("csw"), cell("c1"),
                     cell("quenched_strange") == 0 ? cell("kappa_strange") : 0, who);
      }
      points[couplings.first].push_back(std::move(*point));
    } else {
      incomplete.push_back(given.row);
    }
  }
  table.leave_out(incomplete, "second mass at these couplings");
  sort_by_kappa(*this);
}

void Spectrum::add(std::span<const EnsembleResult> results) {
  add(transformed(results, [](const EnsembleResult& result) { return &result; }));
}

void Spectrum::add(std::vector<const EnsembleResult*> ensembles) {
  std::ranges::stable_sort(ensembles, std::greater{},
                           [](const EnsembleResult* e) { return e->parameters.extents.volume(); });
  auto known = couplings_of(*this);
  for (const EnsembleResult* const e : ensembles) {
    const Couplings& parameters = e->parameters;
    if (!e->mesons || e->is_supplement) continue;
    const MesonMasses& mesons = *e->mesons;
    const char* const obstacle = !parameters.beta                     ? "its beta is unknown"
                                 : parameters.sea                     ? "its mesons are not those of its sea quarks"
                                 : parameters.quark.imaginary_mu != 0 ? "it has an imaginary mu"
                                 : mesons.axis != kTime               ? "its mesons run along z"
                                 : !(mesons.ratio.estimate.value < 1) ? "it has no m_PS/m_V below 1"
                                                                      : nullptr;
    const auto leave_out = [&](const char* reason) {
      left_out.add({Code::left_out_of_scale, parameters.to_string(), reason});
    };
    if (obstacle != nullptr) {
      leave_out(obstacle);
      continue;
    }
    const double beta = parameters.beta.value_or(0);
    adopt_further(*this, parameters.further(), parameters.to_string());
    adopt_action(*this, beta, parameters.quark.csw, parameters.c1, parameters.quark.dynamical_strange(),
                 parameters.to_string());
    if (!known.emplace(beta, parameters.quark.kappa).second) {
      leave_out("a lattice at least as large has the same couplings");
      continue;
    }
    Remark remark = joined_remarks({mesons.pseudoscalar.remark, mesons.vector.remark, mesons.ratio.remark});
    for (const Diagnostic& note : e->notes.all()) {
      if (note.severity() == Severity::doubt && note.taints_topic(Topic::mesons)) remark.add(note);
    }
    points[beta].push_back(
        {parameters.quark.kappa, mesons.pseudoscalar.estimate, mesons.vector.estimate, mesons.ratio.estimate, remark});
  }
  sort_by_kappa(*this);
}

}  // namespace fugacity
