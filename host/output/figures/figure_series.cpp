#include "host/output/figures/figure_series.hpp"

#include <algorithm>

#include "host/io/text/text_file.hpp"

namespace fugacity {

namespace {

constexpr const char* kPaperSeries = "paper";

bool is_series(const Curve& curve) {
  return !curve.label.empty() && !curve.is_level && !curve.is_baseline && curve.style != Style::diamonds;
}

std::string series_name(const Curve& curve) {
  std::string name = curve.label;
  if (const std::size_t sign = name.find(" = "); sign != std::string::npos && sign < name.find(", "))
    name.erase(0, sign + 3);
  for (const auto& [from, to] : {std::pair{" = ", "="},
                                 {", ", "-"},
                                 {" ", "-"},
                                 {",", ""},
                                 {"{", ""},
                                 {"}", ""},
                                 {"\\", ""},
                                 {"^3×", "x"},
                                 {"×", "x"},
                                 {"χ", "chi"},
                                 {"ℓ", "l"},
                                 {"μ", "mu"},
                                 {"β", "beta"},
                                 {"ε", "e"},
                                 {"é", "e"},
                                 {"⟨", ""},
                                 {"⟩", ""}})
    name = replaced(name, from, to);
  return name;
}

/// The series with which a curve comes and goes, or null.
const Curve* series_of(const Curve& curve, const std::vector<Curve>& curves) {
  if (is_series(curve)) return &curve;
  if (curve.colour == kGrey) return nullptr;
  const auto found = std::ranges::find_if(curves, [&](const Curve& other) {
    return is_series(other) && other.colour == curve.colour && other.member == curve.member;
  });
  return found == curves.end() ? nullptr : &*found;
}

}  // namespace

std::vector<std::size_t> members_of(std::span<const Curve> curves) {
  std::set<std::size_t> members;
  for (const Curve& curve : curves) {
    if (curve.member) members.insert(*curve.member);
  }
  return {members.begin(), members.end()};
}

std::vector<std::string> series_names(const Figure& figure) {
  std::vector<std::string> names;
  for (const Curve& curve : figure.curves) {
    if (is_series(curve)) names.push_back(series_name(curve));
  }
  if (std::ranges::count(figure.curves, Style::diamonds, &Curve::style) > 0) names.emplace_back(kPaperSeries);
  return names;
}

ShownFigure::ShownFigure(const Figure& whole, const FigureOptions& options) : Figure(whole) {
  const auto is_named = [&](const std::string& own) {
    return std::ranges::any_of(options.series, [&](const std::string& pattern) { return matches_name(pattern, own); });
  };
  const bool has_choice = std::ranges::any_of(
      whole.curves, [&](const Curve& curve) { return is_series(curve) && is_named(series_name(curve)); });
  const bool has_only_spares =
      std::ranges::all_of(whole.curves, [](const Curve& curve) { return curve.is_spare || !is_series(curve); });
  const auto is_shown = [&](const Curve& curve) {
    const Curve* const series = series_of(curve, whole.curves);
    if (series != nullptr && (has_choice ? !is_named(series_name(*series)) : series->is_spare && !has_only_spares))
      return false;
    if (curve.style == Style::diamonds) return options.has_paper && (!curve.is_spare || is_named(kPaperSeries));
    return options.has_baselines || !curve.is_baseline;
  };
  curves.clear();
  std::size_t row = 0;
  for (const Curve& curve : whole.curves) {
    if (is_shown(curve)) {
      curves.push_back(curve);
      first_rows.push_back(row);
    } else if (is_series(curve)) {
      ++series_left_out;
    }
    row += curve.points.size();
  }
  const std::vector<std::size_t> members = members_of(curves);
  for (Curve& curve : curves) {
    if (curve.member && members.size() > 1)
      curve.colour = graded_colour(std::ranges::find(members, *curve.member) - members.begin(), members.size());
  }
}

}  // namespace fugacity
