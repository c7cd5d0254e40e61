#include "host/io/text/table_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>
#include <set>
#include <span>
#include <tuple>

#include "host/io/text/column_names.hpp"
#include "host/io/text/number_text.hpp"
#include "host/io/text/table_cells.hpp"
#include "host/io/text/text_file.hpp"
#include "host/support/limits.hpp"

namespace fugacity {
namespace {

constexpr std::array kSeparators{',', ';', '\t', kBlanks};

struct TableLine {
  int number;
  std::string text;
  bool is_comment;
};

std::ptrdiff_t count_numbers(const PlacedCells& cells) {
  return std::ranges::count_if(cells, is_numeric, &PlacedCell::text);
}

std::ptrdiff_t count_filled(const PlacedCells& cells) {
  return std::ssize(cells) - std::ranges::count(cells, "", &PlacedCell::text);
}

/// How many of the program's own columns occur among these names.
std::ptrdiff_t count_known(const PlacedCells& names) {
  std::set<std::string> known;
  for (const PlacedCell& name : names) {
    if (const auto own = own_name(plain_name(name.text))) known.insert(*own);
  }
  return std::ssize(known);
}

/// A row whose first cell is a spreadsheet's error, or its "###" for a narrow column, only looks like a comment.
bool is_comment(const std::string& text) {
  if (text[text.find_first_not_of(" \t,;\"")] != '#') return false;
  const auto is_value = [](const PlacedCell& cell) { return is_numeric(cell.text) || is_spreadsheet_error(cell.text); };
  return std::ranges::none_of(kSeparators, [&](char separator) {
    const PlacedCells cells = split_row(text, separator);
    const std::string& first = std::ranges::find_if(cells, [](const auto& cell) { return !cell.text.empty(); })->text;
    const bool is_too_narrow =
        separator != kBlanks && first.size() > 2 && first.find_first_not_of('#') == std::string::npos;
    return (is_too_narrow || is_spreadsheet_error(first)) &&
           std::ranges::count_if(cells, is_value) > (is_too_narrow ? 0 : 1);
  });
}

bool is_tex_row(const std::string& text) {
  return text.find('&') != std::string::npos && text.find("\\\\") != std::string::npos;
}

/// A row of Markdown or TeX with semicolons between its cells, and a comment with # for its %.
std::string without_markup(std::string text, bool is_tex) {
  const std::size_t first = text.find_first_not_of(" \t");
  if (first == std::string::npos) return text;
  if (text[first] == '%') text[first] = '#';
  if (text[first] == '|') return replaced(text.substr(first + 1), "|", ";");
  if (!is_tex || text[first] == '#') return text;
  if (text.find('&') == std::string::npos) return text[first] == '\\' ? "" : text;
  // A further row on the line stays, and is refused.
  const std::size_t end = text.find("\\\\", text.rfind('&'));
  if (end != std::string::npos) text.resize(end);
  for (const auto& [markup, plain] : {std::pair{"\\hline", ""}, {"\\pm", "+-"}, {"$", ""}, {"&", ";"}})
    text = replaced(std::move(text), markup, plain);
  return text;
}

/// The lines of the file, without blank rows and rules.
std::vector<TableLine> filled_lines(const std::filesystem::path& file) {
  const std::vector<std::string> raw_lines = read_lines(file);
  const bool is_tex = std::ranges::any_of(raw_lines, is_tex_row);
  std::vector<TableLine> lines;
  int number = 0;
  for (const std::string& raw : raw_lines) {
    ++number;
    std::string text = without_markup(plain_punctuation(raw), is_tex);
    if (text.find_first_not_of(" \t,;\"-=_+:") == std::string::npos) continue;
    const bool comment = is_comment(text);
    lines.push_back({number, std::move(text), comment});
  }
  return lines;
}

/// Spreadsheets pad rows with empty cells.
void drop_padding(PlacedCells& cells, std::size_t fewest) {
  while (cells.size() > fewest && cells.back().text.empty()) cells.pop_back();
}

void drop_padding_and_comment(PlacedCells& cells, std::size_t columns) {
  const auto opens_comment = [](const std::string& text) {
    return text.starts_with('#') && !is_spreadsheet_error(text);
  };
  for (std::size_t i = 1; i < cells.size(); ++i) {
    std::string& text = cells[i].text;
    const std::size_t mark = text.find(" #");
    if (mark != std::string::npos && is_numeric(text.substr(0, mark))) {
      text = std::string(trimmed(text.substr(0, mark)));
      cells.resize(i + 1);
    } else if (opens_comment(text) && (i >= columns || (text == "#" && cells[i].end > cells[i].begin))) {
      cells.resize(i);
    }
  }
  drop_padding(cells, columns);
}

struct Header {
  std::size_t index = 0;  ///< The header's place among the filled lines.
  char separator = ',';
  PlacedCells names{};
  std::ptrdiff_t known = 0;
  /// How the names fit the first row: 2 for as many cells, 1 if the row may have an index too, and else 0.
  int fit = 0;
  bool is_comment = false;
  char names_separator = separator;

  [[nodiscard]] auto rank() const {
    return std::tuple(known > 0 && fit > 0, known > 0 && !is_comment, known, fit, !is_comment,
                      names_separator == separator, count_filled(names));
  }
};

/// A line read as the header. Empty if it holds numbers, or is a row of units.
std::optional<Header> as_header(std::span<const TableLine> lines, std::size_t index, char separator,
                                const PlacedCells& first_row) {
  Header header{index, separator, split_header(lines[index].text, separator)};
  PlacedCells& names = header.names;
  drop_padding(names, 1);
  if (names.empty() || count_numbers(names) > 0) return std::nullopt;
  const auto is_separator = [](const PlacedCell& name) { return name.text == "," || name.text == ";"; };
  if (separator == kBlanks && std::ranges::any_of(names, is_separator)) return std::nullopt;
  // As in "K_t err  K_c err" above two cells.
  if (separator == kBlanks && names.size() > first_row.size()) {
    PlacedCells wide = joined_across_single_blanks(names);
    if (wide.size() == first_row.size() && count_known(wide) >= count_known(names)) names = std::move(wide);
  }
  header.known = count_known(names);
  if (header.known == 0 && std::ranges::any_of(names, is_unit, &PlacedCell::text)) return std::nullopt;
  // Several tabs between two names align the table, if its rows read as well between blanks.
  const bool has_gap =
      separator == '\t' && count_filled(names) + 1 < std::ssize(names) + (names[0].text.empty() ? 0 : 1);
  const bool is_padded = first_row.size() > names.size() && first_row[names.size()].text.empty();
  header.fit = first_row.size() == names.size() || is_padded ? (has_gap ? 1 : 2)
               : first_row.size() == names.size() + 1        ? 1
                                                             : 0;
  header.is_comment = lines[index].is_comment;
  return header;
}

/// Like as_header, but the names may also have a separator of their own, as numpy writes them, if they fit a row of
/// numbers.
std::optional<Header> as_best_header(std::span<const TableLine> lines, std::size_t index, char separator,
                                     const PlacedCells& first_row) {
  std::optional<Header> best = as_header(lines, index, separator, first_row);
  if (count_numbers(first_row) != std::ssize(first_row)) return best;
  for (const char other : kSeparators) {
    std::optional<Header> header = as_header(lines, index, other, first_row);
    if (!header || header->known < 2 || header->names.size() != first_row.size()) continue;
    header->separator = separator;
    if (!best || header->rank() > best->rank()) best = std::move(header);
  }
  return best;
}

bool is_units_row(const TableLine& line, char separator) {
  const PlacedCells cells = split_row(line.text, separator);
  return count_numbers(cells) == 0 && std::ranges::any_of(cells, is_unit, &PlacedCell::text) &&
         count_known(cells) == 0 && std::ranges::none_of(cells, is_spreadsheet_error, &PlacedCell::text);
}

/// Of the lines of names that stand right above the first row of numbers, in a comment or not, the most convincing.
std::optional<Header> find_header(std::span<const TableLine> lines) {
  std::optional<Header> best;
  std::size_t first_candidate = 0;
  bool follows_units = false;
  for (std::size_t index = 0; index < lines.size(); ++index) {
    if (lines[index].is_comment) continue;
    bool is_data = false;
    bool is_units = false;
    for (const char separator : kSeparators) {
      PlacedCells row = split_row(lines[index].text, separator);
      drop_padding_and_comment(row, row.size());
      const auto numbers = count_numbers(row);
      // A title may well have several numbers between its blanks.
      is_data = is_data || (numbers > 0 && numbers == count_filled(row)) || (numbers > 1 && separator != kBlanks);
      is_units = is_units || is_units_row(lines[index], separator);
      const bool has_values = numbers > 0 || std::ranges::any_of(row, is_spreadsheet_error, &PlacedCell::text);
      for (std::size_t above = index; has_values && above-- > first_candidate;) {
        std::optional<Header> header = as_best_header(lines, above, separator, row);
        if (header && (!best || header->rank() > best->rank())) best = std::move(header);
      }
      is_data = is_data || (best && best->known > 1 && numbers > 1 && 2 * numbers >= count_filled(row));
    }
    if (is_data || (best && best->known > 1 && best->fit > 0 && !best->is_comment)) break;
    if (!is_units || follows_units) first_candidate = index;
    follows_units = is_units;
  }
  return best;
}

/// Puts each cell under the one name that it overlaps. Empty if the cells are not aligned with the names.
std::optional<PlacedCells> aligned_cells(const PlacedCells& cells, const PlacedCells& names) {
  PlacedCells aligned(names.size());
  std::size_t column = 0;
  for (const PlacedCell& cell : cells) {
    while (column < names.size() && names[column].end <= cell.begin) ++column;
    const auto overlaps = [&](std::size_t i) { return i < names.size() && names[i].begin < cell.end; };
    if (!overlaps(column) || overlaps(column + 1) || !aligned[column].text.empty()) return std::nullopt;
    aligned[column] = cell;
  }
  return aligned;
}

struct SplitLine {
  int number;
  PlacedCells cells;
};

/// R writes no name above its row names, which are words, or numbers in quotes, or count the rows.
bool has_row_names(std::span<const SplitLine> rows, const Header& header, bool is_quoted) {
  const std::size_t first = parse_number<std::size_t>(rows[0].cells[0].text).value_or(2);
  const bool may_count = first <= 1 && (rows.size() > 1 || header.separator != ',');
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const PlacedCells& cells = rows[i].cells;
    if (cells.size() != header.names.size() + 1) return false;
    const auto number = parse_number<std::size_t>(cells[0].text);
    const bool counts = may_count && number == first + i;
    if (is_numeric(cells[0].text) && !counts && !(number && is_quoted)) return false;
  }
  return true;
}

/// Between blanks an empty cell shows only by the alignment, and a cell with a blank in it by wider gaps around it.
void fit_between_blanks(std::span<SplitLine> rows, const PlacedCells& names) {
  bool is_aligned = true;
  bool has_wide_gap = false;
  for (SplitLine& row : rows) {
    PlacedCells wide = joined_across_single_blanks(row.cells);
    const auto is_wide = [](const PlacedCell& left, const PlacedCell& right) { return right.begin > left.end + 1; };
    has_wide_gap = has_wide_gap || std::ranges::adjacent_find(row.cells, is_wide) != row.cells.end();
    if (row.cells.size() > names.size() && wide.size() == names.size()) row.cells = std::move(wide);
    is_aligned = is_aligned && aligned_cells(row.cells, names).has_value();
  }
  if (!is_aligned || !has_wide_gap) return;
  for (SplitLine& row : rows) row.cells = aligned_cells(row.cells, names).value_or(row.cells);
}

std::vector<std::string> texts_of(const PlacedCells& cells) {
  std::vector<std::string> texts(cells.size());
  std::ranges::transform(cells, texts.begin(), &PlacedCell::text);
  return texts;
}

/// Tables that were joined repeat their header, which must then keep its order.
bool repeats_header(const TableLine& line, const Header& header, const std::filesystem::path& file) {
  const auto is_absent = [&](const PlacedCell& name) { return line.text.find(name.text) == std::string::npos; };
  if (is_absent(header.names.back())) return false;
  std::vector<std::string> own = texts_of(header.names);
  std::vector<std::string> other = texts_of(split_header(line.text, header.names_separator));
  if (own == other) return true;
  std::ranges::sort(own);
  std::ranges::sort(other);
  if (own == other) refuse_table_line(file, line.number, "the header is repeated in another order");
  return false;
}

}  // namespace

TableLayout read_table_layout(const std::filesystem::path& file) {
  const std::vector<TableLine> lines = filled_lines(file);
  const auto first = std::ranges::find(lines, false, &TableLine::is_comment);
  std::optional<Header> found = find_header(lines);
  if (!found && lines.end() - first < 2)
    throw InputError(fmt::format("{}: the table needs a header and a row", file.string()));
  if (!found || (found->known == 0 && found->is_comment)) {
    found = Header{static_cast<std::size_t>(first - lines.begin()), ',', split_header(first->text, ',')};
    if (count_numbers(found->names) + count_numbers(split_row(first->text, kBlanks)) > 0)
      refuse_table_line(file, first->number, "a header with the names of the columns must come before the numbers");
  }
  Header& header = *found;
  require_at_most(header.names.size(), kMostTableColumns, "columns in " + file.string());

  TableLayout layout{{lines[header.index].number, {}}, {}, {}};
  std::vector<SplitLine> rows;
  bool is_quoted = true;
  for (const TableLine& line : std::span(lines).subspan(header.index + 1)) {
    if (repeats_header(line, header, file) || line.is_comment) continue;
    PlacedCells cells = split_row(line.text, header.separator);
    if (rows.empty() && layout.units.cells.empty() && is_units_row(line, header.separator)) {
      layout.units = {line.number, texts_of(cells)};
      continue;
    }
    if (std::ranges::count(line.text, '"') % 2 != 0) refuse_table_line(file, line.number, "a quote is not closed");
    drop_padding_and_comment(cells, header.names.size());
    if (cells.size() > kMostTableColumns + 1)
      refuse_table_line(file, line.number, fmt::format("too many columns: the limit is {}", kMostTableColumns));
    is_quoted = is_quoted && trimmed(line.text).starts_with('"');
    rows.push_back({line.number, std::move(cells)});
    if (rows.size() > kMostTableRows)
      refuse_table_line(file, line.number, fmt::format("too many rows: the limit is {}", kMostTableRows));
    if (rows.size() * header.names.size() > kMostTableCells)
      refuse_table_line(file, line.number, fmt::format("too many cells: the limit is {}", kMostTableCells));
  }
  if (rows.empty()) throw InputError(fmt::format("{}: the table needs a header and a row", file.string()));

  if (has_row_names(rows, header, is_quoted)) {
    header.names.insert(header.names.begin(), PlacedCell{});
  } else if (header.separator == kBlanks && header.names_separator == kBlanks) {
    fit_between_blanks(rows, header.names);
  }
  layout.header.cells = texts_of(header.names);
  for (const auto& [number, cells] : rows) {
    if (cells.size() != header.names.size()) {
      refuse_table_line(file, number,
                        fmt::format("{} cells for {} columns{}", cells.size(), header.names.size(),
                                    header.separator == kBlanks && cells.size() < header.names.size()
                                        ? "; between blanks, write - for no value"
                                        : ""));
    }
    layout.rows.push_back({number, texts_of(cells)});
  }
  return layout;
}

void refuse_table_line(const std::filesystem::path& file, int line, std::string_view fault) {
  throw InputError(fmt::format("{}, line {}: {}", file.string(), line, fault));
}

}  // namespace fugacity
