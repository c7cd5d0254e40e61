#include "host/output/formats/page.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "host/io/atomic_file.hpp"
#include "host/io/input_file.hpp"
#include "host/io/text/text_file.hpp"
#include "host/output/formats/gnuplot.hpp"
#include "host/output/formats/notation.hpp"
#include "host/output/formats/plain_text.hpp"
#include "host/output/formats/tables.hpp"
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
.words { text-align: left }
td.words { white-space: normal; max-width: 60em }
code { font-size: 90%; color: #777 }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(400px, 100%), 1fr)); gap: 1em }
figure { margin: 0 }
img { width: 100% }
figcaption { font-size: 13px; color: #555 }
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

/// These mark where pictures and headline figures go. No text of the page has a control character.
constexpr char kPictureMark = '\1';
constexpr const char* kHeadlineMark = "\2";

}  // namespace

std::string whole_file(const std::filesystem::path& file) {
  return with_input_file(file, [](InputFile& input) { return input.first_bytes(input.size()); });
}

Page::Page(std::filesystem::path directory, std::string title)
    : directory_(std::move(directory)), title_(std::move(title)) {
  ensure_writable_directory(directory_ / "figures");
  ensure_writable_directory(directory_ / "tables");
}

void Page::heading(int level, const std::string& text) {
  std::erase_if(waiting_headings_, [level](const auto& earlier) { return earlier.first >= level; });
  waiting_headings_.emplace_back(level, typeset_html(text));
}

void Page::append(const std::string& html) {
  if (html.empty()) return;
  for (const auto& [level, text] : std::exchange(waiting_headings_, {})) {
    body_ += fmt::format("<h{0} id=\"s{1}\">{2}</h{0}>\n", level, ++sections_, text);
    if (level == 2) contents_ += fmt::format("<a href=\"#s{}\">{}</a> ", sections_, text);
  }
  body_ += html;
}

void Page::paragraph(const std::string& text) { append("<p>" + typeset_html(text) + "</p>\n"); }

void Page::notes(std::span<const std::string> texts) {
  if (texts.empty()) return;
  append("<ul class=\"notes\">\n");
  for (const std::string& text : texts) body_ += "<li>" + typeset_html(text) + ".</li>\n";
  body_ += "</ul>\n";
}

void Page::verbatim(const std::string& text) {
  std::istringstream lines(text);
  append("<pre>\n");
  for (std::string line; std::getline(lines, line);) body_ += html_text(line) + '\n';
  body_ += "</pre>\n";
}

void Page::attach(const std::string& name, const std::string& content, const std::string& rest_of_sentence) {
  write_atomically(directory_ / name, content);
  append(fmt::format("<p><a href=\"{0}\">{0}</a> {1}</p>\n", name, typeset_html(rest_of_sentence)));
}

void Page::table(std::span<const Record> records) { append(html_table(records)); }

void Page::csv_file(const std::string& name, std::span<const Record> records, std::size_t identity) {
  if (records.empty()) return;
  write_atomically(directory_ / "tables" / (name + ".csv"), csv_of(records));
  write_atomically(directory_ / "tables" / (name + ".tex"), latex_table(records, identity));
  tables_.push_back(name);
}

void Page::figures(const std::string& prefix, const std::string& subject, std::vector<Figure> all) {
  std::string elements;
  for (Figure& figure : all) {
    if (!figure.is_worth_drawing()) continue;
    figure.name = prefix + '-' + figure.name;
    write_atomically(directory_ / "figures" / (figure.name + ".gp"), figure.script(subject));
    write_atomically(directory_ / "figures" / (figure.name + ".csv"), figure.csv());
    const bool leads = figure.is_headline && free_headlines_ > 0;
    free_headlines_ -= leads ? 1 : 0;
    (leads ? headlines_ : elements) +=
        fmt::format("<figure>{0}{1}{0}<figcaption>{2} <code>{3}</code></figcaption></figure>\n", kPictureMark,
                    figures_.size(), typeset_html(figure.full_caption()), figure.name);
    figure.curves.clear();
    figures_.push_back(std::move(figure));
  }
  if (!elements.empty()) append("<div class=\"figures\">\n" + elements + "</div>\n");
}

void Page::place_headlines() {
  free_headlines_ = 3;
  append(kHeadlineMark);
}

void Page::open_fold(const std::string& summary) {
  append("<details><summary>" + typeset_html(summary) + "</summary>\n");
}

void Page::close_fold() {
  waiting_headings_.clear();
  body_ += "</details>\n";
}

std::string Page::with_pictures(const std::string& html) {
  constexpr std::size_t kScriptsPerProcess = 500;
  std::vector<std::filesystem::path> scripts;
  for (const Figure& figure : figures_) scripts.push_back(directory_ / "figures" / (figure.name + ".gp"));
  std::vector<std::string> pictures(scripts.size());
  Drawing together = Drawing::done;
  for (std::size_t i = 0; i < scripts.size() && together != Drawing::no_gnuplot; ++i) {
    if (i % kScriptsPerProcess == 0)
      together = run_gnuplot(std::span(scripts).subspan(i, std::min(kScriptsPerProcess, scripts.size() - i)));
    const auto file = [&](const char* extension) {
      return std::filesystem::path(scripts[i]).replace_extension(extension);
    };
    const Drawing drawing = together == Drawing::failed ? run_gnuplot(scripts[i]) : together;
    if (drawing == Drawing::done) {
      ++written_.drawn;
      pictures[i] = fmt::format(R"(<img alt="{}" src="{}">)", html_text(figures_[i].caption),
                                data_address(whole_file(file(".svg"))));
      continue;
    }
    for (const char* const extension : {".svg", ".pdf"}) std::filesystem::remove(file(extension));
    written_.warnings.add(drawing == Drawing::failed ? Remark(Code::failed_figure, figures_[i].name)
                                                     : Code::no_gnuplot);
  }
  written_.figures = static_cast<int>(scripts.size());

  std::string result;
  std::size_t done = 0;
  for (std::size_t mark = 0; (mark = html.find(kPictureMark, done)) != std::string::npos;
       done = html.find(kPictureMark, mark + 1) + 1)
    result += html.substr(done, mark - done) + pictures.at(std::strtoul(&html[mark + 1], nullptr, 10));
  return result + html.substr(done);
}

WrittenReport Page::finish() {
  heading(2, "Files");
  paragraph(
      "The directory figures/ beside this page has each figure as SVG, PDF, CSV and a gnuplot script, under the name "
      "in its caption. The directory tables/ has these as CSV and LaTeX:");
  append(fmt::format("<p><code>{}</code></p>\n", fmt::join(tables_, " ")));
  const std::string sections = with_pictures(
      replaced(std::exchange(body_, ""), kHeadlineMark, "<div class=\"figures\">\n" + headlines_ + "</div>\n"));
  notes(written_.warnings);
  written_.page = directory_ / "index.html";
  write_atomically(written_.page,
                   fmt::format(R"(<!DOCTYPE html>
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
                               html_text(title_), kStyleSheet, contents_, body_, sections, program_version()));
  return written_;
}

}  // namespace fugacity
