// With Q = γ5 D, or its even-odd preconditioned form for the actions *_EO* and ACF_RAT*, the actions give these
// weights:
//
//   ACF_TM1, ACF_TM1_EO    det(Q² + μ_0²)
//   ACF_TM2, ACF_TM2_EO    det(Q² + μ_0²) / det(Q² + μ_1²)
//   ACF_RAT                some factors of a rational function, all of which together approximate det |Q|
//
// Each flavour also needs det D_oo, the "small determinant". ACF_RAT_SDET adds it once, and ACF_TM1_EO_SDET twice, and
// ACF_TM1 has it twice from the start.
#include "host/io/openqcd/sea_quarks.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace fugacity {
namespace {

/// The factors of the weight that have one hopping parameter.
struct DeterminantFactors {
  /// The power of det(Q² + μ²), by |μ| and by whether Q is preconditioned. At μ = 0 the two differ only in det D_oo.
  std::map<std::pair<double, bool>, int> doublets;
  /// For each rational function, how often each of its factors occurs.
  std::map<int, std::vector<int>> rational_factors;
  int small_determinants = 0;
};

/// The section that lists the actions, or null for the pure gauge programs ym1 and ym2.
const OpenQcdSection* find_action_list(const OpenQcdParameters& input) {
  const OpenQcdSection* found = nullptr;
  for (const char* const title : {"HMC parameters", "SMD parameters"}) {
    if (!input.has(title) || !input.section(title).has("actions")) continue;
    if (found != nullptr)
      input.reject("both [HMC parameters] and [SMD parameters] list actions; delete the one that was not used");
    found = &input.section(title);
  }
  if (found == nullptr && !input.has("MD integrator"))
    input.reject("it lists no actions in [HMC parameters] or [SMD parameters], nor is it the input of ym1 or ym2");
  return found;
}

/// The value on the line `list` to which an index of an action points.
double listed_value(const OpenQcdSection& action, const std::string& tag, std::size_t which,
                    const OpenQcdSection& section, const std::string& list) {
  const int index = action.integer(tag, which);
  if (index < 0 || static_cast<std::size_t>(index) >= section.count(list))
    action.reject(tag, fmt::format("the line for {} has no value with this index", list));
  return section.real(list, index);
}

void add_rational_factors(const OpenQcdParameters& input, const OpenQcdSection& action, DeterminantFactors& factors) {
  constexpr int kHighestDegree = 1000;
  const int index = action.integer("irat");
  const OpenQcdSection& function = input.section(fmt::format("Rational {}", index));
  const int degree = function.integer("degree");
  if (degree < 1 || degree > kHighestDegree) function.reject("degree", "this is no possible degree");
  const int first = action.integer("irat", 1);
  const int last = action.integer("irat", 2);
  if (first < 0 || last < first || last >= degree)
    action.reject("irat", fmt::format("the rational function has only the factors 0 to {}", degree - 1));
  std::vector<int>& counts = factors.rational_factors.try_emplace(index, degree).first->second;
  for (int factor = first; factor <= last; ++factor) ++counts[factor];
}

std::map<double, DeterminantFactors> factors_by_kappa(const OpenQcdParameters& input, const OpenQcdSection& run) {
  std::map<double, DeterminantFactors> by_kappa;
  int gauge_actions = 0;
  for (std::size_t i = 0; i < run.count("actions"); ++i) {
    const OpenQcdSection& action = input.section(fmt::format("Action {}", run.integer("actions", i)));
    const std::string& kind = action.word("action");
    const bool is_rational = kind == "ACF_RAT" || kind == "ACF_RAT_SDET";
    const bool is_ratio = kind == "ACF_TM2" || kind == "ACF_TM2_EO";
    if (kind == "ACG") {
      ++gauge_actions;
      continue;
    }
    if (!is_rational && !is_ratio && kind != "ACF_TM1" && kind != "ACF_TM1_EO" && kind != "ACF_TM1_EO_SDET")
      action.reject("action", "this is no action of openQCD 1.4 to 2.4, so its determinant is not known");
    const double kappa = listed_value(action, "im0", 0, input.section("Lattice parameters"), "kappa");
    if (kappa <= 0) action.reject("im0", "the kappa with this index is not positive");
    DeterminantFactors& factors = by_kappa[kappa];
    const auto add_doublet = [&](std::size_t which, int power) {
      const double mu = std::abs(listed_value(action, "imu", which, run, "mu"));
      factors.doublets[{mu, mu == 0 || kind.find("_EO") != std::string::npos}] += power;
    };
    if (is_rational) add_rational_factors(input, action, factors);
    if (!is_rational) add_doublet(0, 1);
    if (is_ratio) add_doublet(1, -1);
    if (kind == "ACF_TM1" || kind.ends_with("_SDET")) factors.small_determinants += is_rational ? 1 : 2;
  }
  if (gauge_actions != 1) run.reject("actions", fmt::format("the gauge action ACG occurs {} times", gauge_actions));
  for (auto& [kappa, factors] : by_kappa)
    std::erase_if(factors.doublets, [](const auto& entry) { return entry.second == 0; });
  return by_kappa;
}

/// Whether the doublets are det(Q² + μ²) or det(Q² + μ²)² / det(Q² + 2μ²), the regulators of Lüscher and Palombi.
bool is_one_regulated_doublet(const std::map<std::pair<double, bool>, int>& doublets) {
  const auto& [lowest, power] = *doublets.begin();
  const auto& [highest, last_power] = *doublets.rbegin();
  // Input files give √2 μ to a few digits only.
  return (doublets.size() == 1 && power == 1) ||
         (doublets.size() == 2 && power == 2 && last_power == -1 && lowest.second == highest.second &&
          std::abs(highest.first - std::numbers::sqrt2 * lowest.first) < 0.02 * lowest.first);
}

/// The number of flavours that the factors describe. Notes in `sea` what they leave to reweighting.
int count_flavours(const OpenQcdParameters& input, double kappa, const DeterminantFactors& factors, OpenQcdSea& sea) {
  int flavours = 0;
  std::vector<std::string> powers;
  for (const auto& [mass, power] : factors.doublets) {
    flavours += 2 * power;
    powers.push_back(fmt::format("mu {}{} to the power {}", mass.first, mass.second ? "" : " (not even-odd)", power));
  }
  if (!factors.doublets.empty() && factors.doublets.rbegin()->first.first > 0) {
    if (!is_one_regulated_doublet(factors.doublets)) {
      input.reject(fmt::format("the twisted masses of kappa {} neither cancel nor form a regulator; they leave {}",
                               kappa, fmt::join(powers, ", ")));
    }
    sea.regulator = factors.doublets.begin()->first.first;
  }
  for (const auto& [index, counts] : factors.rational_factors) {
    if (std::ranges::min(counts) != std::ranges::max(counts)) {
      input.reject(
          fmt::format("the actions of kappa {} do not use each factor of [Rational {}] equally often, so "
                      "they make no whole flavour",
                      kappa, index));
    }
    flavours += counts.front();
    sea.has_rational_function = true;
  }
  // det D_oo is a constant without a clover term, and with the exponential one.
  const OpenQcdSection& lattice = input.section("Lattice parameters");
  const bool is_constant = lattice.real("csw") == 0 || (lattice.has("isw") && lattice.integer("isw") != 0);
  if (factors.small_determinants != flavours && !is_constant) {
    input.reject(fmt::format("the actions of kappa {} make {} flavour(s), but have the small determinant (SDET) of {}",
                             kappa, flavours, factors.small_determinants));
  }
  return flavours;
}

}  // namespace

OpenQcdSea find_sea_quarks(const OpenQcdParameters& input) {
  OpenQcdSea sea;
  const OpenQcdSection* const run = find_action_list(input);
  if (run == nullptr) return sea;
  std::vector<std::pair<int, double>> flavours;  // Their number and their kappa.
  for (const auto& [kappa, factors] : factors_by_kappa(input, *run)) {
    if (const int count = count_flavours(input, kappa, factors, sea); count != 0) flavours.emplace_back(count, kappa);
  }
  if (flavours.empty()) return sea;
  std::ranges::sort(flavours, std::greater());
  // At the symmetric point the strange quark has the K of the light ones.
  if (flavours.size() == 1 && flavours.front().first == 3)
    flavours = {{2, flavours.front().second}, {1, flavours.front().second}};
  if (flavours.front().first != 2 || flavours.size() > 2 || (flavours.size() == 2 && flavours.back().first != 1)) {
    std::vector<std::string> content;
    content.reserve(flavours.size());
    for (const auto& [count, kappa] : flavours) content.push_back(fmt::format("{} with kappa {}", count, kappa));
    run->reject("actions", fmt::format("these make the flavours: {}. This program has only two or 2+1 flavours",
                                       fmt::join(content, ", ")));
  }
  sea.kappa = flavours.front().second;
  if (flavours.size() == 2) sea.kappa_strange = flavours.back().second;
  return sea;
}

}  // namespace fugacity
