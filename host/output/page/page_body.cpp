#include "host/output/page/page_body.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace fugacity {

void PageBody::open_fold(std::string summary_html) {
  ++open_folds_;
  parts_.push_back({Kind::fold, std::move(summary_html)});
}

void PageBody::close_fold() {
  --open_folds_;
  parts_.push_back({Kind::end_of_fold});
}

void PageBody::add_text(std::string html, bool is_warning) {
  if (!html.empty()) parts_.push_back({Kind::text, std::move(html), open_folds_ > 0 ? 0 : is_warning ? 2 : 1});
}

std::size_t PageBody::add_figures(std::vector<std::size_t> numbers) {
  parts_.push_back({.kind = Kind::figures, .figures = std::move(numbers)});
  return parts_.size() - 1;
}

void PageBody::move_figures(std::size_t handle, const std::vector<std::size_t>& numbers) {
  for (Part& part : parts_)
    std::erase_if(part.figures, [&](std::size_t number) { return std::ranges::count(numbers, number) > 0; });
  parts_.at(handle).figures = numbers;
}

int PageBody::shorten_by(std::size_t bytes) {
  std::vector<Part*> texts;
  for (Part& part : parts_) {
    if (part.kind == Kind::text && !part.html.empty()) texts.push_back(&part);
  }
  std::ranges::stable_sort(texts, {}, [](const Part* part) { return std::pair(part->level, -std::ssize(part->html)); });
  std::size_t count = 0;
  for (std::size_t gone = 0; gone < bytes && count < texts.size(); ++count)
    gone += std::exchange(texts[count]->html, "").size();
  return static_cast<int>(count);
}

PageBody::Html PageBody::html(std::span<const std::string> figures) const {
  Html html;
  int sections = 0;
  std::vector<const Part*> waiting;  // The headings and folds under which nothing stands so far.
  const auto append = [&](const std::string& content) {
    if (content.empty()) return;
    for (const Part* const part : std::exchange(waiting, {})) {
      if (part->kind == Kind::fold) {
        html.sections += "<details><summary>" + part->html + "</summary>\n";
        continue;
      }
      html.sections += fmt::format("<h{0} id=\"s{1}\">{2}</h{0}>\n", part->level, ++sections, part->html);
      if (part->level == 2) html.contents += fmt::format("<a href=\"#s{}\">{}</a> ", sections, part->html);
    }
    html.sections += content;
  };
  const auto forget_headings = [&](int from_level) {
    while (!waiting.empty() && waiting.back()->kind == Kind::heading && waiting.back()->level >= from_level)
      waiting.pop_back();
  };
  for (const Part& part : parts_) {
    if (part.kind == Kind::heading) forget_headings(part.level);
    if (part.kind == Kind::heading || part.kind == Kind::fold) waiting.push_back(&part);
    if (part.kind == Kind::text) append(part.html);
    if (part.kind == Kind::end_of_fold) {
      forget_headings(0);
      if (waiting.empty()) {
        html.sections += "</details>\n";
      } else {
        waiting.pop_back();
      }
    }
    std::string grid;
    for (const std::size_t number : part.figures) grid += figures[number];
    if (!grid.empty()) append("<div class=\"figures\">\n" + grid + "</div>\n");
  }
  return html;
}

}  // namespace fugacity
