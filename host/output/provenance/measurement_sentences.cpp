// The sentences on what was measured, and on the random numbers.
#include <fmt/format.h>

#include <map>

#include "host/output/provenance/sentences.hpp"
#include "host/support/installation.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// The schemes of one observable in all ensembles that use it, with their numbers of noise vectors.
std::map<NoiseScheme, ValueRange> schemes_of(const Sentences& sentences, Method observable) {
  std::map<NoiseScheme, ValueRange> all;
  for (const EnsembleRecipe& ensemble : sentences.ensembles()) {
    for (const auto& [scheme, vectors] : ensemble.noise) {
      if (scheme.observable == observable && ensemble.methods.contains(observable)) all[scheme].add(vectors);
    }
  }
  return all;
}

/// How the schemes estimate these terms, such as "from 4 U(1) noise vectors with probing on 16 sub-lattices".
std::string noise_phrase(const std::map<NoiseScheme, ValueRange>& schemes, Terms terms) {
  ValueRange vectors;
  ValueRange sublattices;
  std::vector<std::string> dilutions;
  bool is_exact = false;
  for (const auto& [scheme, count] : schemes) {
    if (scheme.terms != terms) continue;
    if (scheme.dilution == "exact") {
      is_exact = true;
      continue;
    }
    vectors.add(count);
    if (const std::string_view probe = "probe"; scheme.dilution.starts_with(probe)) {
      sublattices.add(std::strtod(&scheme.dilution[probe.size()], nullptr));
    } else {
      dilutions.emplace_back(scheme.dilution == "time" ? "dilution in time" : "no dilution in space or time");
    }
  }
  if (!sublattices.empty()) dilutions.push_back("probing on " + counted(sublattices, "sub-lattice"));
  return in_words(
      {is_exact ? "exactly" : "",
       vectors.empty() ? "" : "from " + counted(vectors, "noise vector") + " with " + in_words(dilutions, "or")},
      "or");
}

void describe_traces(Sentences& sentences) {
  const auto schemes = schemes_of(sentences, Method::traces);
  ValueRange order;
  for (const EnsembleRecipe& ensemble : sentences.ensembles()) {
    if (ensemble.methods.contains(Method::traces)) order.add(ensemble.order);
  }
  if (schemes.empty()) return;
  sentences.say_of(Method::traces, fmt::format("the derivatives D_n of the logarithm of the quark determinant by the "
                                               "chemical potential were measured up to order {}",
                                               range_text(order)));
  constexpr std::array kParts{"all of them", "the terms with one inverse of the quark matrix",
                              "the terms with several inverses", "D_1", "the higher orders"};
  static_assert(kParts.size() == vocabulary(Terms{}).names.size());
  std::string parts;
  for (std::size_t terms = 0; terms < kParts.size(); ++terms) {
    const std::string noise = noise_phrase(schemes, static_cast<Terms>(terms));
    if (!noise.empty()) parts += fmt::format("{}{} {}", parts.empty() ? "" : ", and ", kParts.at(terms), noise);
  }
  sentences.say("a measurement took " + parts);
}

/// Says what the noise vectors and the solves of all observables have in common.
void describe_noise(Sentences& sentences) {
  bool has_noise = false;
  bool has_probing = false;
  bool has_truncation = false;
  ValueRange tolerance;
  for (const Method observable : {Method::traces, Method::condensate, Method::determinant_slopes}) {
    for (const auto& [scheme, vectors] : schemes_of(sentences, observable)) {
      has_noise = has_noise || scheme.dilution != "exact";
      has_probing = has_probing || scheme.dilution.starts_with("probe");
      has_truncation = has_truncation || scheme.truncated_tolerance > 0;
      tolerance.add(scheme.tolerance);
    }
  }
  if (has_noise) {
    sentences.say(fmt::format("the noise vectors have U(1) entries, and are diluted in colour and spin [Foley2005]{}",
                              has_probing ? "; probing [Stathopoulos2013] also divides them among sub-lattices" : ""));
  }
  if (tolerance.empty()) return;
  sentences.say(fmt::format("the solves for the traces reached a relative residual of {}{}", range_text(tolerance),
                            has_truncation ? ", except for those of the truncated solver method [Bali2010], whose bias "
                                             "was removed by precise solves on a random subset of the sources"
                                           : ""));
}

void describe_correlators(Sentences& sentences) {
  ValueRange sources;
  ValueRange flow_step;
  ValueRange stout_steps;
  ValueRange stout_rho;
  for (const EnsembleRecipe& ensemble : sentences.ensembles()) {
    sources.add(ensemble.meson_sources);
    flow_step.add(ensemble.flow_step);
    for (const auto& [steps, rho] : ensemble.loop_smearings) {
      stout_steps.add(steps);
      stout_rho.add(rho);
    }
  }
  sentences.say_of(Method::line_correlators,
                   "the correlators of Polyakov lines were measured in Coulomb gauge, which was fixed by "
                   "overrelaxation [Mandula1990]");
  sentences.say_of(Method::mesons, "meson correlators were measured with local operators, from " +
                                       counted(sources, "point source") + " on each configuration");
  sentences.say_of(Method::wilson_loops,
                   stout_steps.most == 0
                       ? "the Wilson loops were measured without smearing"
                       : fmt::format("the Wilson loops were measured after {} of spatial stout smearing at ρ = {} "
                                     "[Morningstar2004]",
                                     counted(stout_steps, "step"), range_text(stout_rho)));
  sentences.say_of(Method::flow, "the Wilson flow [Luscher2010] was integrated by a third-order scheme in steps of " +
                                     range_text(flow_step));
}

void describe_seeds_and_versions(Sentences& sentences) {
  constexpr std::size_t kMostListed = 6;
  std::set<std::uint64_t> seeds;
  std::set<std::string> versions;
  for (const EnsembleRecipe& ensemble : sentences.ensembles()) {
    seeds.insert(ensemble.noise_seeds.begin(), ensemble.noise_seeds.end());
    for (const ChainRecipe& chain : ensemble.chains) seeds.insert(chain.algorithm.seed);
    versions.insert(ensemble.versions.begin(), ensemble.versions.end());
  }
  if (!seeds.empty()) {
    const std::string listed = in_words(transformed(seeds, [](std::uint64_t seed) { return std::to_string(seed); }));
    sentences.say(
        "the program's random numbers came from the counter-based generator Philox4x32-10 [Salmon2011], with " +
        (seeds.size() > kMostListed ? fmt::format("{} different seeds", seeds.size())
                                    : fmt::format("the seed{} {}", seeds.size() > 1 ? "s" : "", listed)));
  }
  if (!versions.empty() && versions != std::set{program_version()}) {
    sentences.say(fmt::format("the measurements were made by version{} {} of the program",
                              versions.size() > 1 ? "s" : "", in_words({versions.begin(), versions.end()})));
  }
}

}  // namespace

void describe_measurements(Sentences& sentences) {
  describe_traces(sentences);
  for (const auto& [observable, subject] :
       {std::pair{Method::condensate, "the chiral condensate was"},
        {Method::determinant_slopes, "the derivatives of ln det M by K and c_SW were"}}) {
    sentences.say_of(observable, fmt::format("{} computed {}", subject,
                                             noise_phrase(schemes_of(sentences, observable), Terms::all)));
  }
  describe_noise(sentences);
  describe_correlators(sentences);
  describe_seeds_and_versions(sentences);
}

}  // namespace fugacity
