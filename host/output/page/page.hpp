// An HTML page that needs no other file, and beside it the files of its figures and tables.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "host/diagnostics/diagnostics.hpp"
#include "host/output/figures/figure.hpp"
#include "host/output/formats/tables.hpp"
#include "host/output/page/page_body.hpp"

namespace fugacity {

/// The limits of a page whose figures the user has not chosen.
inline constexpr std::size_t kMostFiguresOnPage = 30;
inline constexpr std::size_t kMostBytesOnPage = 2'000'000;

struct ListedFigure {
  std::string name;
  std::string title;
  std::string subject;
  std::vector<std::string> series;
};

struct WrittenReport {
  std::filesystem::path page;  ///< Empty if the figures were only listed.
  int figures = 0;             ///< How many are in figures/, or would be.
  int drawn = 0;
  Diagnostics warnings;
  std::vector<std::string> shown{};  ///< The names of the figures on the page, the most important first.
  std::vector<ListedFigure> list{};  ///< Filled only if the options ask for a list.
};

std::string whole_file(const std::filesystem::path& file);

/// Collects the parts of the page in their order. All text is given plain, and the page typesets its symbols.
class Page {
 public:
  /// Throws InputError if the directory cannot be written.
  Page(std::filesystem::path directory, std::string title, FigureOptions options = {});

  void heading(int level, const std::string& text);
  void paragraph(const std::string& text);
  void notes(std::span<const std::string> texts);
  /// Shows the text as it is, with its lines.
  void verbatim(const std::string& text);
  /// Writes a file beside the page, and a sentence that begins with a link to it. ReportDirectory must know the name.
  void attach(const std::string& name, const std::string& content, const std::string& rest_of_sentence);
  void table(std::span<const Record> records, const RowHeadings& headings = {});
  /// Writes tables/NAME.csv and NAME.tex, unless there is no record. `identity` is as in latex_table.
  void csv_file(const std::string& name, std::span<const Record> records, std::size_t identity = 0);
  /// Writes figures/PREFIX-NAME as .csv, .gp, .svg and .pdf for each that is worth drawing and that the options choose.
  /// `subject` stands under their titles. Those that fit on the page appear here.
  void figures(const std::string& prefix, const std::string& subject, std::vector<Figure> all);
  /// Marks the place to which the most important figures of the page move.
  void place_headlines();
  /// What comes between open_fold and close_fold is folded away under `summary`.
  void open_fold(const std::string& summary);
  void close_fold();

  /// Writes index.html. Throws InputError if the options name a figure or a series that does not exist.
  WrittenReport finish();

 private:
  void write_file(const std::filesystem::path& name, const std::string& content) const;
  void check_choices() const;
  /// Runs gnuplot on all figures.
  void draw();
  /// The HTML of each figure that the page shows, and an empty text for any other.
  std::vector<std::string> choose_elements();
  [[nodiscard]] std::string element_of(std::size_t number) const;
  void add_list_of_files();
  /// `remark` is HTML for the top of the page.
  [[nodiscard]] std::string document(std::span<const std::string> elements, const std::string& remark) const;

  std::filesystem::path directory_;
  std::string title_;
  FigureOptions options_;
  PageBody body_;
  std::optional<std::size_t> headlines_;  ///< The handle of their grid.
  std::vector<Figure> figures_;           ///< The chosen figures, with their captions for the page and no curves.
  std::vector<ListedFigure> list_;        ///< An entry for each of figures_.
  std::vector<std::string> all_names_;    ///< Also those of the figures that were not chosen.
  std::vector<std::string> tables_;
  WrittenReport written_;
};

}  // namespace fugacity
