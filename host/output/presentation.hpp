// The one list of an ensemble's result tables, from which text, JSON, CSV files and the report's page are written.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "host/analysis/results.hpp"
#include "host/output/figures/figure.hpp"
#include "host/output/formats/record_output.hpp"

namespace fugacity {

/// Puts a table's rows into the JSON object of its ensemble. A pointer such as "/flow/steps" says where.
using JsonPlace = std::function<void(Json& ensemble, const Json& rows)>;
JsonPlace as_list(const std::string& pointer, bool even_if_empty = false);
/// Makes the cells of the table's only row keys of the object at `pointer`.
JsonPlace as_object(const std::string& pointer);
/// Puts each row, as an object, under the name in its first cell.
JsonPlace as_named_rows(const std::string& pointer);
/// Puts each row's cell "value" under the name in its first cell.
JsonPlace as_named_values(const std::string& pointer);

/// Where a table stands on the report's page.
enum class PagePart {
  results,   ///< Under its ensemble.
  health,    ///< Beside the histories of its ensemble.
  overview,  ///< Its one row joins those of the other ensembles.
  none,      ///< Nowhere, as a rule since a figure shows it.
};

struct ResultTable {
  std::string name;  ///< The stem of its CSV and LaTeX files' names.
  std::string title;
  Records rows;
  std::vector<JsonPlace> json;
  PagePart page = PagePart::results;
  std::optional<std::string> text{};  ///< For a terminal, in place of title and rows. Empty leaves the table out there.
  std::set<std::string> doubts{};     ///< The codes of the doubts that taint its results.

  /// "Doubtful: " and the codes of the doubts. Empty without doubts or without rows.
  [[nodiscard]] std::string doubt_mark() const;
};

/// A row of the summary that several ensembles give together.
struct JointRow {
  Couplings couplings;
  Record cells;
  Diagnostics doubts;
};

/// What is shown of one ensemble, or jointly of several.
struct Presentation {
  std::string title{};  ///< Only a joint presentation has one.
  std::vector<ResultTable> tables{};
  Record summary{};  ///< Its cells in the table of all ensembles, the most wanted first.
  std::vector<Figure> figures{};
  std::vector<Figure> health_figures{};
  std::vector<std::string> legends{};      ///< Paragraphs that explain the tables, and stand once for all ensembles.
  std::map<std::string, Remark> doubts{};  ///< Remarks on cells of the summary, by the cells' keys.
  std::vector<JointRow> joint_rows{};

  void add_table(const std::string& name, const std::string& heading, const Records& rows,
                 const std::vector<JsonPlace>& json, PagePart page = PagePart::results);
  /// Adds a table that goes only into the JSON and its own files. A terminal gets `text` in its place.
  void add_data(const std::string& name, const Records& rows, const JsonPlace& json, const std::string& text = "");
  /// Adds a cell to the summary, with the total error, if the value exists. Its remark becomes a doubt about the cell.
  void summarize(const std::string& key, const FittedValue& value);
};

}  // namespace fugacity
