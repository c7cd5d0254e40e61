#include "host/output/provenance/provenance_output.hpp"

#include <fmt/ranges.h>

#include <cmath>

#include "host/output/provenance/methods.hpp"
#include "host/output/provenance/sentences.hpp"
#include "host/provenance/commit.hpp"
#include "host/provenance/invocation.hpp"
#include "host/support/installation.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

constexpr const char* kNotRecorded = "not recorded";

std::string or_not_recorded(const std::string& text) { return text.empty() ? kNotRecorded : text; }

std::string checksum_text(std::uint64_t checksum) { return fmt::format("{:016x}", checksum); }

/// [least, most], or null for an empty range.
Json range_json(const ValueRange& range) {
  const auto number = [](double value) { return value == std::floor(value) ? Json(std::lround(value)) : Json(value); };
  return range.empty() ? Json() : Json{number(range.least), number(range.most)};
}

Json chains_json(const ChainRecipe& chains) {
  const ChainAlgorithm& algorithm = chains.algorithm;
  Json json{{"algorithm", algorithm.heat_bath_sweeps > 0 ? "heat-bath" : "hmc"},
            {"seed", algorithm.seed},
            {"start", algorithm.start}};
  if (algorithm.start == "file")
    json["start_checksum"] = algorithm.start_checksum == 0 ? kNotRecorded : checksum_text(algorithm.start_checksum);
  json.update({{"chains", chains.checksums.size()},
               {"thermalize", algorithm.thermalize},
               {"trajectories", chains.trajectories}});
  if (algorithm.has_rounded_history) json["rounded_history"] = true;
  if (algorithm.heat_bath_sweeps > 0) {
    json.update({{"heat_bath", algorithm.heat_bath_sweeps}, {"overrelaxation", algorithm.overrelaxations}});
    return json;
  }
  json.update({{"accepted", chains.accepted},
               {"length", algorithm.length},
               {"line_speed", algorithm.line_speed},
               {"integrator", algorithm.integrator},
               {"steps", range_json(chains.steps)}});
  if (algorithm.gauge_integrator.empty()) return json;
  json.update({{"gauge_integrator", algorithm.gauge_integrator},
               {"gauge_steps", range_json(chains.gauge_steps)},
               {"hasenbusch", algorithm.hasenbusch_shifts},
               {"force_tol", range_json(chains.force_tolerance)},
               {"action_tol", range_json(chains.action_tolerance)}});
  return json;
}

const char* observable_name(Method observable) {
  return observable == Method::traces ? "traces" : observable == Method::condensate ? "condensate" : "pressure";
}

Json action_json(const EnsembleRecipe& ensemble) {
  Record used = record_of(ensemble.couplings);
  std::erase_if(used, [](const Cell& cell) { return cell.key != "beta" && cell.text() == "-"; });
  Json json = record_json(used);
  if (!ensemble.is_gauge_action_recorded) json["c1"] = kNotRecorded;
  if (const auto& sea = ensemble.couplings.sea) {
    json["sea"] = {{"kappa", sea->kappa},
                   {"csw", sea->csw},
                   {"imaginary_mu", sea->imaginary_mu},
                   {"kappa_strange", sea->dynamical_strange()}};
    json["sea"].update(record_json(used_couplings({.stout = sea->stout, .anisotropy = sea->anisotropy}, sea->csw)));
  }
  return json;
}

Json recipe_json(const EnsembleRecipe& ensemble) {
  Json json{{"action", action_json(ensemble)},
            {"generation", ensemble.chains.empty() && ensemble.without_history > 0
                               ? Json(kNotRecorded)
                               : Json(transformed(ensemble.chains, chains_json))}};
  if (ensemble.configurations == 0) return json;
  Json noise = Json::array();
  for (const auto& [scheme, vectors] : ensemble.noise) {
    noise.push_back({{"observable", observable_name(scheme.observable) + std::string(suffix_of(scheme.flavour))},
                     {"dilution", scheme.dilution},
                     {"terms", name_of(scheme.terms)},
                     {"vectors", range_json(vectors)},
                     {"tol", scheme.tolerance},
                     {"truncated_tol", scheme.truncated_tolerance > 0 ? Json(scheme.truncated_tolerance) : Json()}});
  }
  json["measurement"] = {{"configurations", ensemble.configurations},
                         {"without_history", ensemble.without_history},
                         {"versions", ensemble.versions},
                         {"devices", ensemble.devices},
                         {"seeds", ensemble.noise_seeds},
                         {"order", ensemble.order},
                         {"noise", noise}};
  if (const auto& choices = ensemble.analysis) {
    json["analysis"] = {{"order", choices->order},
                        {"skip", choices->skip},
                        {"bin_size", choices->bin_size},
                        {"window", choices->window}};
  }
  return json;
}

Json provenance_json(const Invocation& invocation, const Provenance& provenance) {
  const std::string commit = program_commit();
  Json json{{"version", program_version()},
            {"commit", commit == "unknown" ? kNotRecorded : commit},
            {"command", or_not_recorded(invocation.command())},
            {"options", invocation.options},
            {"inputs", Json::array()}};
  for (const Inputs* const inputs : {&invocation.inputs, &provenance.inputs}) {
    for (const auto& [role, path, checksum, count] : *inputs) {
      json["inputs"].push_back({{"role", role},
                                {"path", path.empty() ? Json() : Json(path)},
                                {"checksum", checksum_text(checksum)},
                                {"count", count == 0 ? Json() : Json(count)}});
    }
  }
  if (provenance.ensembles.empty() && provenance.methods.empty()) return json;
  const Methods methods(provenance);
  json.update({{"ensembles", transformed(provenance.ensembles, recipe_json)},
               {"methods", methods.paragraph},
               {"references", methods.references}});
  return json;
}

/// The provenance as it may go to others.
Json json_for_others(Provenance provenance) {
  Invocation invocation = current_invocation();
  for (std::string& word : invocation.words) word = without_directories(word);
  for (auto& [name, value] : invocation.options) value = without_directories(value);
  for (Inputs* const inputs : {&invocation.inputs, &provenance.inputs}) {
    for (InputRecord& input : *inputs) input.path = without_directories(input.path);
  }
  return provenance_json(invocation, provenance);
}

/// The version, the command and the inputs for people. A long command or list is cut off.
std::string invocation_text(const Json& json) {
  constexpr std::size_t kLongestCommand = 1000;
  constexpr std::size_t kMostInputs = 40;
  std::string command = json.at("command");
  if (command.size() > kLongestCommand)
    command = command.substr(0, command.rfind(' ', kLongestCommand)) + " (and more)";
  std::string text = fmt::format("version  {}\ncommit   {}\ncommand  {}\n", json.at("version").get<std::string>(),
                                 json.at("commit").get<std::string>(), command);
  const Json& inputs = json.at("inputs");
  for (std::size_t i = 0; i < std::min(inputs.size(), kMostInputs); ++i) {
    const Json& input = inputs[i];
    text += fmt::format("input    {}  {}{}{}\n", input.at("checksum").get<std::string>(),
                        input.at("role").get<std::string>(),
                        input.at("count").is_null() ? "" : " (" + input.at("count").dump() + ')',
                        input.at("path").is_null() ? "" : ": " + input.at("path").get<std::string>());
  }
  return inputs.size() > kMostInputs ? text + fmt::format("and {} more inputs\n", inputs.size() - kMostInputs) : text;
}

std::string algorithm_text(const ChainRecipe& chains) {
  const ChainAlgorithm& algorithm = chains.algorithm;
  if (algorithm.heat_bath_sweeps > 0)
    return fmt::format("heat bath, {} × (1 + {}) sweeps", algorithm.heat_bath_sweeps, algorithm.overrelaxations);
  std::string text = fmt::format("HMC, {} × {}", range_text(chains.steps), algorithm.integrator);
  if (!algorithm.gauge_integrator.empty())
    text += fmt::format(", gauge force {} × {}", range_text(chains.gauge_steps), algorithm.gauge_integrator);
  if (!algorithm.hasenbusch_shifts.empty())
    text += fmt::format(", shifts {}", fmt::join(algorithm.hasenbusch_shifts, " and "));
  return text;
}

Record recipe_row(const EnsembleRecipe& ensemble) {
  std::set<std::string> algorithms;
  std::set<std::uint64_t> seeds;
  for (const ChainRecipe& chains : ensemble.chains) {
    algorithms.insert(algorithm_text(chains));
    seeds.insert(chains.algorithm.seed);
  }
  std::vector<std::string> noise;
  for (const auto& [scheme, vectors] : ensemble.noise) {
    noise.push_back(fmt::format(
        "{}{} × {}", scheme.observable == Method::traces ? "" : observable_name(scheme.observable) + std::string(" "),
        range_text(vectors), scheme.dilution));
  }
  const auto joined = [](const auto& items, const char* between) {
    return fmt::format("{}", fmt::join(items, between));
  };
  return {{"ensemble", ensemble.couplings.to_string()},
          {"generated by", or_not_recorded(joined(algorithms, "; "))},
          {"seed", or_not_recorded(joined(seeds, ", "))},
          {"noise vectors", in_words(noise)},
          {"seed of measurements", joined(ensemble.noise_seeds, ", ")},
          {"measured by version", joined(ensemble.versions, ", ")}};
}

}  // namespace

void add_provenance(Json& json, const Provenance& provenance) {
  json["provenance"] = provenance_json(current_invocation(), provenance);
}

Json with_provenance(Json json) {
  if (!json.contains("provenance")) add_provenance(json, {});
  return json;
}

void write_provenance(Page& page, const Provenance& provenance) {
  const Methods methods(provenance);
  page.heading(2, "Methods");
  page.paragraph(methods.paragraph);
  page.attach("methods.tex", methods.latex(), "has this paragraph for LaTeX.");
  page.attach("references.bib", methods.bibtex(), "has the sources that it cites.");
  page.open_fold("BibTeX");
  page.verbatim(methods.bibtex());
  page.close_fold();

  const Json json = json_for_others(provenance);
  page.heading(2, "Provenance");
  page.verbatim(invocation_text(json));
  page.attach("provenance.json", json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n',
              "has all of this for programs. Absolute paths are cut to their last name.");
  if (provenance.ensembles.empty()) return;
  page.open_fold("Algorithms and seeds of each ensemble");
  page.table(transformed(provenance.ensembles, recipe_row));
  page.paragraph("Stored files record neither the commit that measured them, nor the version that generated a chain.");
  page.close_fold();
}

}  // namespace fugacity
