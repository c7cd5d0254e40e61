#include "host/output/report/health_figures.hpp"

#include <map>

namespace fugacity {

namespace {

Figure gauge_history(const EnsembleResult& ensemble, GaugeHistory which, const std::string& label) {
  const History& history = ensemble.histories[which];
  Figure figure{"history-" + history.name, label + " on the measured configurations. Each chain has its colour.",
                "configuration", label};
  const std::vector<FigurePoint> points = history_points(history.values);
  auto start = points.begin();
  for (const int length : ensemble.chain_lengths) {
    figure.add(
        {"", Style::line, graded_colour(figure.curves.size(), ensemble.chain_lengths.size()), {start, start + length}});
    start += length;
  }
  return figure;
}

Figure autocorrelation_figure(const EnsembleResult& ensemble) {
  Figure figure{"autocorrelation", "Normalised autocorrelation functions. Each ends with its summation window.",
                "distance in configurations", "Γ(t)/Γ(0)"};
  const std::map<std::string, std::string> labels{
      {"plaquette", "plaquette"}, {"polyakov_real", "Re Polyakov"}, {"c2", "c_2"}, {"c4", "c_4"}};
  for (const History& history : ensemble.histories) {
    if (!labels.contains(history.name)) continue;
    figure.add({labels.at(history.name), Style::joined, graded_colour(figure.curves.size(), labels.size()),
                history_points(history.autocorrelation.rho)});
  }
  return figure;
}

}  // namespace

std::vector<Figure> health_figures(const EnsembleResult& ensemble, const Presentation& presentation) {
  std::vector figures{gauge_history(ensemble, plaquette_history, "Plaquette"),
                      gauge_history(ensemble, polyakov_real_history, "Re Polyakov loop")};
  figures.insert(figures.end(), presentation.health_figures.begin(), presentation.health_figures.end());
  figures.push_back(autocorrelation_figure(ensemble));
  return figures;
}

}  // namespace fugacity
