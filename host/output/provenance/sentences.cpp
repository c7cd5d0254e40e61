#include "host/output/provenance/sentences.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "host/io/text/text_file.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

std::vector<std::string> each_once(const std::vector<std::string>& items) {
  std::vector<std::string> distinct;
  for (const std::string& item : items) {
    if (!item.empty() && std::ranges::count(distinct, item) == 0) distinct.push_back(item);
  }
  return distinct;
}

}  // namespace

void Sentences::say(const std::string& sentence) {
  if (sentence.empty()) return;
  last_subject_.clear();
  if (!text_.empty()) text_ += ' ';
  text_ += static_cast<char>(std::toupper(sentence.front() & 0xff)) + sentence.substr(1) + '.';
}

void Sentences::say_of_each(const std::function<std::string(const EnsembleRecipe&)>& sentence_of) {
  const std::vector<std::string> all = transformed(ensembles(), sentence_of);
  for (const std::string& sentence : each_once(all)) {
    const std::vector<bool> subject = transformed(all, [&](const std::string& own) { return own == sentence; });
    const auto count = std::ranges::count(subject, true);
    if (count == std::ssize(all)) return say(sentence);
    say(subject == last_subject_ ? fmt::format("for {}, {}", count == 1 ? "that ensemble" : "these", sentence)
                                 : fmt::format("for {} of the {} ensembles, {}", count, all.size(), sentence));
    last_subject_ = subject;
  }
}

void Sentences::say_of(Method method, const std::string& sentence) {
  if (provenance_.methods.contains(method)) return say(sentence);
  say_of_each([&](const EnsembleRecipe& ensemble) { return ensemble.methods.contains(method) ? sentence : ""; });
}

std::string in_words(const std::vector<std::string>& items, const char* conjunction) {
  const std::vector<std::string> distinct = each_once(items);
  std::string text;
  for (std::size_t i = 0; i < distinct.size(); ++i)
    text += (i == 0 ? "" : i + 1 < distinct.size() ? ", " : fmt::format(" {} ", conjunction)) + distinct[i];
  return text;
}

std::string range_text(const ValueRange& range) {
  const auto number = [](double value) { return replaced(fmt::format("{:.8g}", value), "e-0", "e-"); };
  return number(range.least) + (range.least == range.most ? "" : " to " + number(range.most));
}

std::string counted(const ValueRange& range, const std::string& noun) {
  const std::string plural = noun.ends_with('y') ? noun.substr(0, noun.size() - 1) + "ies" : noun + 's';
  return range.least == 1 && range.most == 1 ? "one " + noun : range_text(range) + ' ' + plural;
}

std::string counted(double count, const std::string& noun) { return counted({count, count}, noun); }

}  // namespace fugacity
