// The chiral condensate, its susceptibility, and its second derivative in μ.
#pragma once

#include "cuda/api/extents.hpp"
#include "cuda/api/queries/scalar_traces.hpp"
#include "host/model/couplings.hpp"
#include "host/model/flavour_parts.hpp"
#include "host/model/observable.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

struct CondensateOptions {
  bool is_wanted = false;
  std::string dilution = "auto";
  int replicas = 4;
};

/// How a field is measured.
struct CondensateScheme {
  int pieces = 1;  ///< Of spacetime_piece, or kEverySite for exact traces.
  double tolerance = 0;
  bool has_derivatives = false;

  [[nodiscard]] bool is_exact() const { return pieces == kEverySite; }
  [[nodiscard]] int density_orders() const { return has_derivatives ? 2 : 1; }
  [[nodiscard]] std::string name() const { return is_exact() ? "exact" : "probe" + std::to_string(pieces); }
};

struct CondensatePlan {
  CondensateScheme scheme;
  int replicas = 0;
};

/// Each flavour has its own, as it has its CondensateResult.
struct CondensateData {
  CondensateScheme scheme;
  std::vector<ScalarTraces> replicas;  ///< Empty if it was not measured.
  /// [replica][k][spatial site]: the terms of tr M⁻¹, and with the derivatives those of the first. Later replicas, or
  /// all, may lack them.
  std::vector<std::vector<float>> densities{};
  std::vector<std::vector<double>> boxes{};  ///< From scalar_box_moments. It may be empty.
  bool keeps_densities = false;              ///< Whether its replicas are measured with them. Every rank knows this.

  [[nodiscard]] ScalarTraces mean() const;
  /// The variance of that mean of tr M⁻¹, without bias. Undefined with one noisy replica.
  [[nodiscard]] double noise_variance() const;
};

/// In lattice units, with the bare mass m = 1/2K.
struct CondensateResult {
  int configurations = 0;
  Estimate condensate;    ///< ⟨ψ̄ψ⟩ = 2K N_f ⟨tr M⁻¹⟩ / N_site
  Estimate disconnected;  ///< The two parts of ∂⟨ψ̄ψ⟩/∂m.
  Estimate connected;
  Estimate susceptibility;                               ///< Their sum.
  Estimate second_derivative{kUndefined, std::nullopt};  ///< ∂²⟨ψ̄ψ⟩/∂(μ_q/T)²
  double noise_share = kUndefined;                       ///< In the variance of tr M⁻¹ between configurations.
  int window = 0;                                        ///< Of `disconnected`; 0 for the whole volume.
  int derivative_window = 0;  ///< The largest among the terms of `second_derivative`; 0 if one has the whole volume.
};

/// From tr M⁻¹ to ψ̄ψ.
double condensate_per_trace(const Couplings& couplings, Flavour flavour);

/// Times `factor`.
ScalarTraces sum_of(std::span<const ScalarTraces> parts, double factor = 1);

/// The sources of the replica that `noise` names.
std::vector<Source> condensate_sources(const CondensateScheme& scheme, const Extents& extents,
                                       const RandomStream& noise);

class CondensateObservable final : public Observable {
 public:
  // measuring.cpp
  void declare_settings(std::vector<Parameter>& table) const override;
  [[nodiscard]] bool is_wanted(const Settings& settings) const override;
  void plan(const Settings& settings, FieldTask& task) const override;
  [[nodiscard]] std::string describe(const FieldTask& task) const override;
  void reconcile(FieldTask& task, Measurement& stored, std::vector<std::string>& obstacles) const override;
  [[nodiscard]] std::optional<Work> work_left(const FieldTask& task) const override;
  void restore_densities(Measurement& stored, Measurement& measurement) const override;
  void measure(const FieldTask& task, FieldWorkers& workers, Measurement& measurement) const override;
  void derive(Measurement& measurement) const override;

  // storage.cpp
  [[nodiscard]] bool is_in(const Measurement& measurement) const override;
  void write(const Measurement& measurement, hdf5::Group& root) const override;
  void read(const hdf5::Group& root, Measurement& measurement) const override;

  // averages.cpp
  void check_data(const Measurement& measurement) const override;
  void fill_gap(Measurement& best, Measurement& other) const override;
  void add_doubts(const Measurement& measurement, Doubts& doubts) const override;
  [[nodiscard]] bool needs_quarks() const override { return true; }
  void drop_strange(Measurement& measurement) const override;
  [[nodiscard]] Averaging analyze(const EnsembleAnalysis& analysis) const override;

  // output.cpp
  void present_measurement(const Measurement& measurement, JsonAndText& output) const override;
  void present(const EnsembleResult& result, Presentation& presentation) const override;
  void present_jointly(std::span<const EnsembleResult> results, Presentation& presentation) const override;
};

}  // namespace fugacity
