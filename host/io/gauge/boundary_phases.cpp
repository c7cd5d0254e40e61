#include "host/io/gauge/boundary_phases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace fugacity {
namespace {

using Phase = std::complex<double>;

/// How far phases may differ and count as equal: enough for text with four decimals.
constexpr double kPhaseTolerance = 5e-3;

bool is_near(Phase a, Phase b) { return std::abs(a - b) < kPhaseTolerance; }

Phase link_determinant(const std::complex<double>* u) {
  return u[0] * (u[4] * u[8] - u[5] * u[7]) - u[1] * (u[3] * u[8] - u[5] * u[6]) + u[2] * (u[3] * u[7] - u[4] * u[6]);
}

/// Calls visit(n_μ, first entry) for each link in direction μ.
template <class Visit>
void for_each_link_along(GaugeField& field, int mu, const Visit& visit) {
  for (std::ptrdiff_t site = 0; site < field.extents.volume(); ++site)
    visit(site / field.extents.stride(mu) % field.extents[mu], &field.links[9 * (kDimensions * site + mu)]);
}

/// The determinant that the links of each slice share. It is exactly 1 if they share none, or 1 within their scatter.
std::vector<Phase> slice_determinants(GaugeField& field, int mu) {
  std::vector<Phase> means(field.extents[mu]);
  std::vector<Phase> firsts(means.size());
  std::vector<double> scatter(means.size());
  const double share = 1.0 * field.extents[mu] / field.extents.volume();
  for_each_link_along(field, mu, [&](std::ptrdiff_t slice, const std::complex<double>* link) {
    const Phase determinant = link_determinant(link);
    if (firsts[slice] == 0.0) firsts[slice] = determinant;
    means[slice] += share * determinant;
    scatter[slice] = std::max(scatter[slice], std::norm(determinant - firsts[slice]));
  });
  for (std::size_t slice = 0; slice < means.size(); ++slice) {
    const double width = std::sqrt(scatter[slice]);
    const bool is_shared = width < kPhaseTolerance && is_near(std::abs(means[slice]), 1);
    if (!is_shared || std::abs(std::arg(means[slice])) < width + 1e-6) means[slice] = 1;
  }
  return means;
}

/// The cube root of a determinant: -1 for -1, and otherwise the one with the smallest phase.
Phase cube_root(Phase determinant) {
  return std::abs(determinant + 1.0) < 1e-4 ? -1 : std::polar(1.0, std::arg(determinant) / 3);
}

void negate_two_rows_of_last_time_links(GaugeField& field) {
  for_each_link_along(field, kTime, [&](std::ptrdiff_t slice, std::complex<double>* link) {
    if (slice == field.extents[kTime] - 1) std::transform(link, link + 6, link, std::negate());
  });
}

}  // namespace

RemovedPhases remove_boundary_phases(GaugeField& field) {
  RemovedPhases removed;
  for (int mu = 0; mu < kDimensions; ++mu) {
    const std::vector<Phase> determinants = slice_determinants(field, mu);
    if (std::ranges::count(determinants, 1.0) == std::ssize(determinants)) continue;
    // A twist may be spread over all slices, and the boundary may have a sign on top of it.
    const Phase inner = determinants[1];
    std::vector<Phase> phases;
    Phase total = 1;
    for (const Phase determinant : determinants) {
      phases.push_back(cube_root(inner) * cube_root(determinant / inner));
      total *= phases.back();
    }
    for_each_link_along(field, mu, [&](std::ptrdiff_t slice, std::complex<double>* link) {
      std::for_each(link, link + 9, [&](std::complex<double>& entry) { entry *= std::conj(phases[slice]); });
    });
    const bool is_sign = is_near(total, -1);
    removed.description +=
        fmt::format("{}{} in direction {}", removed.description.empty() ? "" : ", ",
                    is_sign ? "a sign" : fmt::format("a phase of {:.6g}", std::arg(total)), "xyzt"[mu]);
    removed.is_centre_in_doubt = mu == kTime && !is_sign;
  }
  return removed;
}

RemovedPhases remove_sign_of_two_rows(GaugeField& field, Engine& engine) {
  const auto plaquette_then_negate = [&] {
    engine.load(field);
    negate_two_rows_of_last_time_links(field);
    return engine.observables().plaquette;
  };
  const double as_stored = plaquette_then_negate();
  const double negated = plaquette_then_negate();
  // Ten standard deviations of the difference on random links.
  if (!(negated - as_stored > 1 / std::sqrt(1.0 * field.extents.volume() * field.extents[kTime]))) return {};
  negate_two_rows_of_last_time_links(field);
  return {"a sign in direction t"};
}

}  // namespace fugacity
