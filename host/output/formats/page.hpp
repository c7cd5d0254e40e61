// An HTML page that needs no other file, and beside it the files of its figures and tables.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "host/output/formats/figure.hpp"
#include "host/output/formats/records.hpp"

namespace fugacity {

struct WrittenReport {
  std::filesystem::path page;
  int figures = 0;
  int drawn = 0;
  std::vector<std::string> warnings;
};

std::string whole_file(const std::filesystem::path& file);

/// All text is plain.
class Page {
 public:
  /// Throws InputError if the directory cannot be written.
  Page(std::filesystem::path directory, std::string title);

  void heading(int level, const std::string& text);
  void paragraph(const std::string& text);
  void notes(std::span<const std::string> texts);
  void table(std::span<const Record> records);
  /// Writes tables/NAME.csv, and links to it.
  void csv_file(const std::string& name, std::span<const Record> records);
  /// Writes figures/PREFIX-NAME as .csv, .gp and .svg for each that has a curve. `subject` goes into their titles.
  void figures(const std::string& prefix, const std::string& subject, std::vector<Figure> all);
  /// What comes between these two is folded away.
  void open_fold(const std::string& summary);
  void close_fold();

  /// Writes index.html.
  WrittenReport finish();

 private:
  /// The picture as an element of the page.
  std::string draw(const Figure& figure, const std::string& title);

  std::filesystem::path directory_;
  std::string title_;
  std::string contents_;
  std::string body_;
  int sections_ = 0;
  bool has_gnuplot_ = true;
  WrittenReport written_;
};

}  // namespace fugacity
