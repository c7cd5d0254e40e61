#include "host/output/presentation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "host/analysis/result_doubts.hpp"
#include "host/model/observable.hpp"
#include "host/output/paper_agreement.hpp"
#include "host/output/scale_presentation.hpp"
#include "host/statistics/fit_checks.hpp"

namespace fugacity {

namespace {

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// How it was sampled, and then a line for each estimate in the row.
std::string sampling_text(const EnsembleResult& result, const Record& row) {
  std::string text =
      fmt::format("{} in {}; {} of size {}", counted(result.configurations, "configuration"),
                  counted(std::ssize(result.chain_lengths), "chain"), counted(result.bins, "bin"), result.bin_size);
  if (result.tau_int) text += fmt::format("; longest tau_int {:.1f}", *result.tau_int);
  if (result.trajectories > 0) text += fmt::format(", with the history of {} trajectories", result.trajectories);
  if (result.has_control_variates) text += " as control variates";
  if (result.tabulated) text += "; T/T_pc " + estimate_text(result.tabulated->t_over_tpc);
  text += "\n\n";
  const std::map<std::string, std::string> labels{
      {"polyakov", "Re Polyakov"}, {"polyakov_imaginary", "Im Polyakov"}, {"polyakov_susceptibility", "chi_L"}};
  for (const auto& [key, content] : row) {
    if (const auto* const estimate = std::get_if<Estimate>(&content))
      text += fmt::format("  {:<12} {}\n", labels.contains(key) ? labels.at(key) : key, estimate_text(*estimate));
  }
  return text;
}

ResultTable sampling_table(const EnsembleResult& result) {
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
  return {"ensembles",
          "Measurements",
          {row},
          {as_object(""), further_keys},
          PagePart::overview,
          sampling_text(result, row)};
}

ResultTable autocorrelation_table(const EnsembleResult& result) {
  Records rows;
  for (const History& history : result.histories)
    rows.push_back(Record{{"quantity", history.name}} + record_of(history.autocorrelation));
  return {"autocorrelation", "Autocorrelation", rows, {as_named_rows("/autocorrelation")}, PagePart::health, ""};
}

void mark_tables(std::span<ResultTable> tables, const std::set<std::string>& doubts) {
  for (ResultTable& table : tables) table.doubts = doubts;
}

}  // namespace

std::string ResultTable::doubt_mark() const {
  return doubts.empty() || rows.empty() ? "" : fmt::format("Doubtful: {}", fmt::join(doubts, ", "));
}

JsonPlace as_list(const std::string& pointer, bool even_if_empty) {
  return [place = Json::json_pointer(pointer), even_if_empty](Json& ensemble, const Json& rows) {
    if (even_if_empty || !rows.empty()) ensemble[place] = rows;
  };
}

JsonPlace as_object(const std::string& pointer) {
  return [place = Json::json_pointer(pointer)](Json& ensemble, const Json& rows) {
    for (const Json& row : rows) ensemble[place].update(row);
  };
}

JsonPlace as_named_rows(const std::string& pointer) {
  return [place = Json::json_pointer(pointer)](Json& ensemble, const Json& rows) {
    for (const Json& row : rows) (ensemble[place][row.front().get<std::string>()] = row).erase(row.begin().key());
  };
}

JsonPlace as_named_values(const std::string& pointer) {
  return [place = Json::json_pointer(pointer)](Json& ensemble, const Json& rows) {
    for (const Json& row : rows) ensemble[place][row.front().get<std::string>()] = row.at("value");
  };
}

void Presentation::summarize(const std::string& key, const FittedValue& value) {
  if (!value.exists()) return;
  summary.push_back({key, value.total()});
  if (value.remark != shortfall_remark(value.estimate.shortfall) && !value.remark.empty()) doubts[key] = value.remark;
}

Presentation present(const EnsembleResult& result) {
  Presentation all;
  all.tables = {sampling_table(result), autocorrelation_table(result)};
  mark_tables(all.tables, doubt_codes({&result, 1}, nullptr));
  for (const Observable* const observable : observables()) {
    const std::size_t first = all.tables.size();
    observable->present(result, all);
    mark_tables(std::span(all.tables).subspan(first), doubt_codes({&result, 1}, observable));
  }
  all.tables.push_back(
      {"paper", "Beside arXiv:0909.2121, which has 16x16x16x4", all.beside_paper, {as_list("/paper", true)}});
  all.tables.back().doubts = all_doubt_codes({&result, 1});
  return all;
}

std::vector<Presentation> present_each(std::span<const EnsembleResult> results) {
  std::vector<Presentation> all(results.size());
  std::ranges::transform(results, all.begin(), present);
  return all;
}

std::vector<Presentation> present_jointly(std::span<const EnsembleResult> results) {
  std::vector<Presentation> all;
  for (const Observable* const observable : observables()) {
    observable->present_jointly(results, all.emplace_back());
    mark_tables(all.back().tables, doubt_codes(results, observable));
  }
  all.push_back(present_scale(results));
  mark_tables(all.emplace_back(present_agreement(results)).tables, all_doubt_codes(results));
  std::erase_if(all, [](const Presentation& presentation) { return presentation.tables.empty(); });
  return all;
}

}  // namespace fugacity
