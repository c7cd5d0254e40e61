#include "host/output/findings.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cctype>
#include <set>

#include "host/io/text/number_text.hpp"

namespace fugacity {

namespace {

/// The end of the number or quoted name that begins here, or `at` if none does.
std::size_t end_of_slot(const std::string& text, std::size_t at) {
  const auto is_digit = [&](std::size_t i) { return std::isdigit(static_cast<unsigned char>(text[i])) != 0; };
  if (at > 0 && text[at - 1] != ' ' && text[at - 1] != '(') return at;
  if (text[at] == '\'') return std::min(text.find('\'', at + 1), text.size() - 1) + 1;
  if (!is_digit(at) && (text[at] != '-' || !is_digit(at + 1))) return at;
  std::size_t end = std::min(text.find_first_of(" ,;:)", at), text.size());
  while (text[end - 1] == '.') --end;
  return end;
}

std::string merged_slot(const std::vector<std::string>& values) {
  if (std::ranges::count(values, values.front()) == std::ssize(values)) return values.front();
  if (!std::ranges::all_of(values, [](const std::string& value) { return parse_number<double>(value).has_value(); }))
    return "...";
  const auto [lowest, highest] =
      std::ranges::minmax(values, {}, [](const std::string& value) { return std::stod(value); });
  return lowest + " to " + highest;
}

std::string row_ranges(const std::set<int>& rows) {
  std::vector<std::string> ranges;
  for (const int first : rows) {
    if (rows.contains(first - 1)) continue;
    int last = first;
    while (rows.contains(last + 1)) ++last;
    ranges.push_back(last == first ? std::to_string(first) : fmt::format("{}-{}", first, last));
  }
  return fmt::format("{}", fmt::join(ranges, ", "));
}

}  // namespace

void Findings::add(int row, const std::string& text) {
  std::vector<std::string> words{""};
  std::vector<std::string> slots;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = end_of_slot(text, at);
    if (end == at) {
      words.back() += text[at++];
      continue;
    }
    slots.push_back(text.substr(at, end - at));
    words.emplace_back();
    at = end;
  }
  auto kind = std::ranges::find(kinds_, words, &Kind::words);
  if (kind == kinds_.end())
    kind = kinds_.insert(kind, {words, std::vector<std::vector<std::string>>(slots.size()), {}});
  for (std::size_t i = 0; i < slots.size(); ++i) kind->slots[i].push_back(slots[i]);
  kind->rows.push_back(row);
}

std::vector<Finding> Findings::merged() const {
  std::vector<Finding> all;
  for (const auto& [words, slots, rows] : kinds_) {
    std::string text = words.front();
    for (std::size_t i = 0; i < slots.size(); ++i) text += merged_slot(slots[i]) + words[i + 1];
    all.push_back({text, row_ranges({rows.begin(), rows.end()})});
  }
  return all;
}

}  // namespace fugacity
