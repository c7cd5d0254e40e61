#include "host/model/correlator_plan.hpp"

#include <fmt/format.h>

#include "host/support/limits.hpp"

namespace fugacity {

CorrelatorPlan CorrelatorPlan::missing_from(const Measurement& measurement) const {
  CorrelatorPlan missing = *this;
  if (lines && measurement.lines && measurement.lines->divergence <= lines->tolerance) missing.lines.reset();
  if (measurement.mesons && measurement.mesons->sources >= meson_sources) missing.meson_sources = 0;
  return missing;
}

std::string CorrelatorPlan::describe() const {
  std::string text = lines ? ", Polyakov-line correlators" : "";
  if (meson_sources > 0) {
    text += fmt::format(", mesons along {} from {} more solves", meson_axis == kTime ? 't' : 'z', solves());
  }
  return text;
}

std::vector<int> CorrelatorPlan::source_sites(const Measurement& measurement) const {
  const Extents& extents = measurement.extents;
  const auto random_below = [&](int limit, int draw) {
    return static_cast<int>(limit *
                            uniform_random({measurement.seed, measurement.noise_id, Purpose::meson_source, draw}));
  };
  const int length = extents[meson_axis];
  const int stride = extents.stride(meson_axis);
  std::vector<int> sites;
  for (int source = 0; source < meson_sources; ++source) {
    const int site = random_below(extents.volume(), source + 1);
    const int slice = (random_below(length, 0) + source * length / meson_sources) % length;
    sites.push_back(site + (slice - site / stride % length) * stride);
  }
  return sites;
}

CorrelatorPlan plan_correlators(const CorrelatorRequest& request) {
  constexpr double kRounding = 1e-26;
  if (!(request.gauge_tolerance >= kRounding && request.gauge_tolerance < 1)) {
    throw InputError(
        fmt::format("--gauge-tol must be from {} to below 1, but is {}", kRounding, request.gauge_tolerance));
  }
  if (request.max_sweeps < 1)
    throw InputError(fmt::format("--max-sweeps must be positive, but is {}", request.max_sweeps));
  if (request.meson_sources < 1 || request.meson_sources > kMostMesonSources) {
    throw InputError(
        fmt::format("--meson-sources must be 1 to {}, but is {}", kMostMesonSources, request.meson_sources));
  }
  CorrelatorPlan plan;
  if (request.lines) plan.lines = {request.gauge_tolerance, request.max_sweeps};
  if (!request.mesons) return plan;
  if (request.mesons != "t" && request.mesons != "z") {
    throw InputError(fmt::format("--mesons must be t or z, but is '{}'", *request.mesons));
  }
  plan.meson_axis = request.mesons == "t" ? kTime : kTime - 1;
  plan.meson_sources = request.meson_sources;
  return plan;
}

}  // namespace fugacity
