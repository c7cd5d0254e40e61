#include "host/diagnostics/diagnostics.hpp"

#include <mutex>

#include "host/support/terminal.hpp"

namespace fugacity {

namespace {

std::mutex warning_mutex;
Diagnostics warnings;

}  // namespace

Remark Remark::at(const std::string& where) const {
  Remark placed;
  for (const Diagnostic& diagnostic : all_) placed.add(diagnostic.at(where));
  return placed;
}

void Remark::add(const Diagnostic& diagnostic) {
  const auto covers = [&](const Diagnostic& own) {
    return own.code == diagnostic.code && own.arguments == diagnostic.arguments &&
           (diagnostic.place.empty() || own.place == diagnostic.place);
  };
  if (std::ranges::any_of(all_, covers)) return;
  Diagnostic said = diagnostic;
  if (!all_.empty() && all_.back().place == said.place) said.place.clear();
  append(all_.empty() ? "" : "; ").append(said.text());
  all_.push_back(diagnostic);
}

Remark joined_remarks(std::initializer_list<Remark> remarks) {
  Remark joined;
  for (const Remark& remark : remarks) {
    for (const Diagnostic& diagnostic : remark.all()) joined.add(diagnostic);
  }
  return joined;
}

Diagnostics::Diagnostics(const std::vector<std::string>& sentences) {
  for (const std::string& sentence : sentences) add(Remark(sentence));
}

const Diagnostic* Diagnostics::find(Code code) const {
  const auto found = std::ranges::find(all_, code, &Diagnostic::code);
  return found == all_.end() ? nullptr : &*found;
}

Diagnostics Diagnostics::of_severity(Severity severity) const {
  Diagnostics chosen;
  for (const Diagnostic& diagnostic : all_) {
    if (diagnostic.severity() == severity) chosen.add(diagnostic);
  }
  return chosen;
}

void Diagnostics::add(const Remark& remark) {
  for (const Diagnostic& added : remark.all()) {
    const auto known = std::ranges::find_if(all_, [&](const Diagnostic& own) {
      return own.code == added.code && own.arguments == added.arguments && own.place == added.place;
    });
    if (known == all_.end()) {
      emplace_back(all_.emplace_back(added).text());
    } else if (added.taints.empty() || known->taints.empty()) {
      known->taints.clear();
    } else {
      known->taints.insert(added.taints.begin(), added.taints.end());
    }
  }
}

void Diagnostics::add(const Diagnostics& others) {
  for (const Diagnostic& diagnostic : others.all_) add(diagnostic);
}

void warn(const Remark& remark) {
  const std::lock_guard lock(warning_mutex);
  const std::size_t told = warnings.size();
  warnings.add(remark);
  for (const Diagnostic& news : std::span(warnings.all()).subspan(told)) notify(news.label() + ": " + news.text());
}

void warn(const Diagnostics& diagnostics) {
  for (const Diagnostic& diagnostic : diagnostics.all()) warn(diagnostic);
}

Diagnostics given_warnings() {
  const std::lock_guard lock(warning_mutex);
  return warnings;
}

void forget_warnings() {
  const std::lock_guard lock(warning_mutex);
  warnings = {};
}

}  // namespace fugacity
