// The sentences on the program, the ensembles and their actions.
#include <fmt/format.h>

#include "host/model/gauge_actions.hpp"
#include "host/output/provenance/sentences.hpp"
#include "host/provenance/commit.hpp"
#include "host/support/installation.hpp"

namespace fugacity {
namespace {

std::string overview_sentence(const std::vector<EnsembleRecipe>& ensembles) {
  std::vector<std::string> lattices;
  ValueRange beta;
  ValueRange configurations;
  for (const EnsembleRecipe& ensemble : ensembles) {
    lattices.push_back(ensemble.couplings.extents.to_string());
    if (ensemble.couplings.beta) beta.add(*ensemble.couplings.beta);
    configurations.add(ensemble.configurations);
  }
  const bool is_single = ensembles.size() == 1;
  return fmt::format("they rest on {} of {} sites{}{}", counted(static_cast<double>(ensembles.size()), "ensemble"),
                     in_words(lattices, "or"), beta.empty() ? "" : " at β = " + range_text(beta),
                     configurations.most == 0
                         ? ""
                         : ", with " + counted(configurations, "configuration") + (is_single ? "" : " each"));
}

std::string gluon_sentence(const EnsembleRecipe& ensemble) {
  if (!ensemble.is_gauge_action_recorded) return "the gauge action is not recorded";
  constexpr std::array kNamedActions{"the Iwasaki action [Iwasaki1983]", "the Wilson plaquette action [Wilson1974]",
                                     "the tree-level Symanzik action [Luscher1985]", "the DBW2 action [Takaishi1996]"};
  static_assert(kNamedActions.size() == kRectangleCoefficients.size());
  const GaugeAction gauge = ensemble.couplings.gauge_action();
  const std::optional<GaugeActionKind> kind = gauge_action_with(gauge.c1);
  std::string text = "the gluons have ";
  text += kind ? kNamedActions.at(static_cast<std::size_t>(*kind))
               : fmt::format("an action of plaquettes and rectangles with c_1 = {}", gauge.c1);
  if (gauge.tadpole != 1) text += " with tadpole improvement [Lepage1993]";
  if (gauge.anisotropy) {
    text += fmt::format(", at the bare anisotropy {}{}", *gauge.anisotropy,
                        gauge.c1 == 0 ? "" : " and without the rectangles that are two links long in time");
  }
  return text;
}

std::string quark_action_phrase(const QuarkAction& quark, const Couplings& couplings) {
  const bool has_clover = quark.csw != 0 || quark.electric_clover() != 0;
  std::string text = fmt::format("the {}{}", quark.anisotropy ? "anisotropic " : "",
                                 has_clover ? "clover-improved Wilson action [Wilson1974, Sheikholeslami1985]"
                                            : "unimproved Wilson action [Wilson1974]");
  if (quark.stout.steps > 0) {
    text += fmt::format(" on links with {} of {}stout smearing at ρ = {} [Morningstar2004]",
                        counted(quark.stout.steps, "step"), quark.stout.is_spatial ? "spatial " : "", quark.stout.rho);
  }
  if (couplings.beta > kIwasakiOneLoop && same_coupling(quark.csw, mean_field_csw(*couplings.beta)))
    text += ", with the mean-field c_SW from the one-loop plaquette [Ejiri2010]";
  return text;
}

std::string sea_sentence(const EnsembleRecipe& ensemble) {
  const QuarkAction sea = ensemble.sea();
  if (sea.kappa == 0) return "there are no sea quarks";
  // The header of another program's field need not say which quarks made it.
  return fmt::format("the {} flavours of sea quarks {} {}", sea.dynamical_strange() > 0 ? "2 + 1" : "two degenerate",
                     ensemble.outside_fields > 0 ? "are taken to have" : "have",
                     quark_action_phrase(sea, ensemble.couplings));
}

std::string valence_sentence(const EnsembleRecipe& ensemble) {
  const Couplings& couplings = ensemble.couplings;
  if (!couplings.sea || couplings.quark.kappa == 0) return "";
  return fmt::format("the valence quarks{} have {}", couplings.sea->kappa > 0 ? " differ from the sea quarks, and" : "",
                     quark_action_phrase(couplings.quark, couplings));
}

}  // namespace

void describe_ensembles(Sentences& sentences) {
  const std::string commit = program_commit();
  sentences.say(fmt::format("these results were obtained with version {}{} of the program fugacity [fugacity]",
                            program_version(), commit == "unknown" ? "" : " (commit " + commit + ')'));
  if (sentences.ensembles().empty()) return;
  sentences.say(overview_sentence(sentences.ensembles()));
  sentences.say_of_each(gluon_sentence);
  sentences.say_of_each(sea_sentence);
  sentences.say_of_each(valence_sentence);
  sentences.say_of_each([](const EnsembleRecipe& ensemble) {
    return ensemble.couplings.quark.is_strange_quenched ? "a strange quark was measured, but is quenched" : "";
  });
  sentences.say_of_each([](const EnsembleRecipe& ensemble) {
    return ensemble.couplings.quark.imaginary_mu != 0 ? "the quark chemical potential is imaginary" : "";
  });
}

}  // namespace fugacity
