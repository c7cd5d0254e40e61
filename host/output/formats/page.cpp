#include "host/output/formats/page.hpp"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "host/io/atomic_file.hpp"
#include "host/io/input_file.hpp"
#include "host/output/formats/gnuplot.hpp"
#include "host/output/formats/plain_text.hpp"
#include "host/support/installation.hpp"

namespace fugacity {
namespace {

constexpr std::string_view kStyleSheet = R"(
body { font: 15px/1.45 sans-serif; color: #222; background: #fff; max-width: 1320px; margin: 1.5em auto; padding: 0 1em }
h1, p, li, summary { overflow-wrap: anywhere }
h2 { border-bottom: 2px solid #0072b2; margin-top: 1.8em }
p { max-width: 60em }
a { color: #0072b2 }
nav a { margin-right: 1.2em }
.notes { background: #fff6e0; border-left: 4px solid #e69f00; padding: .5em 1em .5em 2em }
.table { overflow-x: auto; margin: 1em 0 }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: .2em .7em; text-align: right; white-space: nowrap; border-bottom: 1px solid #ddd }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(480px, 100%), 1fr)); gap: 1.5em }
figure { margin: 0 }
img { width: 100% }
figcaption { font-size: 13px; color: #555 }
details { margin: .5em 0 }
summary { cursor: pointer }
)";

/// As an image, a picture can neither run scripts nor share identifiers with the others.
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

/// A key in the notation of the figures.
std::string column_heading(const std::string& key) {
  static const std::map<std::string, std::string> headings{{"beta", "β"},
                                                           {"kappa", "K"},
                                                           {"kappa_strange", "K_s"},
                                                           {"imaginary_mu", "θ"},
                                                           {"mu_baryon", "μ_B/T"},
                                                           {"t_over_tpc", "T/T_pc"},
                                                           {"mu_over_t", "μ_q/T"},
                                                           {"delta_p", "Δp/T⁴"},
                                                           {"n_q", "n_q/T³"},
                                                           {"chi_q", "χ_q/T²"},
                                                           {"chi_isospin", "χ_I/T²"},
                                                           {"ln_z", "ln Z(μ)/Z(0)"},
                                                           {"theta2", "⟨θ²⟩"},
                                                           {"theta4", "⟨θ⁴⟩"},
                                                           {"theta2_naive", "⟨θ²⟩ naive"},
                                                           {"theta4_naive", "⟨θ⁴⟩ naive"},
                                                           {"beta_shift", "β shift"},
                                                           {"shifted_t_over_tpc", "shifted T/T_pc"},
                                                           {"tau_int", "τ_int"},
                                                           {"exp_minus_dH", "⟨exp(-ΔH)⟩"}};
  const auto found = headings.find(key);
  return found == headings.end() ? key : found->second;
}

std::string table_cell(const Cell& cell) {
  std::string text = html_text(cell.text());
  const std::size_t sign = std::holds_alternative<Estimate>(cell.content) ? text.find("+-") : std::string::npos;
  if (sign != std::string::npos) text.replace(sign, 2, "±");
  return "<td>" + text + "</td>";
}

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
  body_ += fmt::format("<h{0} id=\"s{1}\">{2}</h{0}>\n", level, ++sections_, html_text(text));
  if (level == 2) contents_ += fmt::format("<a href=\"#s{}\">{}</a> ", sections_, html_text(text));
}

void Page::paragraph(const std::string& text) { body_ += "<p>" + html_text(text) + "</p>\n"; }

void Page::notes(std::span<const std::string> texts) {
  if (texts.empty()) return;
  body_ += "<ul class=\"notes\">\n";
  for (const std::string& text : texts) body_ += "<li>" + html_text(text) + ".</li>\n";
  body_ += "</ul>\n";
}

void Page::table(std::span<const Record> records) {
  if (records.empty()) return;
  body_ += "<div class=\"table\"><table>\n<tr>";
  for (const Cell& cell : records.front()) body_ += "<th>" + html_text(column_heading(cell.key)) + "</th>";
  for (const Record& record : records) {
    body_ += "</tr>\n<tr>";
    for (const Cell& cell : record) body_ += table_cell(cell);
  }
  body_ += "</tr>\n</table></div>\n";
}

void Page::csv_file(const std::string& name, std::span<const Record> records) {
  write_atomically(directory_ / "tables" / (name + ".csv"), csv_of(records));
  if (!records.empty()) body_ += fmt::format("<a href=\"tables/{0}.csv\">{0}.csv</a>&emsp;\n", name);
}

std::string Page::draw(const Figure& figure, const std::string& title) {
  const std::filesystem::path stem = directory_ / "figures" / figure.name;
  const auto file = [&](const char* extension) { return std::filesystem::path(stem) += extension; };
  write_atomically(file(".gp"), figure.script(title));
  write_atomically(file(".csv"), figure.csv());
  ++written_.figures;
  const Drawing drawing = has_gnuplot_ ? run_gnuplot(file(".gp")) : Drawing::no_gnuplot;
  if (drawing == Drawing::done) {
    ++written_.drawn;
    return fmt::format(R"(<img alt="{}" src="{}">)", html_text(figure.caption), data_address(whole_file(file(".svg"))));
  }
  std::filesystem::remove(file(".svg"));
  if (drawing == Drawing::failed) {
    written_.warnings.push_back(fmt::format("gnuplot failed on figures/{}.gp; run it there to see why", figure.name));
  } else if (std::exchange(has_gnuplot_, false)) {
    written_.warnings.emplace_back("gnuplot was not found, so the figures come only as scripts and CSV files");
  }
  return "";
}

void Page::figures(const std::string& prefix, const std::string& subject, std::vector<Figure> all) {
  body_ += "<div class=\"figures\">\n";
  for (Figure& figure : all) {
    if (figure.curves.empty()) continue;
    figure.name = prefix + '-' + figure.name;
    const std::string picture = draw(figure, subject);
    const auto link = [&](const char* extension, const char* text) {
      return fmt::format(R"( <a href="figures/{}.{}">{}</a>)", figure.name, extension, text);
    };
    body_ += fmt::format("<figure>{}<figcaption>{}{}{}{}</figcaption></figure>\n", picture, html_text(figure.caption),
                         picture.empty() ? "" : link("svg", "SVG"), link("gp", "script"), link("csv", "CSV"));
  }
  body_ += "</div>\n";
}

void Page::open_fold(const std::string& summary) {
  body_ += "<details><summary>" + html_text(summary) + "</summary>\n";
}

void Page::close_fold() { body_ += "</details>\n"; }

WrittenReport Page::finish() {
  const std::string sections = std::exchange(body_, "");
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
