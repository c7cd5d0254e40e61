// The parts of a page in their order. They become HTML only at the end, when it is known which of them fit.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace fugacity {

class PageBody {
 public:
  struct Html {
    std::string contents;  ///< Links to the headings of level 2.
    std::string sections;
  };

  /// A heading or a fold appears only if something stands under it.
  void add_heading(int level, std::string html) { parts_.push_back({Kind::heading, std::move(html), level}); }
  void open_fold(std::string summary_html);
  void close_fold();
  void add_text(std::string html, bool is_warning = false);
  /// Adds a grid of the figures with these numbers, and returns a handle for move_figures.
  std::size_t add_figures(std::vector<std::size_t> numbers);
  /// Moves these figures out of their grids, and into the grid with this handle.
  void move_figures(std::size_t handle, const std::vector<std::size_t>& numbers);

  /// Removes texts until at least so many bytes are gone, and returns how many they were. The largest in folds go
  /// first, and warnings last.
  int shorten_by(std::size_t bytes);

  /// `figures[n]` is the element of the figure with the number n, or empty if the page does not show it.
  [[nodiscard]] Html html(std::span<const std::string> figures) const;

 private:
  enum class Kind { heading, fold, end_of_fold, text, figures };
  struct Part {
    Kind kind;
    std::string html{};
    int level = 0;  ///< Of a heading. For a text it says how long it is kept: 0 in a fold, 2 for a warning, else 1.
    std::vector<std::size_t> figures{};
  };

  std::vector<Part> parts_;
  int open_folds_ = 0;
};

}  // namespace fugacity
