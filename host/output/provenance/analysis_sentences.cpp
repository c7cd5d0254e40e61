// The sentences on the analysis, its errors, and the data that it takes from others.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "host/output/provenance/sentences.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// Says a sentence that depends on the options of each ensemble's analysis.
void say_of_choices(Sentences& sentences, Method method,
                    const std::function<std::string(const AnalysisChoices&)>& sentence_of) {
  sentences.say_of_each([&](const EnsembleRecipe& ensemble) {
    return ensemble.analysis && ensemble.methods.contains(method) ? sentence_of(*ensemble.analysis) : "";
  });
}

void describe_taylor_expansion(Sentences& sentences) {
  sentences.say_of_each([](const EnsembleRecipe& ensemble) {
    if (!ensemble.analysis || !ensemble.methods.contains(Method::taylor_expansion)) return std::string();
    const auto is_noisy = [](const auto& used) {
      return used.first.observable == Method::traces && used.first.dilution != "exact";
    };
    return fmt::format("the pressure was expanded in μ_q/T to order {} [Allton2002, Ejiri2010]{}",
                       ensemble.analysis->order,
                       std::ranges::any_of(ensemble.noise, is_noisy)
                           ? ", with unbiased products of the D_n from distinct noise vectors"
                           : "");
  });
  say_of_choices(sentences, Method::windows, [](const AnalysisChoices& choices) {
    return "the cumulants of the D_n kept only the products of densities that fit into a spatial cube" +
           (choices.window == "auto" ? ", whose side was chosen for each term from the data; the tail beyond it was "
                                       "estimated, and its uncertainty is part of the error"
                                     : " of side " + choices.window + ", without a correction for the tail beyond it");
  });
  sentences.say_of(Method::control_variates,
                   "the Polyakov loops of all trajectories served as control variates for the Taylor coefficients");
  sentences.say_of(Method::resummation,
                   "at finite μ_q, the measured D_n were also resummed to all orders within such cubes");
  sentences.say_of(Method::gaussian_method,
                   "finite μ_q was also reached by reweighting, with a Gaussian approximation for the phase of the "
                   "determinant [Ejiri2010]");
}

void describe_fits(Sentences& sentences) {
  sentences.say_of(Method::screening_fits,
                   "screening masses come from fits of a screened Coulomb form to the free energies of static quarks "
                   "in each colour channel [Ejiri2010]");
  sentences.say_of(Method::meson_fits, "meson masses come from fits of a single cosh");
  sentences.say_of(Method::sommer_scale,
                   "the scale r_0 [Sommer1994] comes from a fit of the Cornell form to the static potential");
  sentences.say_of_each([](const EnsembleRecipe& ensemble) {
    const std::string scales = in_words({ensemble.methods.contains(Method::flow_scale_t0) ? "t_0 [Luscher2010]" : "",
                                         ensemble.methods.contains(Method::flow_scale_w0) ? "w_0 [Borsanyi2012]" : ""});
    return scales.empty() ? "" : "the energy density of the flow gave " + scales;
  });
}

void describe_errors(Sentences& sentences) {
  sentences.say_of(Method::gamma_method,
                   "the statistical error of a result is at least the larger of those from a binned jackknife and "
                   "from Wolff's Γ method [Wolff2004], with bins that follow the autocorrelation time");
  say_of_choices(sentences, Method::fixed_bins, [](const AnalysisChoices& choices) {
    return "statistical errors come from a jackknife with bins of " + counted(choices.bin_size, "configuration");
  });
  sentences.say_of(Method::bias_correction,
                   "the jackknife's estimate of the bias was subtracted from the means and cumulants");
}

std::string integral_sentence(const Provenance& provenance) {
  const std::map<std::string, std::string> sources{{"table", "a table"}, {"t0", "t_0"}, {"w0", "w_0"},
                                                   {"r0", "r_0"},        {"mv", "m_V"}, {"tpc", "a fit of T_pc/m_V"}};
  const std::string scales =
      in_words(transformed(provenance.line_scales, [&](const std::string& name) { return sources.at(name); }), "or");
  const ValueRange& start = provenance.start_pressure;
  return fmt::format(
      "the equation of state follows from the differences between hot and cold ensembles by the integral method, as in "
      "Ref. [Boyd1996], starting from p/T⁴ = {:.3g}{}{}; its statistical errors come from a Gaussian bootstrap, and "
      "its "
      "systematic ones from varying the interpolation, the start of the integral and the beta function",
      start.least, start.most > start.least ? fmt::format(" to {:.3g}", start.most) : "",
      scales.empty() ? "" : " and with temperatures from " + scales);
}

void describe_joint_results(Sentences& sentences) {
  for (const auto& [method, sentence] : std::initializer_list<std::pair<Method, std::string>>{
           {Method::imaginary_mu_fits,
            "the quark number density at imaginary chemical potential was fitted and continued to real values "
            "[deForcrand2002, DElia2003], in an average over fit forms with Akaike's weights"},
           {Method::t_prime_expansion, "it was also described by a shift of the temperature with μ_q [Borsanyi2021]"},
           {Method::transition_peaks, "the transition was sought at the peak of the Polyakov loop's susceptibility"},
           {Method::constant_physics,
            "the critical hopping parameter and the lines of constant m_PS/m_V follow from the meson masses as in Ref. "
            "[Ejiri2010]"},
           {Method::chiral_fits, "transition points were extrapolated to the chiral limit by O(4) scaling [Ejiri2010]"},
           {Method::paper_transitions, "the table of transition points is that of Ref. [Ejiri2010]"},
           {Method::integral_method, integral_sentence(sentences.provenance())},
           {Method::path_integral,
            "the differences of ln Z come from integrating its derivatives along a path through the couplings"},
           {Method::volume_limit,
            "the limit of infinite volume is an average over fit forms and fit ranges, weighted by their χ²"},
           {Method::continuum_limit,
            "the continuum limit is an average over polynomials in 1/N_t and over fit ranges, weighted by their χ²"},
           {Method::free_gas_division, "the cutoff effects of the lattice's free gas were divided out first"},
           {Method::hadron_gas, "the hadron resonance gas takes its states from the Particle Data Group [PDG2026]"}})
    sentences.say_of(method, sentence);
}

}  // namespace

void describe_analysis(Sentences& sentences) {
  sentences.say_of_each([](const EnsembleRecipe& ensemble) {
    if (!ensemble.analysis || ensemble.analysis->skip == 0) return std::string();
    return "the analysis left out " + counted(ensemble.analysis->skip, "configuration") + " at the start of each chain";
  });
  sentences.say_of(Method::weights, "all averages include the reweighting factors that came with the gauge fields");
  describe_taylor_expansion(sentences);
  describe_fits(sentences);
  describe_errors(sentences);
  sentences.say_of_each([](const EnsembleRecipe& ensemble) {
    const std::string taken =
        in_words({ensemble.methods.contains(Method::paper_temperature) ? "the values of T/T_pc" : "",
                  ensemble.methods.contains(Method::paper_comparison) ? "the published results for comparison" : ""});
    return taken.empty() ? "" : taken + " were taken from Ref. [Ejiri2010]";
  });
  describe_joint_results(sentences);
}

}  // namespace fugacity
