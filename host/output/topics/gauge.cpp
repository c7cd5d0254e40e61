// The tables of the gauge observables and of the sampling.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "host/output/presenters.hpp"

namespace fugacity {

namespace {

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// How the ensemble was sampled, and then a line for each estimate in the row.
std::string sampling_text(const EnsembleResult& result, const Record& row) {
  std::string text =
      fmt::format("{} in {}; {} of size {}", counted(result.configurations, "configuration"),
                  counted(std::ssize(result.chain_lengths), "chain"), counted(result.bins, "bin"), result.bin_size);
  if (result.tau_int) text += fmt::format("; longest tau_int {:.1f}", *result.tau_int);
  if (result.trajectories > 0) text += fmt::format(", with the history of {} trajectories", result.trajectories);
  if (result.has_control_variates) text += " as control variates";
  if (result.tabulated) text += "; T/T_pc " + estimate_text(result.tabulated->t_over_tpc);
  if (const auto& [weights, files, tau_int] = result.reweighting; !weights.is_flat()) {
    text += fmt::format("\nReweighted by {}: effective sample size {:.1f}", fmt::join(files, ", "),
                        weights.effective_samples(result.configurations));
  }
  if (const auto& ratio = result.parameters.renormalized_anisotropy)
    text += fmt::format("\nRenormalised anisotropy a_s/a_t = {}; lattice units are those of a_s", *ratio);
  text += "\n\n";
  const std::map<std::string, std::string> labels{
      {"polyakov", "Re Polyakov"}, {"polyakov_imaginary", "Im Polyakov"}, {"polyakov_susceptibility", "chi_L"}};
  for (const auto& [key, content, codes] : row) {
    if (const auto* const estimate = std::get_if<Estimate>(&content))
      text += fmt::format("  {:<12} {}\n", labels.contains(key) ? labels.at(key) : key, estimate_text(*estimate));
  }
  return text;
}

void present_weights(const EnsembleResult& result, Presentation& presentation) {
  const auto& [weights, files, tau_int] = result.reweighting;
  if (weights.is_flat()) return presentation.add_table("weights", "", {}, {});
  const std::vector<double>& values = weights.values();
  const double effective = weights.effective_samples(values.size());
  const Record row{{"effective_samples", effective},
                   {"smallest", std::ranges::min(values)},
                   {"largest", std::ranges::max(values)},
                   {"negative", static_cast<int>(std::ranges::count_if(values, [](double w) { return w < 0; }))},
                   {"tau_int", tau_int}};
  const JsonPlace with_files = [&result](Json& json, const Json& /*rows*/) {
    json["weights"]["files"] = result.reweighting.files;
  };
  presentation.add_table("weights", "Reweighting factors over their mean", {row}, {as_object("/weights"), with_files});

  presentation.health_figures
      .emplace_back(Figure{"history-weight",
                           "The reweighting factors over their mean. The other histories are drawn without them.",
                           "configuration", "w/⟨w⟩"})
      .add({"", Style::line, kBlue, history_points(values)});
}

}  // namespace

void present_gauge(const EnsembleResult& result, Presentation& presentation) {
  const Record row{{"configurations", result.configurations},
                   {"chains", static_cast<int>(result.chain_lengths.size())},
                   {"order", result.order},
                   {"tau_int", result.tau_int.value_or(kUndefined)},
                   {"bin_size", result.bin_size},
                   {"bins", result.bins},
                   {"plaquette", result.plaquette},
                   {"rectangle", result.rectangle},
                   {"polyakov", result.polyakov_real},
                   {"polyakov_imaginary", result.polyakov_imaginary},
                   {"polyakov_susceptibility", result.polyakov_susceptibility}};
  const JsonPlace further_keys = [&result](Json& json, const Json& /*rows*/) {
    json["polyakov"] = {json.at("polyakov"), json.at("polyakov_imaginary")};
    json.erase("polyakov_imaginary");
    json.update({{"shortfall", result.shortfall},
                 {"trajectories", result.trajectories},
                 {"control_variates", result.has_control_variates}});
  };
  presentation.add_table("ensembles", "Measurements", {row}, {as_object(""), further_keys}, PagePart::overview);
  presentation.tables.back().text = sampling_text(result, row);

  Records by_direction;
  if (result.plaquette_space && result.plaquette_time)
    by_direction = {{{"plaquette_space", *result.plaquette_space}, {"plaquette_time", *result.plaquette_time}}};
  presentation.add_table("plaquettes", "Plaquettes in space and in time", by_direction, {as_object("")});
  present_weights(result, presentation);

  Records rows;
  for (const History& history : result.histories)
    rows.push_back(Record{{"quantity", history.name}} + record_of(history.autocorrelation));
  presentation.add_table("autocorrelation", "Autocorrelation", rows, {as_named_rows("/autocorrelation")},
                         PagePart::health);
  presentation.tables.back().text = "";
}

}  // namespace fugacity
