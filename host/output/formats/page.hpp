// An HTML page that needs no other file, and beside it the files of its figures and tables.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "host/diagnostics/diagnostics.hpp"
#include "host/output/formats/figure.hpp"
#include "host/output/formats/records.hpp"

namespace fugacity {

struct WrittenReport {
  std::filesystem::path page;
  int figures = 0;
  int drawn = 0;
  Diagnostics warnings;
};

std::string whole_file(const std::filesystem::path& file);

/// Collects the parts of the page in their order. All text is given plain, and the page typesets its symbols.
class Page {
 public:
  /// Throws InputError if the directory cannot be written.
  Page(std::filesystem::path directory, std::string title);

  void heading(int level, const std::string& text);
  void paragraph(const std::string& text);
  void notes(std::span<const std::string> texts);
  /// Shows the text as it is, with its lines.
  void verbatim(const std::string& text);
  /// Writes a file beside the page, and a sentence that begins with a link to it. ReportDirectory must know the name.
  void attach(const std::string& name, const std::string& content, const std::string& rest_of_sentence);
  void table(std::span<const Record> records);
  /// Writes tables/NAME.csv and NAME.tex, unless there is no record. `identity` is as in latex_table.
  void csv_file(const std::string& name, std::span<const Record> records, std::size_t identity = 0);
  /// Writes figures/PREFIX-NAME as .csv, .gp, .svg and .pdf for each that is worth drawing. `subject` goes into their
  /// titles.
  void figures(const std::string& prefix, const std::string& subject, std::vector<Figure> all);
  /// Marks the place where the first three headline figures that follow will stand.
  void place_headlines();
  /// What comes between open_fold and close_fold is folded away under `summary`.
  void open_fold(const std::string& summary);
  void close_fold();

  /// Writes index.html.
  WrittenReport finish();

 private:
  /// Draws all figures, and puts their pictures in place of their marks.
  std::string with_pictures(const std::string& html);
  /// Adds HTML to the body, after the waiting headings. So a heading appears only once something stands under it.
  void append(const std::string& html);

  std::filesystem::path directory_;
  std::string title_;
  std::string contents_;
  std::string body_;
  int sections_ = 0;
  std::vector<std::pair<int, std::string>> waiting_headings_;  ///< The level and HTML of each.
  std::string headlines_;
  int free_headlines_ = 0;
  std::vector<Figure> figures_;  ///< The figures to be drawn, without their curves.
  std::vector<std::string> tables_;
  WrittenReport written_;
};

}  // namespace fugacity
