#include "host/output/formats/tables.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "host/output/formats/notation.hpp"
#include "host/output/formats/plain_text.hpp"

namespace fugacity {

namespace {

bool is_words(const Cell& cell) {
  return std::holds_alternative<std::string>(cell.content) ||
         std::holds_alternative<std::vector<std::string>>(cell.content);
}

/// How many times as long a row's chains must be: "3×", or "3× for χ_L" if that concerns few of its estimates.
std::string shortfall_text(const Record& record) {
  std::vector<std::string> concerned;
  std::size_t estimates = 0;
  for (const Cell& cell : record) {
    const auto* const estimate = std::get_if<Estimate>(&cell.content);
    estimates += estimate != nullptr ? 1 : 0;
    if (estimate != nullptr && estimate->shortfall > 0) concerned.push_back(column_heading(cell.key));
  }
  if (concerned.empty()) return "";
  const bool are_few = concerned.size() <= 2 && concerned.size() < estimates;
  return fmt::format("{}×{}", largest_shortfall(record),
                     are_few ? fmt::format(" for {}", fmt::join(concerned, ", ")) : "");
}

/// The records with a last column of their shortfall_text, unless they have the summary's column `short`.
Records with_shortfall_column(std::span<const Record> records) {
  Records all(records.begin(), records.end());
  if (std::ranges::count(records.front(), "short", &Cell::key) > 0) return all;
  for (Record& record : all) record.push_back({"too short", shortfall_text(record)});
  return all;
}

/// The places of the columns that say something. A coupling that is 0 throughout does not.
std::vector<std::size_t> filled_columns(std::span<const Record> records) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < records.front().size(); ++column) {
    const std::string& key = records.front()[column].key;
    const bool may_be_zero = key == "imaginary_mu" || key.ends_with("_strange");
    if (std::ranges::any_of(records, [&](const Record& record) {
          const std::string text = short_text(record[column]);
          return !text.empty() && text != "-" && (text != "0" || !may_be_zero);
        }))
      columns.push_back(column);
  }
  return columns;
}

/// Whether the cell holds a name that the user chose. The names of the paper's two lines have symbols.
bool is_users_label(const Cell& cell) {
  return cell.key == "run" || cell.key == "name" || (cell.key == "line" && !cell.text().starts_with("m_PS/m_V = "));
}

/// Names of quantities become symbols, and the user's names stay.
template <class Typeset, class Verbatim, class Number>
std::string cell_markup(const Cell& cell, const Typeset& typeset, const Verbatim& verbatim, const Number& number) {
  const bool names_quantity = cell.key == "quantity" || cell.key == "coefficient";
  if (names_quantity) return typeset(column_heading(short_text(cell)));
  if (!is_words(cell)) return number(short_text(cell));
  return is_users_label(cell) ? verbatim(short_text(cell)) : typeset(short_text(cell));
}

}  // namespace

std::string short_text(const Cell& cell) {
  if (const auto* const estimate = std::get_if<Estimate>(&cell.content)) return bracket_text(*estimate);
  const auto* const number = std::get_if<double>(&cell.content);
  if (number == nullptr || !std::isfinite(*number)) return cell.text();
  if (cell.key == "pull" || cell.key == "tau_int" || cell.key == "effective_samples")
    return fmt::format("{:.1f}", *number);
  for (const char* const rough : {"systematic", "total_error", "gamma_error", "noise", "gauge", "chi2_per_dof",
                                  "acceptance", "seconds_per_trajectory"}) {
    if (cell.key == rough && std::abs(*number) < 100) return fmt::format("{:.2g}", *number);
  }
  return cell.text();
}

std::string html_table(std::span<const Record> records, const RowHeadings& headings) {
  if (records.empty()) return "";
  const Records rows = with_shortfall_column(records);
  const std::vector<std::size_t> columns = filled_columns(rows);
  const auto attribute = [](const Cell& cell) { return is_words(cell) ? " class=\"words\"" : ""; };
  std::string html = "<div class=\"table\"><table>\n<tr>";
  for (const std::size_t column : columns)
    html += fmt::format("<th{}>{}</th>", attribute(rows.front()[column]),
                        typeset_html(column_heading(rows.front()[column].key)));
  for (const Record& row : rows) {
    if (const auto heading = headings.find(&row - rows.data()); heading != headings.end()) {
      html += fmt::format("</tr>\n<tr><th class=\"group\" colspan=\"{}\">{}</th>", columns.size(),
                          typeset_html(heading->second));
    }
    html += "</tr>\n<tr>";
    for (const std::size_t column : columns) {
      html += fmt::format("<td{}>{}</td>", attribute(row[column]),
                          cell_markup(row[column], typeset_html, html_text, [](const std::string& number) {
                            return number.size() > 1 && number.front() == '-' ? "−" + number.substr(1) : number;
                          }));
    }
  }
  return html + "</tr>\n</table></div>\n";
}

std::string latex_table(std::span<const Record> records, std::size_t identity) {
  const Records rows = with_shortfall_column(records);
  std::vector<std::size_t> columns = filled_columns(rows);
  std::string latex;
  std::erase_if(columns, [&](std::size_t column) {
    const Cell& first = rows.front()[column];
    if (column >= identity ||
        std::ranges::any_of(rows, [&](const Record& row) { return row[column].text() != first.text(); }))
      return false;
    latex += fmt::format("% {} = {}\n", first.key, typeset_latex(first.text()));
    return true;
  });
  std::string alignment;
  std::vector<std::string> cells;
  for (const std::size_t column : columns) {
    alignment += is_words(rows.front()[column]) ? 'l' : 'r';
    cells.push_back(typeset_latex(column_heading(rows.front()[column].key)));
  }
  latex += fmt::format("\\begin{{tabular}}{{{}}}\n\\hline\n{} \\\\\n\\hline\n", alignment, fmt::join(cells, " & "));
  const auto as_number = [](const std::string& text) {
    const std::size_t exponent = text.find('e');
    if (text == "-") return std::string("--");
    return exponent == std::string::npos
               ? '$' + text + '$'
               : fmt::format("${}\\times10^{{{}}}$", text.substr(0, exponent), std::stoi(text.substr(exponent + 1)));
  };
  for (const Record& row : rows) {
    std::ranges::transform(columns, cells.begin(), [&](std::size_t column) {
      return cell_markup(row[column], typeset_latex, latex_text, as_number);
    });
    // The braces keep a first * or [ from joining the line's end before it.
    latex += fmt::format("{{}}{} \\\\\n", fmt::join(cells, " & "));
  }
  return latex + "\\hline\n\\end{tabular}\n";
}

std::string terminal_table(std::span<const Record> records, const RowHeadings& headings) {
  if (records.empty()) return "";
  std::vector<std::string> lines(records.size() + 1);
  for (std::size_t column = 0; column < records.front().size(); ++column) {
    std::vector<std::string> cells{records.front()[column].key};
    for (const Record& record : records) cells.push_back(short_text(record[column]));
    const std::size_t width = std::ranges::max(cells, {}, &std::string::size).size();
    for (std::size_t row = 0; row < lines.size(); ++row) {
      const std::string padding(width - cells[row].size(), ' ');
      lines[row] +=
          (column > 0 ? "  " : "") + (is_words(records.front()[column]) ? cells[row] + padding : padding + cells[row]);
    }
  }
  std::string text;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    text += lines[i].substr(0, lines[i].find_last_not_of(' ') + 1) + '\n';
    if (headings.contains(i)) text += wrapped(headings.at(i) + ':');
  }
  return text;
}

std::string wrapped(const std::string& text) {
  std::istringstream words(text);
  std::string result;
  std::size_t line_start = 0;
  for (std::string word; words >> word; result += word) {
    if (result.empty()) continue;
    const bool fits = result.size() - line_start + 1 + word.size() <= kTerminalColumns;
    if (!fits) line_start = result.size() + 1;
    result += fits ? " " : "\n  ";
  }
  return result + '\n';
}

}  // namespace fugacity
