#include "cuda/dirac/quark_matrix.hpp"

#include "cuda/api/message.hpp"
#include "cuda/dirac/field_strength.hpp"

namespace fugacity::FUGACITY_TARGET {

QuarkMatrix::QuarkMatrix(const Lattice& lattice, const QuarkAction& action, std::span<const double> single_kappas)
    : lattice_(lattice),
      action_(action),
      hopping_(lattice.both_parities(kDimensions)),
      packed_hopping_(lattice.both_parities(kDimensions)),
      strength_(lattice.both_parities(kPlanes)),
      clover_(lattice.both_parities()),
      inverse_(lattice.both_parities()),
      packed_inverse_(lattice.both_parities()),
      inverse_units_(lattice.both_parities()),
      field_term_(kHasSweeps ? lattice.both_parities() : Range{1, 1}),
      reducer_(lattice.both_parities()) {
  for (const double kappa : single_kappas) singles_.emplace_back(lattice, kappa);
}

double QuarkMatrix::csw() const {
  const double magnetic = action_.magnetic_clover();
  const double electric = action_.electric_clover();
  return std::abs(magnetic) < std::abs(electric) ? electric : magnetic;
}

ByPlane<double> QuarkMatrix::clover_weights() const {
  if (csw() == 0) return {1, 1};
  return {action_.magnetic_clover() / csw(), action_.electric_clover() / csw()};
}

HopFactors QuarkMatrix::hop_factors() const {
  return {action_.spatial_hop() / largest_hop(),
          1 / largest_hop(),
          {-std::cos(action_.imaginary_mu), -std::sin(action_.imaginary_mu)}};
}

void QuarkMatrix::follow(const Paths& paths, std::uint64_t revision) {
  if (revision_ == revision) return;
  const Range links = lattice_.both_parities(kDimensions);
  for_each_site(links, BuildHoppingLinks{paths, action_.kappa * largest_hop(), hop_factors(), hopping_.view()});
  find_field_strength(lattice_, paths, clover_weights(), strength_.view());
  log_det_clover_ = reducer_.sum(lattice_.both_parities(),
                                 BuildClover{{strength_.view(), clover_coefficient()}, clover(), inverse_.view()})[0];
  const auto require_regular = [this](double log_determinant, double kappa) {
    if (std::isfinite(log_determinant)) return;
    throw ComputationError(message("the clover term at K = ", kappa, ", c_SW = ", action_.csw,
                                   " is singular, or the links are not finite"));
  };
  require_regular(log_det_clover_, action_.kappa);
  for (SingleFlavour& own : singles_) {
    own.log_det_odd_clover = reducer_.sum(
        lattice_.both_parities(), BuildSchurClover{{strength_.view(), csw() * own.kappa}, own.clover.view()})[0];
    require_regular(own.log_det_odd_clover, own.kappa);
  }
  for_each_site(links, PackHoppingLinks<double>{paths, hop_factors(), packed_hopping_.view()});
  for_each_site(lattice_.both_parities(),
                PackClover{clover(), inverse_.view(), field_term(), in_single().clover_inverse});
  revision_ = revision;
  rough_revision_ = 0;
}

// follow_roughly never takes what follow() has packed: a force must be the same function of the links at both ends of a
// trajectory.
void QuarkMatrix::follow_roughly(const PathsOf<float>& paths, std::uint64_t revision) {
  if (rough_revision_ == revision) return;
  const MatrixView<float> strength = plane_scratch<float>();
  find_field_strength(lattice_, paths, clover_weights(), strength);
  for_each_site(
      lattice_.both_parities(),
      BuildRoughClover{{strength, static_cast<float>(clover_coefficient())}, field_term(), in_single().clover_inverse});
  for (const SingleFlavour& own : singles_) {
    for_each_site(lattice_.both_parities(),
                  BuildRoughSchurClover{{strength, static_cast<float>(csw() * own.kappa)}, own.packed_view()});
  }
  for_each_site(lattice_.both_parities(kDimensions),
                PackHoppingLinks<float>{paths, hop_factors(), packed_hopping_.view()});
  rough_revision_ = revision;
  revision_ = 0;
}

}  // namespace fugacity::FUGACITY_TARGET
