// The tables of an ensemble's derivatives of ln det M and of ln Z.
#include "host/output/presenters.hpp"

namespace fugacity {

void present_pressure(const EnsembleResult& result, Presentation& presentation) {
  const PressureSlopes& slopes = result.slopes;
  const QuarkAction& quark = result.parameters.quark;
  const Estimate undefined{kUndefined, std::nullopt};
  Records determinants;
  if (slopes.determinants.light) {
    Record& row = determinants.emplace_back();
    for (const Flavour flavour : {Flavour::light, Flavour::strange}) {
      const MeanDeterminantSlopes own =
          slopes.determinants[flavour].value_or(MeanDeterminantSlopes{undefined, undefined});
      row.push_back({std::string("d_ln_det_d_kappa") + suffix_of(flavour), own.by_kappa});
      row.push_back({std::string("d_ln_det_d_csw") + suffix_of(flavour), own.by_csw});
    }
  }
  presentation.add_table("determinant_slopes", "Derivatives of ln det M for one flavour", determinants,
                         {as_object("/pressure")});
  Records of_ln_z;
  if (slopes.exist()) {
    of_ln_z = {{{"d_ln_z_d_beta", slopes.by(path_beta)},
                {"d_ln_z_d_kappa", quark.kappa > 0 ? slopes.by(path_kappa) : undefined},
                {"d_ln_z_d_kappa_strange", quark.dynamical_strange() > 0 ? slopes.by(path_kappa_strange) : undefined},
                {"d_ln_z_d_csw", quark.kappa > 0 ? slopes.by(path_csw) : undefined},
                {"trajectories", slopes.trajectories}}};
  }
  presentation.add_table("ln_z_slopes", "Derivatives of ln Z per site", of_ln_z, {as_object("/pressure")});
}

}  // namespace fugacity
