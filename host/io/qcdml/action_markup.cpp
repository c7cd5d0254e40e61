#include "host/io/qcdml/action_markup.hpp"

#include "cuda/api/errors.hpp"
#include "host/io/text/xml_text.hpp"
#include "host/model/gauge_actions.hpp"

namespace fugacity {
namespace {

/// An element of the schema, the formula that it stands for, and the lines of its couplings.
struct ActionTerm {
  std::string element;
  std::string formula;
  std::string couplings;
};

std::string boundary_markup(std::string_view in_time) {
  return xml_parent("boundaryCondition", xml_leaf("x", "periodic") + xml_leaf("y", "periodic") +
                                             xml_leaf("z", "periodic") + xml_leaf("t", in_time));
}

std::string anisotropy_markup(double bare) { return xml_leaf("xi0", bare) + xml_leaf("anisoDirection", "T"); }

ActionTerm anisotropic_gluons(const GaugeAction& action) {
  if (action.c1 != 0) {
    throw InputError(
        "QCDml 2.0 has no anisotropic gauge action with rectangles, so it cannot describe this ensemble; "
        "only the configuration file can be written");
  }
  const std::string couplings = anisotropy_markup(action.anisotropy.value_or(1)) + xml_leaf("beta", action.beta);
  if (action.tadpole == 1) return {"anisotropicWilsonGluonAction", "S = beta sum (P_ss / xi0 + xi0 P_st)", couplings};
  return {"anisotropicTpWilsonGluonAction",
          "S = beta sum (P_ss / (xi0 tadpoleSpatial^4) + xi0 P_st / (tadpoleSpatial tadpoleTemporal)^2)",
          couplings + xml_leaf("tadpoleSpatial", action.tadpole) + xml_leaf("tadpoleTemporal", 1)};
}

ActionTerm isotropic_gluons(const GaugeAction& action) {
  const LoopWeights weights = action.weights();
  const std::string plaquette_beta = xml_leaf("beta", action.beta * weights.space_plaquette);
  if (action.c1 == 0) return {"plaquetteGluonAction", "S = beta sum P", plaquette_beta};
  const auto coefficients = [](const char* normalisation, double c0, double c1) {
    return xml_leaf("normalisation", normalisation) + xml_leaf("c0", c0) + xml_leaf("c1", c1) + xml_leaf("c2", 0) +
           xml_leaf("c3", 0);
  };
  // With tadpole factors, c0 + 8 c1 is no longer 1.
  if (action.tadpole != 1) {
    return {"tpLuescherWeiszGluonAction", "S = beta sum (c0 P + c1 R), where beta and c1 include the powers of u0",
            plaquette_beta + coefficients("c0_is_one", 1, weights.space_rectangle / weights.space_plaquette) +
                xml_leaf("u0", action.tadpole)};
  }
  const std::optional<GaugeActionKind> kind = gauge_action_with(action.c1);
  const char* element = "LuescherWeiszGluonAction";
  if (kind == GaugeActionKind::iwasaki) element = "iwasakiRGGluonAction";
  if (kind == GaugeActionKind::symanzik) element = "treelevelSymanzikGluonAction";
  if (kind == GaugeActionKind::dbw2) element = "DBW2GluonAction";
  return {element, "S = beta sum (c0 P + c1 R)",
          xml_leaf("beta", action.beta) + coefficients("cs_sum_to_one", action.c0(), action.c1)};
}

std::string gluon_markup(const GaugeAction& action, const std::string& glossary) {
  const ActionTerm term = action.anisotropy ? anisotropic_gluons(action) : isotropic_gluons(action);
  const std::string field =
      xml_leaf("gaugeGroup", "SU(3)") + xml_leaf("representation", "fundamental") + boundary_markup("periodic");
  return xml_parent(term.element,
                    xml_leaf("annotation", term.formula + "; plaquettes P and rectangles R are 1 - Re tr / 3") +
                        xml_leaf("glossary", glossary) + xml_parent("gluonField", field) + term.couplings);
}

/// A stout step exponentiates ρ times the staples, so the link itself has the weight 0.
std::string smearing_markup(const Stout& stout) {
  if (stout.steps == 0) return "";
  const std::string blocking =
      stout.is_spatial ? xml_parent("anisotropicApeLinkBlocking", xml_leaf("rho0S", 0) + xml_leaf("rho0T", 0) +
                                                                      xml_leaf("rho1SS", stout.rho) +
                                                                      xml_leaf("rho1ST", 0) + xml_leaf("rho1TS", 0))
                       : xml_parent("apeLinkBlocking", xml_leaf("rho0", 0) + xml_leaf("rho1", stout.rho));
  return xml_parent("linkSmearing",
                    blocking + xml_leaf("linkUnitarization", "stout") + xml_leaf("numSmear", stout.steps));
}

ActionTerm quark_term(const QuarkAction& quark) {
  if (const auto& anisotropy = quark.anisotropy) {
    const double mass = (1 / quark.kappa - 1 / quark.free_critical_kappa()) / 2;
    return {"anisotropicCloverQuarkAction",
            "M = 1 - K (H_t + (nu / xi0) H_s + cSWTemporal sum sigma_st F_st + (cSWSpatial / xi0) sum sigma_ss F_ss) "
            "with 1 / (2 K) = mass + 1 + 3 nu / xi0",
            anisotropy_markup(anisotropy->bare) + xml_leaf("nu", anisotropy->speed) + xml_leaf("mass", mass) +
                xml_leaf("cSWSpatial", quark.csw) + xml_leaf("cSWTemporal", anisotropy->csw_time)};
  }
  if (quark.csw == 0) return {"wilsonQuarkAction", "M = 1 - kappa H", xml_leaf("kappa", quark.kappa)};
  return {"cloverQuarkAction", "M = 1 - kappa (H + cSW sum sigma F)",
          xml_leaf("kappa", quark.kappa) + xml_leaf("cSW", quark.csw)};
}

std::string quark_markup(const QuarkAction& quark, const std::string& glossary) {
  const ActionTerm term = quark_term(quark);
  const std::string field = xml_leaf("normalisation", "sqrt2kappa") + boundary_markup("antiperiodic");
  return xml_parent(term.element,
                    xml_leaf("annotation", term.formula + (quark.stout.steps > 0 ? "; all links are smeared" : "")) +
                        xml_leaf("glossary", glossary) + xml_parent("quarkField", field) +
                        xml_leaf("numberOfFlavours", quark.flavours) + smearing_markup(quark.stout) + term.couplings);
}

}  // namespace

std::string qcdml_action(const Couplings& couplings, const std::string& glossary) {
  const QuarkAction& quark = couplings.quark;
  if (quark.imaginary_mu != 0) {
    throw InputError(
        "QCDml 2.0 has no chemical potential, so it cannot describe this ensemble; only the configuration "
        "file can be written");
  }
  std::string terms = xml_parent("gluon", gluon_markup(couplings.gauge_action(), glossary));
  if (quark.kappa > 0) {
    const bool has_strange = quark.dynamical_strange() > 0;
    terms += xml_parent("quark", quark_markup(quark.of(Flavour::light), glossary) +
                                     (has_strange ? quark_markup(quark.of(Flavour::strange), glossary) : ""));
  }
  return xml_parent("action", terms);
}

}  // namespace fugacity
