#include "host/output/page/page.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "host/io/atomic_file.hpp"
#include "host/io/input_file.hpp"
#include "host/io/text/text_file.hpp"
#include "host/output/figures/figure_ranking.hpp"
#include "host/output/figures/figure_series.hpp"
#include "host/output/figures/gnuplot.hpp"
#include "host/output/formats/notation.hpp"
#include "host/output/formats/plain_text.hpp"
#include "host/support/installation.hpp"

namespace fugacity {
namespace {

constexpr std::string_view kStyleSheet = R"(
body { font: 15px/1.45 sans-serif; color: #222; background: #fff; max-width: 1320px; margin: .8em auto; padding: 0 1em }
h1 { font-size: 22px; margin: 0 }
h1, p, li, summary { overflow-wrap: anywhere }
h2 { border-bottom: 2px solid #14388c; margin-top: 1.8em }
p { max-width: 60em }
a { color: #14388c }
nav a { margin-right: 1.2em }
.notes { background: #fff6e0; border-left: 4px solid #e69f00; padding: .5em 1em .5em 2em }
.table { overflow-x: auto; margin: 1em 0 }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
sub, sup { line-height: 0 }
th, td { padding: .1em .7em; text-align: right; white-space: nowrap; border-bottom: 1px solid #ddd }
th.group { text-align: left; padding-top: .7em; color: #14388c }
.words { text-align: left }
td.words { white-space: normal; max-width: 60em }
code { font-size: 90%; color: #777 }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(400px, 100%), 1fr)); gap: 1em }
figure { margin: 0 }
img { width: 100% }
figcaption { font-size: 13px; color: #555; padding: 0 1em }
pre { font-size: 13px; white-space: pre-wrap; overflow-wrap: anywhere }
details { margin: .5em 0 }
summary { cursor: pointer }
)";

/// An SVG picture as a data: URL. As an image, it can neither run scripts nor share identifiers with the others.
std::string data_address(std::string_view svg) {
  std::string address = "data:image/svg+xml,";
  for (const char c : svg) {
    if (c == '\t' || c == '\n') {
      if (address.back() != ' ') address += ' ';
    } else if (c == '%' || c == '#' || c == '"' || c == '&') {
      address += fmt::format("%{:02X}", static_cast<int>(c));
    } else {
      address += c;
    }
  }
  return address;
}

}  // namespace

std::string whole_file(const std::filesystem::path& file) {
  return with_input_file(file, [](InputFile& input) { return input.first_bytes(input.size()); });
}

Page::Page(std::filesystem::path directory, std::string title, FigureOptions options)
    : directory_(std::move(directory)), title_(std::move(title)), options_(std::move(options)) {
  options_.check();
  if (options_.only_lists) return;
  ensure_writable_directory(directory_ / "figures");
  ensure_writable_directory(directory_ / "tables");
}

void Page::write_file(const std::filesystem::path& name, const std::string& content) const {
  if (!options_.only_lists) write_atomically(directory_ / name, content);
}

void Page::heading(int level, const std::string& text) { body_.add_heading(level, typeset_html(text)); }

void Page::paragraph(const std::string& text) { body_.add_text("<p>" + typeset_html(text) + "</p>\n"); }

void Page::notes(std::span<const std::string> texts) {
  std::string items;
  for (const std::string& text : texts) items += "<li>" + typeset_html(text) + ".</li>\n";
  if (!items.empty()) body_.add_text("<ul class=\"notes\">\n" + items + "</ul>\n", true);
}

void Page::verbatim(const std::string& text) {
  std::istringstream lines(text);
  std::string html = "<pre>\n";
  for (std::string line; std::getline(lines, line);) html += html_text(line) + '\n';
  body_.add_text(html + "</pre>\n");
}

void Page::attach(const std::string& name, const std::string& content, const std::string& rest_of_sentence) {
  write_file(name, content);
  body_.add_text(fmt::format("<p><a href=\"{0}\">{0}</a> {1}</p>\n", name, typeset_html(rest_of_sentence)));
}

void Page::table(std::span<const Record> records, const RowHeadings& headings) {
  body_.add_text(html_table(records, headings));
}

void Page::csv_file(const std::string& name, std::span<const Record> records, std::size_t identity) {
  if (records.empty()) return;
  write_file("tables/" + name + ".csv", csv_of(records));
  write_file("tables/" + name + ".tex", latex_table(records, identity));
  tables_.push_back(name);
}

void Page::figures(const std::string& prefix, const std::string& subject, std::vector<Figure> all) {
  std::vector<std::size_t> numbers;
  for (Figure& figure : all) {
    if (!figure.is_worth_drawing()) continue;
    figure.name = all_names_.emplace_back(prefix + '-' + figure.name);
    const auto chooses = [&](const std::string& pattern) { return matches_name(pattern, figure.name); };
    if (!options_.figures.empty() && std::ranges::none_of(options_.figures, chooses)) continue;
    const std::string own_subject = figure.subject.empty() ? subject : figure.subject;
    list_.push_back({figure.name, figure.title(), own_subject, series_names(figure)});
    write_file("figures/" + figure.name + ".gp", figure.script(own_subject, options_));
    write_file("figures/" + figure.name + ".csv", figure.csv());
    // A picture with a title needs none in its caption.
    const std::string caption = figure.full_caption(options_);
    figure.caption = options_.has_titles ? caption.substr(std::min(caption.size(), figure.title().size() + 2))
                                         : fmt::format("{}: {}", own_subject, caption);
    figure.curves.clear();
    numbers.push_back(figures_.size());
    figures_.push_back(std::move(figure));
  }
  body_.add_figures(numbers);
}

void Page::place_headlines() { headlines_ = body_.add_figures({}); }

void Page::open_fold(const std::string& summary) { body_.open_fold(typeset_html(summary)); }

void Page::close_fold() { body_.close_fold(); }

void Page::check_choices() const {
  std::vector<std::string> series;
  for (const ListedFigure& figure : list_) series.insert(series.end(), figure.series.begin(), figure.series.end());
  const auto check = [](const char* option, std::span<const std::string> patterns,
                        const std::vector<std::string>& names) {
    for (const std::string& pattern : patterns) {
      const auto matches = [&](const std::string& name) { return matches_name(pattern, name); };
      if (pattern == kAllNames || std::ranges::any_of(names, matches)) continue;
      throw InputError(fmt::format("{} gives the names for {}, and none matches '{}'{}", setting_name("list-figures"),
                                   setting_name(option), pattern, suggestion(pattern, names)));
    }
  };
  check("figures", options_.figures, all_names_);
  check("series", options_.series, series);
}

void Page::draw() {
  constexpr std::size_t kScriptsPerProcess = 500;
  std::vector<std::filesystem::path> scripts;
  for (const Figure& figure : figures_) scripts.push_back(directory_ / "figures" / (figure.name + ".gp"));
  Drawing together = Drawing::done;
  for (std::size_t i = 0; i < scripts.size() && together != Drawing::no_gnuplot; ++i) {
    if (i % kScriptsPerProcess == 0)
      together = run_gnuplot(std::span(scripts).subspan(i, std::min(kScriptsPerProcess, scripts.size() - i)));
    const Drawing drawing = together == Drawing::failed ? run_gnuplot(scripts[i]) : together;
    if (drawing == Drawing::done) {
      ++written_.drawn;
      continue;
    }
    for (const char* const extension : {".svg", ".pdf"})
      std::filesystem::remove(scripts[i].replace_extension(extension));
    written_.warnings.add(drawing == Drawing::failed ? Remark(Code::failed_figure, figures_[i].name)
                                                     : Code::no_gnuplot);
  }
}

std::string Page::element_of(std::size_t number) const {
  const Figure& figure = figures_[number];
  const std::string heading = fmt::format("{}: {}", list_[number].title, list_[number].subject);
  const std::filesystem::path file = directory_ / "figures" / (figure.name + ".svg");
  const std::string picture =
      exists(file) ? fmt::format(R"(<img alt="{}" src="{}">)", html_text(heading), data_address(whole_file(file)))
                   : typeset_html(heading);
  return fmt::format("<figure>{}<figcaption>{} <code>{}</code></figcaption></figure>\n", picture,
                     typeset_html(figure.caption), figure.name);
}

std::vector<std::string> Page::choose_elements() {
  constexpr std::size_t kHeadlines = 9;
  constexpr std::size_t kMostPictureBytes = kMostBytesOnPage * 2 / 3;
  const bool is_limited = options_.figures.empty();
  std::vector<std::string> elements(figures_.size());
  std::vector<std::size_t> shown;
  std::size_t bytes = 0;
  for (const std::vector<std::size_t>& kind : kinds_by_importance(figures_)) {
    // A kind comes whole or not at all, unless even the first is too large.
    if (is_limited && !shown.empty() && shown.size() + kind.size() > kMostFiguresOnPage) continue;
    for (const std::size_t number : kind) {
      std::string element = element_of(number);
      if (is_limited && (shown.size() == kMostFiguresOnPage || bytes + element.size() > kMostPictureBytes)) continue;
      bytes += element.size();
      elements[number] = std::move(element);
      shown.push_back(number);
      written_.shown.push_back(figures_[number].name);
    }
  }
  shown.resize(std::min(kHeadlines, shown.size()));
  if (headlines_) body_.move_figures(*headlines_, shown);
  return elements;
}

void Page::add_list_of_files() {
  heading(2, "Files");
  paragraph(
      "The directory figures/ beside this page has each figure as SVG, PDF, CSV and a gnuplot script, under the name "
      "in its caption. The directory tables/ has these as CSV and LaTeX:");
  body_.add_text(fmt::format("<p><code>{}</code></p>\n", fmt::join(tables_, " ")));
  std::string others;
  for (const Figure& figure : figures_) {
    if (std::ranges::count(written_.shown, figure.name) == 0) others += figure.name + ' ';
  }
  if (others.empty()) return;
  open_fold("The figures that are only in figures/");
  body_.add_text("<p><code>" + others + "</code></p>\n");
  close_fold();
}

std::string Page::document(std::span<const std::string> elements, const std::string& remark) const {
  const auto [contents, sections] = body_.html(elements);
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
<nav>{2}</nav>
{3}{4}<p>Written by fugacity {5}.</p>
</body>
</html>
)",
                     html_text(title_), kStyleSheet, contents, remark, sections, program_version());
}

WrittenReport Page::finish() {
  check_choices();
  written_.figures = static_cast<int>(figures_.size());
  if (options_.only_lists) {
    written_.list = list_;
    return written_;
  }
  draw();
  const std::vector<std::string> elements = choose_elements();
  add_list_of_files();
  notes(written_.warnings);
  std::string remark;
  if (written_.shown.size() < figures_.size()) {
    remark = fmt::format(
        "<p>This page shows {} of the {} figures in the directory figures/ beside it. The option <code>--figures "
        "all</code> shows them all, <code>--figures NAME</code> chooses some, and <code>--list-figures</code> names "
        "them.</p>\n",
        written_.shown.size(), figures_.size());
  }
  std::string html = document(elements, remark);
  if (options_.figures.empty() && html.size() > kMostBytesOnPage) {
    constexpr std::size_t kRoomForRemark = 1000;
    remark += fmt::format(
        "<ul class=\"notes\"><li>To stay small, this page leaves out {} tables and notes. The directory tables/ has "
        "all results, and <code>--figures all</code> gives the whole page.</li></ul>\n",
        body_.shorten_by(html.size() + kRoomForRemark - kMostBytesOnPage));
    html = document(elements, remark);
  }
  written_.page = directory_ / "index.html";
  write_file(written_.page.filename(), html);
  return written_;
}

}  // namespace fugacity
