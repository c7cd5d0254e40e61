#include "host/hmc/integrator.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace fugacity {
namespace {

std::vector<std::vector<int>> terms_by_scale(const std::vector<int>& scales, int terms) {
  std::vector<std::vector<int>> all;
  for (int term = 0; term < terms; ++term) {
    const std::size_t scale = scales.empty() ? term : scales.at(term);
    all.resize(std::max(all.size(), scale + 1));
    all[scale].push_back(term);
  }
  return all;
}

/// Kicks with no move of the links between them are added up, so that each force is computed once.
class NestedMotion {
 public:
  NestedMotion(const Integrator& integrator, Dynamics& dynamics)
      : integrator_(integrator),
        dynamics_(dynamics),
        terms_(terms_by_scale(integrator.scales, dynamics.quark_terms())),
        gauge_level_(static_cast<int>(terms_.size())),
        owed_(gauge_level_ + 1) {}

  void advance(int level, double length, int steps) {
    const SplittingScheme& scheme = level > 0 && level == gauge_level_ ? integrator_.gauge : integrator_.outer;
    const double step = length / steps;
    for (int n = 0; n < steps; ++n) {
      for (std::size_t stage = 0; stage < scheme.drifts.size(); ++stage) {
        if (scheme.displacements.empty() || scheme.displacements[stage] == 0) {
          owed_[level] += scheme.kicks[stage] * step;
        } else {
          dynamics_.kick_with_gradient(scheme.kicks[stage] * step, scheme.displacements[stage] * step * step,
                                       [&](double size) { kick(level, size); });
        }
        drift(level, scheme.drifts[stage] * step);
      }
      owed_[level] += scheme.kicks.back() * step;
    }
  }

  void apply_kicks() {
    dynamics_.kick_together([this] {
      for (int level = 0; level <= gauge_level_; ++level) {
        if (owed_[level] != 0) kick(level, std::exchange(owed_[level], 0));
      }
    });
  }

 private:
  void kick(int level, double step) {
    if (level == gauge_level_) {
      dynamics_.kick_by_rough_gauge_force(step, integrator_.force_solver.tolerance);
    } else {
      dynamics_.kick_by_quark_forces(terms_[level], step, integrator_.force_solver);
    }
  }

  void drift(int level, double length) {
    if (level < gauge_level_) {
      advance(level + 1, length, level + 1 == gauge_level_ ? integrator_.gauge_steps : 1);
    } else {
      apply_kicks();
      dynamics_.move_links(length);
    }
  }

  const Integrator& integrator_;
  Dynamics& dynamics_;
  std::vector<std::vector<int>> terms_;
  int gauge_level_;
  std::vector<double> owed_;
};

std::map<Splitting, SplittingScheme> with_names(std::map<Splitting, SplittingScheme> schemes) {
  for (auto& [splitting, scheme] : schemes) scheme.name = name_of(splitting);
  return schemes;
}

}  // namespace

const SplittingScheme& splitting_scheme(Splitting splitting) {
  // The schemes of least error norm of Omelyan, Mryglod and Folk, Comput. Phys. Commun. 151 (2003) 272.
  constexpr double kLambda = 0.1931833275037836;

  constexpr double kKick1 = 0.08398315262876693;
  constexpr double kKick2 = 0.6822365335719091;
  constexpr double kKick3 = 0.5 - kKick1 - kKick2;
  constexpr double kDrift1 = 0.2539785108410595;
  constexpr double kDrift2 = -0.03230286765269967;
  static const std::map<Splitting, SplittingScheme> schemes = with_names({
      {Splitting::leapfrog, {2, {0.5, 0.5}, {1}}},
      {Splitting::omf2, {2, {kLambda, 1 - 2 * kLambda, kLambda}, {0.5, 0.5}}},
      // Chin, Phys. Lett. A 226 (1997) 344, with the displacement of Yin and Mawhinney, arXiv:1111.5059.
      {Splitting::force_gradient, {4, {1.0 / 6, 2.0 / 3, 1.0 / 6}, {0.5, 0.5}, {0, 1.0 / 24, 0}}},
      {Splitting::omf4,
       {4,
        {kKick1, kKick2, kKick3, kKick3, kKick2, kKick1},
        {kDrift1, kDrift2, 1 - 2 * (kDrift1 + kDrift2), kDrift2, kDrift1}}},
  });
  return schemes.at(splitting);
}

void Integrator::integrate(Dynamics& dynamics, double length, int steps) const {
  NestedMotion motion(*this, dynamics);
  motion.advance(0, length, steps);
  motion.apply_kicks();
}

}  // namespace fugacity
