// What a figure shows and hides, and the limits of a page.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>
#include <sstream>

#include "host/io/text/text_file.hpp"
#include "host/output/figures/figure_canvas.hpp"
#include "host/output/formats/notation.hpp"
#include "host/output/page/page.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::HasSubstr;
using testing::Not;

Figure figure_of(std::vector<FigurePoint> points) {
  Figure figure{"test", "The title. The rest.", "x", "y"};
  figure.add({"data", Style::circles, kBlue, std::move(points)});
  return figure;
}

/// Curves for μ = 1, 2 and so on, each with the paper's points.
Figure family_of(std::size_t count) {
  Figure figure{"family", "A family.", "x", "y"};
  for (std::size_t i = 0; i < count; ++i) {
    const std::vector<FigurePoint> points{{1, {static_cast<double>(i), 0.1}}, {2, {static_cast<double>(i), 0.1}}};
    figure.add(
        {.label = fmt::format("μ_q/T = {}", i + 1), .style = Style::points_in_band, .points = points, .member = i});
    figure.add({.label = "", .style = Style::diamonds, .points = points, .member = i});
  }
  return figure;
}

std::vector<double> drawn_heights(const Figure& figure, const FigureOptions& options) {
  std::vector<double> heights;
  for (const Curve& curve : ShownFigure(figure, options).curves) heights.push_back(curve.points.front().y.value);
  return heights;
}

TEST(FigureLayout, TheAxesHoldEveryPointWithItsErrorInX) {
  std::mt19937_64 random(1);
  std::lognormal_distribution<double> size(0, 2);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<FigurePoint> points;
    for (int i = 1; i < 8; ++i) points.push_back({1.0 * i, {size(random), size(random)}, random() % 2 == 0, 0.5});
    Figure figure = figure_of(points);
    if (trial % 2 == 0) figure.x_label = kTpcAxis;
    const FigureLayout layout(figure);
    EXPECT_EQ(layout.is_logarithmic, trial % 2 == 0);
    EXPECT_FALSE(FigureLayout(figure, {.is_linear = true}).is_logarithmic);
    for (const FigurePoint& point : points) {
      EXPECT_TRUE(layout.y.first < point.y.value && point.y.value < layout.y.second) << trial;
      EXPECT_TRUE(layout.x.first < point.x - 0.5 && point.x + 0.5 < layout.x.second) << trial;
    }
  }
}

TEST(FigureLayout, OnlyAWildPointWithoutASignalLeavesTheFrameAndIsMarked) {
  const auto with_last = [](const Estimate& y) {
    Figure figure = figure_of({{1, {1, 0.1}}, {2, {2, 0.1}}, {3, y, true}});
    figure.has_wild_points = true;
    return figure;
  };
  for (const Estimate& noise : {Estimate{900, 500}, Estimate{900, {}}}) {
    EXPECT_LT(FigureLayout(with_last(noise)).y.second, 3);
    EXPECT_THAT(with_last(noise).full_caption(), HasSubstr("An arrow marks a point"));
    EXPECT_THAT(with_last(noise).script(""), HasSubstr("set arrow from first 3,"));
  }
  EXPECT_GT(FigureLayout(with_last({900, 400})).y.second, 900);
  Figure all_flagged = figure_of({{1, {5, 1}, true}, {2, {5.1, 1}, true}});
  all_flagged.has_wild_points = true;
  EXPECT_TRUE(FigureLayout(all_flagged).outliers.empty());
}

TEST(FigureLayout, ABaselineIsShownWholeButADivergingFitIsNot) {
  Figure figure = figure_of({{1, {1, 0.1}}, {2, {2, 0.1}}});
  figure.add({"", Style::line, kGrey, {{1, {1, {}}}, {2, {50, {}}}}});
  EXPECT_LT(FigureLayout(figure).y.second, 4);
  figure.curves.back().is_baseline = true;
  EXPECT_GT(FigureLayout(figure).y.second, 50);
}

TEST(FigureLayout, PointsAreShiftedOnlyOnRequest) {
  Figure twins = figure_of({{1, {1, 0.1}}, {2, {2, 0.1}}});
  twins.add(twins.curves.front());
  EXPECT_FALSE(FigureLayout(twins).has_shifts());
  const FigureOptions options{.shifts_points = true};
  const FigureLayout shifted(twins, options);
  EXPECT_GT(shifted.offsets[1][0] - shifted.offsets[0][0], 0.01);
  EXPECT_THAT(twins.full_caption(options), HasSubstr("apart"));
}

TEST(FigureCanvas, AKeyOfAnySizeLiesBetweenTheTitleAndTheFrame) {
  for (const std::size_t count : {1, 7, 60}) {
    const Figure figure = family_of(count);
    const FigureCanvas canvas(figure, FigureLayout(figure), "Title", "Subject", "Caption");
    ASSERT_EQ(canvas.key.size(), count);
    for (const FigureCanvas::KeyEntry& entry : canvas.key) {
      EXPECT_GT(entry.y, canvas.subject.back().y + FigureCanvas::kKeyFont);
      EXPECT_LT(entry.y + FigureCanvas::kKeyFont / 2, canvas.top);
      EXPECT_LT(entry.x + FigureCanvas::kSample, FigureCanvas::kRight);
    }
    EXPECT_GT(canvas.bottom - canvas.top, 250);
  }
}

TEST(FigureSeries, FewAreDrawnAndAnyCanBeChosenWithItsCompanions) {
  Figure figure = family_of(7);
  figure.keep_few_members(3);
  figure.add_baseline("free, continuum", Style::dotted, 9);
  EXPECT_THAT(drawn_heights(figure, {}), testing::ElementsAre(0, 0, 3, 3, 6, 6, 9));
  EXPECT_THAT(drawn_heights(figure, {.series = {"2", "7"}}), testing::ElementsAre(1, 1, 6, 6, 9));
  EXPECT_THAT(drawn_heights(figure, {.has_paper = false, .has_baselines = false}), testing::ElementsAre(0, 3, 6));
  EXPECT_EQ(drawn_heights(figure, {.series = {"all"}}).size(), 15);
  EXPECT_THAT(ShownFigure(figure, {.series = {"2"}}).first_rows, testing::ElementsAre(4, 6, 28));
  EXPECT_EQ(occurrences(figure.csv(), "\n"), 31);
  EXPECT_THAT(figure.full_caption(), HasSubstr("4 more series"));
  EXPECT_THAT(series_names(figure), testing::ElementsAre("1", "2", "3", "4", "5", "6", "7", "paper"));
  Figure spare = figure_of({{1, {5, 1}}, {2, {6, 1}}});
  spare.curves.front().is_spare = true;
  EXPECT_THAT(drawn_heights(spare, {}), testing::ElementsAre(5));
}

TEST(FigureScript, ThePdfHasEveryWordOfTheCaption) {
  const Figure figure = with_doubts({figure_of({{1, {1, 0.1}}, {2, {2, 0.1}, true}})}, {"drift"}).front();
  const std::string script = figure.script("Subject");
  const std::size_t start = script.find("pdfcairo");
  std::istringstream lines(script.substr(start, script.find("\n  }", start) - start));
  std::string caption = "The title.";
  for (std::string line; std::getline(lines, line);) {
    if (const std::size_t quote = line.find('"'); quote != std::string::npos)
      caption += ' ' + line.substr(quote + 1, line.rfind('"') - quote - 1);
  }
  EXPECT_EQ(replaced(caption, "\\047", "'"), figure.full_caption());
  EXPECT_THAT(caption, testing::AllOf(HasSubstr("Hollow points"), HasSubstr("drift")));
  EXPECT_THAT(figure.script("Subject", {.has_titles = false}), Not(testing::ContainsRegex("Subject|Hollow|The rest")));
  EXPECT_EQ(gnuplot_markup("m_PS & my_line"), "m_{PS} \\& my\\_line");
}

TEST(Page, KeepsItsLimitsWithAnyContent) {
  const Workplace here;
  const auto write = [&](const FigureOptions& options) {
    Page page(here / "page", "Large", options);
    page.place_headlines();
    page.notes(std::array{std::string("A warning")});
    std::vector<double> history(15'000);
    for (std::size_t i = 0; i < history.size(); ++i) history[i] = static_cast<double>(i * i % 101);
    Figure huge{"c2", "Huge.", "x", "y"};
    huge.add({"", Style::dots, kBlue, history_points(history)});
    page.figures("scan0", "", {huge});
    for (int i = 1; i <= 32; ++i) {
      Figure figure = figure_of({{1, {1, 0.1}}, {2, {2, 0.1}}});
      figure.name = "c2";
      page.open_fold(fmt::format("Fold {}", i));
      page.figures(fmt::format("scan{}", i), "", {figure});
      page.paragraph(std::string(80'000, 'x'));
      page.close_fold();
    }
    return page.finish();
  };
  const WrittenReport report = write({});
  const std::string page = read_bytes(report.page);
  EXPECT_EQ(report.drawn, 33);
  EXPECT_EQ(occurrences(page, "<img"), 30);
  EXPECT_THAT(page.size(), testing::AllOf(testing::Gt(1'800'000), testing::Le(2'000'000)));
  EXPECT_EQ(occurrences(page, "<details>"), occurrences(page, "</details>"));
  for (const char* text : {"A warning", "shows 30 of the 33 figures", "this page leaves out"})
    EXPECT_NE(page.find(text), std::string::npos) << text;
  const std::string whole = read_bytes(write({.figures = {"all"}}).page);
  EXPECT_EQ(occurrences(whole, "<img"), 33);
  EXPECT_EQ(occurrences(whole, "xxx</p>"), 32);
}

}  // namespace
}  // namespace fugacity
