#include "host/output/traces/ensemble_figures.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

namespace fugacity {
namespace {

Figure method_comparison(const EnsembleResult& ensemble) {
  Figure figure{"methods", "The excess pressure by each method. All are at the simulated β.", "μ_q/T",
                "Δp/T^4 / (μ_q/T)^2"};
  figure.doubt = "have a short chain, or a flag in the tables";
  figure.has_wild_points = true;
  const auto scaled = [](double mu, const Estimate& delta_p, const std::vector<std::string>& flags) {
    return FigurePoint{mu, delta_p.times(1 / (mu * mu)), !flags.empty()};
  };
  Curve taylor{fmt::format("Taylor, order {}", ensemble.order), Style::band, kGreen};
  Curve gaussian{"Gaussian", Style::circles, kBlue};
  Curve direct{"direct", Style::squares, kRed};
  for (const TaylorPoint& point : ensemble.taylor.points)
    taylor.points.push_back(scaled(point.mu, point.delta_p, point.flags));
  for (const GaussianPoint& point : ensemble.gaussian) {
    gaussian.points.push_back(scaled(point.mu, point.unshifted.delta_p, point.unshifted.flags));
    direct.points.push_back(scaled(point.mu, point.direct.delta_p, point.direct.flags));
  }
  Curve resummed{"resummed in windows", Style::circles, "#000000"};
  for (const ResummedPoint& point : ensemble.windows.resummed)
    resummed.points.push_back(scaled(point.mu, point.delta_p, point.flags));
  for (const Curve& curve : {taylor, gaussian, direct, resummed}) figure.add(curve);
  return figure;
}

/// Adds a histogram of the determinant's phase θ with unit area, and the Gaussian of the same ⟨θ²⟩.
void add_histogram(Figure& figure, const GaussianPoint& point, const SampleWeights& weights, const char* colour) {
  const double variance = point.naive.theta2.value;
  if (!(variance > 0)) return;
  const auto count = static_cast<double>(point.theta.size());
  const double width = 3.5 * std::sqrt(variance) / std::cbrt(count);  // Scott's rule.
  const auto bin_of = [&](double phase) { return static_cast<int>(std::lround(phase / width)); };
  const auto [lowest, highest] = std::ranges::minmax(point.theta);
  const int reach = std::max(-bin_of(lowest), bin_of(highest)) + 1;
  Curve histogram{fmt::format("μ_q/T = {}", point.mu), Style::steps, colour};
  for (int bin = -reach; bin <= reach; ++bin) histogram.points.push_back({bin * width, {}});
  for (std::size_t i = 0; i < point.theta.size(); ++i)
    histogram.points[bin_of(point.theta[i]) + reach].y.value += weights[i] / (count * width);
  Curve gaussian{"", Style::dashed, colour};
  constexpr int kSteps = 40;
  for (int step = -kSteps; step <= kSteps; ++step) {
    const double phase = reach * width * step / kSteps;
    gaussian.points.push_back(
        {phase, {std::exp(-phase * phase / (2 * variance)) / std::sqrt(2 * std::numbers::pi * variance), {}}});
  }
  figure.add(histogram);
  figure.add(gaussian);
}

Figure phase_plane(const GaussianPoint& point, std::size_t number) {
  Figure figure{fmt::format("f-theta-{}", number),
                fmt::format("Modulus and phase of the determinant at μ_q/T = {}. Each dot is a configuration, and F + "
                            "iθ the logarithm of its determinant's ratio to that at μ_q = 0.",
                            point.mu),
                "F", "θ"};
  Curve cloud{"", Style::dots};
  for (std::size_t i = 0; i < point.f.size(); ++i) cloud.points.push_back({point.f[i], {point.theta[i], {}}});
  figure.add(cloud);
  return figure;
}

Figure noise_history(const EnsembleResult& ensemble, int n, const std::array<std::vector<double>, 2>& halves) {
  Figure figure{fmt::format("history-d{}", n),
                fmt::format("D_{} from two halves of the noise vectors. Where the curves differ, noise matters.", n),
                "configuration", fmt::format("{}D_{} / (N_f N_{{site}})", n == 1 ? "Im " : "", n)};
  const double per_site = 1.0 / ensemble.parameters.quark.flavours / ensemble.parameters.extents.volume();
  figure.add({"first half", Style::line, kBlue, history_points(halves[0], per_site)});
  figure.add({"second half", Style::line, kRed, history_points(halves[1], per_site)});
  return figure;
}

}  // namespace

std::vector<std::size_t> showcase_points(const EnsembleResult& ensemble) {
  std::vector<std::size_t> indices;
  if (ensemble.gaussian.empty()) return indices;
  for (const double mu : {0.5, 1.0}) {
    const auto distance = [mu](const GaussianPoint& point) { return std::abs(point.mu - mu); };
    const std::size_t nearest = std::ranges::min_element(ensemble.gaussian, {}, distance) - ensemble.gaussian.begin();
    if (indices.empty() || indices.back() != nearest) indices.push_back(nearest);
  }
  return indices;
}

std::vector<Figure> ensemble_figures(const EnsembleResult& ensemble) {
  Figure histograms{
      "theta",
      "The distribution of the determinant's phase θ. It includes the noise. The dashed Gaussians have the same width.",
      "θ", "probability density"};
  std::vector<Figure> figures;
  for (const std::size_t k : showcase_points(ensemble)) {
    add_histogram(histograms, ensemble.gaussian[k], ensemble.reweighting.weights, figures.empty() ? kBlue : kRed);
    figures.push_back(phase_plane(ensemble.gaussian[k], figures.size() + 1));
  }
  figures.insert(figures.begin(), {method_comparison(ensemble), histograms});
  return figures;
}

std::vector<Figure> noise_histories(const EnsembleResult& ensemble) {
  return {noise_history(ensemble, 1, ensemble.d1_halves), noise_history(ensemble, 2, ensemble.d2_halves)};
}

}  // namespace fugacity
