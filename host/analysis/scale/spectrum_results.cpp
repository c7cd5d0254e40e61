#include "host/analysis/scale/spectrum_results.hpp"

#include <cmath>

namespace fugacity {

namespace {

Remark temperature_remark(const Spectrum& spectrum, const Remark& of_masses, const Estimate& temperature,
                          double ratio) {
  const bool is_borrowed = !spectrum.has_paper_action() && !std::isnan(temperature.value);
  return joined_remarks(
      {of_masses, doubt_about_temperature(temperature, ratio), remark_if(is_borrowed, Code::other_action)});
}

}  // namespace

std::map<double, CriticalHopping> critical_line(const Spectrum& spectrum, int degree) {
  std::map<double, CriticalHopping> line;
  for (const auto& [beta, points] : spectrum.points) line[beta] = critical_hopping(points, degree, spectrum.further);
  return line;
}

ConstantPhysicsLine constant_physics_line(const Spectrum& spectrum, double ratio, int time_extent) {
  ConstantPhysicsLine line{ratio, time_extent};
  for (const auto& [beta, points] : spectrum.points) {
    const LinePoint point = constant_physics(points, ratio);
    const Estimate temperature = t_over_tpc(point.vector, ratio, time_extent).times(spectrum.spacing_ratio());
    line.points.push_back({beta, point, temperature, temperature_remark(spectrum, point.remark, temperature, ratio)});
  }
  return line;
}

std::vector<SpectrumTemperature> spectrum_temperatures(const Spectrum& spectrum, int time_extent) {
  std::vector<SpectrumTemperature> all;
  for (const auto& [beta, points] : spectrum.points) {
    for (const SpectrumPoint& point : points) {
      const Estimate temperature = t_over_tpc(point, time_extent).times(spectrum.spacing_ratio());
      all.push_back({beta, point, time_extent, temperature,
                     temperature_remark(spectrum, point.remark, temperature, point.ratio.value)});
    }
  }
  return all;
}

SpectrumFits::SpectrumFits(std::span<const EnsembleResult> results) {
  constexpr int kTimeExtent = 4;
  try {
    spectrum.add(results);
  } catch (const InputError& error) {
    spectrum = {};
    notes.add({Code::no_scale, error.what()});
  }
  if (!spectrum.points.empty()) notes.add(spectrum.left_out);
  if (!spectrum.has_paper_action()) notes.add(Code::other_action);
  critical = critical_line(spectrum, 1);
  for (const double ratio : {0.65, 0.80}) lines.push_back(constant_physics_line(spectrum, ratio, kTimeExtent));
  temperatures = spectrum_temperatures(spectrum, kTimeExtent);
}

}  // namespace fugacity
