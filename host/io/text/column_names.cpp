#include "host/io/text/column_names.hpp"

#include <algorithm>
#include <array>

#include "host/io/text/text_file.hpp"

namespace fugacity {
namespace {

/// The spellings of one column as plain names. The lists have a blank at both ends of each name.
struct Spellings {
  std::string_view own;
  std::string_view synonyms{};
  std::string_view guesses{};
};

constexpr std::array<Spellings, 34> kSpellings{{
    {"beta", " betapc betat 6overg2 "},
    {"kappa", " k ksea kappasea "},
    {"kt", " kappat kpc kappapc ", " k kappa "},
    {"kc", " kappac kcrit kappacrit "},
    {"nt", " ntau lt "},
    {"mpsa", " amps mpia ampi ", " mps mpi "},
    {"mva", " amv mrhoa amrho ", " mv mrho "},
    {"mpsovermv", " mpiovermrho mpsmv mpimrho "},
    {"mqawia", " amqawi mawia amawi mqa amq mpcaca ampcac ", " mqawi mawi mpcac mq "},
    {"tovertpc", " tovertc ttpc ttc "},
    {"tpcovermv", " tcovermv tpcovermrho tcovermrho "},
    {"r0overa", " r0a "},
    {"massmev", " mmev mass m "},
    {"massgev", " mgev "},
    {"degeneracy", " g gi deg multiplicity "},
    {"line", " lcp "},
    {"trajectory", " traj trajectories "},
    {"configuration", " config conf cnfg cfg nc "},
    {"weight", " w weights rwf reweightingfactor "},
    {"lnweight", " lnw logw logweight "},
    {"chain", " replica stream "},
    {"sign"},
    {"renormalizedanisotropy", " renormalisedanisotropy "},
    {"anisotropy"},
    {"quarkspeed"},
    {"cswspace"},
    {"cswtime"},
    {"tadpole"},
    {"quarkstoutsteps"},
    {"quarkstoutrho"},
    {"quarkstoutdirections"},
    {"lattice"},
    {"csw"},
    {"c1"},
}};

constexpr std::array<std::string_view, 20> kErrorMarks{
    "err",   "error", "errors", "errorof", "stderr", "stderror", "staterr",     "staterror", "errstat", "stat",
    "sigma", "std",   "stddev", "sd",      "se",     "sem",      "uncertainty", "unc",       "delta",   "pm"};
constexpr std::array<std::string_view, 8> kSystematicMarks{"sys",    "syst",    "syserr",   "systerr",
                                                           "errsys", "errsyst", "syserror", "errorsys"};

bool is_listed(std::string_view name, std::string_view list) {
  return list.find(' ' + std::string(name) + ' ') != std::string_view::npos;
}

}  // namespace

std::string plain_name(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 22> kSymbols{
      {{"\\mathrm", ""}, {"\\text", ""}, {"\\rm", ""}, {"+/-", "pm"}, {"+-", "pm"}, {"/", "over"},
       {"β", "beta"},    {"κ", "kappa"}, {"τ", "tau"}, {"π", "pi"},   {"ρ", "rho"}, {"σ", "sigma"},
       {"δ", "delta"},   {"Δ", "delta"}, {"₀", "0"},   {"ₜ", "t"},    {"·", ""},    {"⋅", ""},
       {"ϰ", "kappa"},   {"²", "2"},     {"ᵥ", "v"},   {"∕", "over"}}};
  std::string plain = lower_case(name);
  for (const auto& [symbol, word] : kSymbols) plain = replaced(std::move(plain), symbol, word);
  std::erase_if(plain, [](char c) { return std::string_view(" \t_-.*^{}()[]$\\").find(c) != std::string_view::npos; });
  return plain;
}

Likeness likeness(std::string_view name, std::string_view own) {
  if (name == own) return Likeness::same;
  const auto* const spellings = std::ranges::find(kSpellings, own, &Spellings::own);
  if (spellings == kSpellings.end()) return Likeness::none;
  if (is_listed(name, spellings->synonyms)) return Likeness::synonym;
  return is_listed(name, spellings->guesses) ? Likeness::guess : Likeness::none;
}

std::optional<std::string> own_name(std::string_view name) {
  const std::string word = ' ' + std::string(name) + ' ';
  for (const auto& [own, synonyms, guesses] : kSpellings) {
    if (name == own || synonyms.find(word) != std::string_view::npos || guesses.find(word) != std::string_view::npos)
      return std::string(own);
  }
  return std::nullopt;
}

std::vector<ErrorName> readings_as_error(std::string_view name) {
  std::vector<ErrorName> readings;
  const auto read = [&](std::string_view mark, bool is_systematic) {
    if (name.ends_with(mark))
      readings.push_back({std::string(name.substr(0, name.size() - mark.size())), is_systematic});
    if (!name.starts_with(mark) || name == mark) return;
    // pandas and R number the repeats of a name.
    const std::string_view rest = name.substr(mark.size());
    const bool is_repeat = rest.find_first_not_of("0123456789") == std::string_view::npos;
    readings.push_back({is_repeat ? "" : std::string(rest), is_systematic});
  };
  for (const std::string_view mark : kErrorMarks) read(mark, false);
  for (const std::string_view mark : kSystematicMarks) read(mark, true);
  if (name.size() > 1 && (name.front() == 'd' || name.front() == 'e'))
    readings.push_back({std::string(name.substr(1))});
  return readings;
}

bool suggests_error(std::string_view name) {
  const auto holds = [&](std::string_view part) { return name.find(part) != std::string_view::npos; };
  return holds("err") || holds("eror") || holds("uncert") ||
         std::ranges::any_of(readings_as_error(name),
                             [](const ErrorName& error) { return own_name(error.of).has_value(); });
}

}  // namespace fugacity
