#include "apps/survey_output.hpp"

#include <fmt/format.h>

#include <array>

#include "host/chains/field_families.hpp"

namespace fugacity::apps {
namespace {

/// The first few items, and the number of the others.
std::string abridged(std::span<const std::string> items, std::size_t most, std::string_view separator) {
  if (items.size() <= most + 1) return fmt::format("{}", fmt::join(items, separator));
  return fmt::format("{}{}and {} more", fmt::join(items.first(most), separator), separator, items.size() - most);
}

std::string add_chain(Json& chains, const FieldChain& chain) {
  const std::string_view source = name_of(chain.numbering);
  std::vector<std::int64_t> numbers;
  Json files = Json::array();
  for (const ChainEntry& entry : chain.entries) {
    numbers.push_back(entry.number);
    files.push_back(entry.file);
  }
  chains.push_back({{"name", chain.name}, {"numbers_from", source}, {"numbers", numbers}, {"files", files}});
  std::string start = fmt::format("{}: {} configuration(s)",
                                  chain.is_own() ? chain.entries.front().file + " ..." : chain.name, numbers.size());
  if (numbers.size() == 1) return start;
  if (chain.numbering == Numbering::none) return start + " without numbers, in the natural order of their names";
  return fmt::format("{}, {} to {} in steps of {}, by the {}", start, numbers.front(), numbers.back(),
                     usual_step(numbers), chain.is_own() ? "headers" : source);
}

}  // namespace

Output survey_output(const FileSurvey& survey) {
  Json chains = Json::array();
  std::vector<std::string> lines;
  for (const FieldChain& chain : survey.chains) lines.push_back(add_chain(chains, chain));
  const std::vector<std::string> passed_over(survey.passed_over.begin(), survey.passed_over.end());

  std::string text = fmt::format("Found {} configuration(s) in {} gauge file(s), in {} chain(s):\n  {}\n",
                                 survey.configurations, survey.files, lines.size(), abridged(lines, 8, "\n  "));
  if (survey.repeats > 0)
    text += fmt::format("{} repeat the field before, and count again as rejected trajectories\n", survey.repeats);
  if (!passed_over.empty())
    text += fmt::format("Passed over {} other file(s): {}\n", passed_over.size(), abridged(passed_over, 3, ", "));
  if (!survey.notes.empty()) text += fmt::format("warning: {}\n", abridged(survey.notes, 8, "\nwarning: "));
  return {{{"found",
            {{"files", survey.files},
             {"configurations", survey.configurations},
             {"repeats", survey.repeats},
             {"chains", chains},
             {"passed_over", passed_over},
             {"warnings", survey.notes}}}},
          text};
}

}  // namespace fugacity::apps
