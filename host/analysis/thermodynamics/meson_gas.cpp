#include "host/analysis/thermodynamics/meson_gas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "cuda/api/setting_names.hpp"
#include "host/analysis/baselines/hadron_gas.hpp"
#include "host/analysis/scale/cold_lattices.hpp"

namespace fugacity {

namespace {

/// p / T⁴ of one bosonic state with x = m/T, which is Σ_k x² K_2(k x) / (2π² k²).
double boson_pressure(double x) {
  constexpr int kTerms = 50;
  double sum = 0;
  for (int k = 1; k <= kTerms; ++k) sum += boltzmann_pressure(k * x, 1) / (2 * std::pow(k, 4));
  return sum;
}

/// (ε - 3p) / T⁴ of that state, which is -x d(p / T⁴)/dx.
double boson_trace_anomaly(double x) {
  constexpr double kStep = 1e-4;
  return (boson_pressure(x * (1 - kStep)) - boson_pressure(x * (1 + kStep))) / (2 * kStep);
}

/// p / T⁴ of a free scalar field on this lattice, whose energies have sinh²(E/2) = sinh²(m/2) + Σ sin²(k/2).
double lattice_boson_pressure(double x, const Extents& extents) {
  const int nt = extents[kTime];
  double ln_z = 0;
  for (int mode = 0; mode < extents.spatial_volume(); ++mode) {
    double square = std::pow(std::sinh(x / (2 * nt)), 2);
    for (int axis = 0, rest = mode; axis < kTime; rest /= extents[axis++])
      square += std::pow(std::sin(std::numbers::pi * (rest % extents[axis]) / extents[axis]), 2);
    ln_z -= std::log1p(-std::exp(-2 * nt * std::asinh(std::sqrt(square))));
  }
  return ln_z * std::pow(nt, 3) / extents.spatial_volume();
}

}  // namespace

std::optional<MesonGas> MesonGas::of(const EnsemblePair& pair) {
  const EnsembleResult& cold = *pair.cold;
  if (cold.parameters.quark.kappa == 0) return std::nullopt;
  // The numbers of pseudoscalar and of vector states with each content of quarks.
  std::vector contents{std::tuple{&cold.mesons, 3, 12}};
  if (cold.parameters.quark.dynamical_strange() > 0)
    contents.insert(contents.end(), {{&cold.strange_mesons.kaon, 4, 12}, {&cold.strange_mesons.eta, 1, 3}});
  MesonGas gas;
  gas.hot_ = pair.hot->parameters.extents;
  for (const auto& [measured, pseudoscalars, vectors] : contents) {
    const std::optional<MesonMasses>& masses = *measured;
    if (!masses || masses->axis != kTime) return std::nullopt;
    for (const bool is_vector : {false, true}) {
      const FittedValue mass = fitted_value_of(is_vector ? masses->vector : masses->pseudoscalar);
      if (!(mass.estimate.value > 0 && mass.total().is_resolved(1))) return std::nullopt;
      gas.species_.push_back({mass.total().times(gas.hot_[kTime]), is_vector ? vectors : pseudoscalars, is_vector});
      gas.remark_ = joined_remarks({gas.remark_, mass.remark});
    }
  }
  return gas;
}

template <class Function>
double MesonGas::sum(Function of_state, double errors) const {
  double total = 0;
  for (const Species& own : species_)
    total += own.states * of_state(own.mass.value + errors * own.mass.error.value_or(0));
  return total;
}

double MesonGas::pressure() const { return sum(boson_pressure); }

double MesonGas::error(double trace_anomaly) const {
  const double on_lattice = sum([&](double x) { return lattice_boson_pressure(x, hot_); });
  double of_vectors = 0;
  for (const Species& own : species_) of_vectors += own.is_vector ? own.states * boson_pressure(own.mass.value) : 0;
  const double rho = std::ranges::find_if(species_, &Species::is_vector)->mass.value;
  const double further_rhos = (trace_anomaly - sum(boson_trace_anomaly)) / boson_trace_anomaly(rho);
  return std::hypot(sum(boson_pressure, -1) - pressure(), on_lattice - pressure(),
                    std::fmax(of_vectors, further_rhos * boson_pressure(rho)));
}

std::string why_no_meson_gas(const EnsemblePair& pair) {
  if (pair.cold->parameters.quark.kappa == 0) return "a line without sea quarks has no mesons in its gas";
  return fmt::format("the cold ensemble at beta = {} lacks m_PS or m_V with an error; measure it with {} t",
                     pair.beta(), setting_name("mesons"));
}

void refuse_hadron_gas(const PairedLine& line) {
  throw InputError(fmt::format("{} cannot start the line {}: {}", setting_name("start-hadron-gas"), line.name,
                               why_no_meson_gas(line.pairs[0])));
}

}  // namespace fugacity
