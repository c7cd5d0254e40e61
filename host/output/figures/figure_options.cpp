#include "host/output/figures/figure_options.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <cmath>
#include <sstream>

#include "host/io/text/text_file.hpp"

namespace fugacity {

namespace {

/// An option for names that commas or blanks separate.
Option patterns_option(const std::string& name, std::string help, std::vector<std::string>& patterns) {
  const auto set = [name, &patterns](const std::string& text) {
    patterns.clear();
    std::istringstream words(replaced(text, ",", " "));
    for (std::string word; words >> word;) patterns.push_back(word);
    if (patterns.empty()) throw InputError(setting_name(name) + " needs at least one name");
  };
  return {name, std::move(help), set, Option::Form::list};
}

}  // namespace

void FigureOptions::check() const {
  constexpr double kLargest = 1e100;
  for (const auto& [name, range] : {std::pair{"x-range", x_range}, {"y-range", y_range}}) {
    if (!range) continue;
    const auto [first, last] = *range;
    if (!(last - first > 1e-9 * std::abs(first) + 1 / kLargest && first > -kLargest && last < kLargest)) {
      throw InputError(fmt::format("{} needs two finite numbers in rising order, but has {} and {}", setting_name(name),
                                   first, last));
    }
    if (figures.empty())
      throw InputError(
          fmt::format("{} needs {}, since figures differ in their axes", setting_name(name), setting_name("figures")));
  }
}

Options appearance_options(FigureOptions& options) {
  return {
      option_for("no-titles", "Leave the titles and captions out of the pictures", options.has_titles),
      option_for("no-paper", "Leave the points of arXiv:0909.2121 out of the figures", options.has_paper),
      option_for("no-baselines", "Leave the free gases and other baselines out of the figures", options.has_baselines),
      option_for("shift-points", "Set overlapping points slightly apart in x", options.shifts_points),
      option_for("linear-axes", "Keep a wide axis of temperatures linear", options.is_linear)};
}

Options options_of(FigureOptions& options) {
  return Options{
             option_for("list-figures", "Print the names of all figures and of their series, and write nothing",
                        options.only_lists),
             patterns_option("figures",
                             "Write and show only these figures, such as 'scan1-c4,*-radius', or all (default: "
                             "write all, and show up to 30)",
                             options.figures),
             patterns_option("series", "Draw only these series, such as 'singlet' or '0.4,1', or all", options.series),
             option_for("x-range", "The range of x in the chosen figures", options.x_range, Option::Form::pair),
             option_for("y-range", "The range of y in the chosen figures", options.y_range, Option::Form::pair)} +
         appearance_options(options);
}

bool matches_name(const std::string& pattern, const std::string& name) {
  return pattern == kAllNames || fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
}

}  // namespace fugacity
