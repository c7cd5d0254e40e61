// The compute engine as host code sees it. Fields stay inside; only numbers and whole-field copies cross.
// An engine and the objects that it makes serve one thread at a time, and those objects must not outlive it.
#pragma once

#include <complex>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "cuda/api/actions.hpp"
#include "cuda/api/devices.hpp"
#include "cuda/api/errors.hpp"
#include "cuda/api/extents.hpp"
#include "cuda/api/line_correlators.hpp"
#include "cuda/api/meson_correlators.hpp"
#include "cuda/api/random_stream.hpp"
#include "cuda/api/rational_function.hpp"
#include "cuda/api/respondent.hpp"
#include "cuda/api/solver_settings.hpp"
#include "cuda/api/source.hpp"

namespace fugacity {

class DensitySums;

/// Links in host memory as [site][direction][row][column]. x runs fastest, then y, z, t. No boundary sign.
struct GaugeField {
  static constexpr int kEntriesPerSite = 36;
  Extents extents;
  std::vector<std::complex<double>> links;
};

/// A quark field in host memory as [site][spin][colour], in the chiral basis of algebra/spinor.hpp.
using QuarkField = std::vector<std::complex<double>>;
inline constexpr int kColourSpin = 12;

/// Averages of Re tr / 3 over the loops that extend in time, with the names of LoopSums.
struct TimeLoops {
  double plaquette = 0;
  double sst_rectangle = 0;
  double stt_rectangle = 0;
};

/// Averages of tr / 3, which are 1 on unit links. All but the Polyakov loop are real parts.
struct GaugeObservables {
  double plaquette = 0;
  double rectangle = 0;
  double link_trace = 0;
  std::complex<double> polyakov;
  std::optional<TimeLoops> in_time{};  ///< An engine always gives them, but files of isotropic actions may lack them.

  /// The sums per site. Those in time are 0 if they are unknown, which only an anisotropic action would notice.
  [[nodiscard]] LoopSums loops_per_site() const {
    const TimeLoops time = in_time.value_or(TimeLoops{});
    return {6 * plaquette, 12 * rectangle, 3 * time.plaquette, 3 * time.sst_rectangle, 3 * time.stt_rectangle};
  }
};

/// The clover-Wilson matrix M on the links that the engine held when this object was made.
class Quarks : public QueryHandler<Quarks> {
 public:
  /// M ψ.
  virtual QuarkField apply(const QuarkField& psi) = 0;
  /// M⁻¹ b for each b. A solution does not depend on the other sources or on the batch size.
  virtual std::vector<QuarkField> solve(std::span<const QuarkField> sources, const SolverSettings& solver) = 0;
  /// The field η that `source` describes.
  virtual QuarkField noise(const Source& source) = 0;
  /// Each source's share of the μ derivatives 1 to `order` of ln det M, from `order` solves each.
  virtual std::vector<SourceTraces> traces(std::span<const Source> sources, int order,
                                           const SolverSettings& solver) = 0;
  /// Returns what `traces` does, and adds the sources' terms at each site to `densities` unless that is null.
  virtual std::vector<SourceTraces> traces_and_densities(std::span<const Source> /*sources*/, int /*order*/,
                                                         const SolverSettings& /*solver*/, DensitySums* /*densities*/) {
    throw ComputationError("these quarks give no densities");
  }
  virtual MesonCorrelators mesons(int axis, std::span<const int> source_sites, const SolverSettings& solver) {
    return ask(MesonQuery{axis, source_sites, solver});
  }

  /// The best time of each main kernel on a full batch.
  virtual std::vector<KernelTiming> time_kernels(int repeats) = 0;

  /// How many sources are solved together. Callers do best to pass multiples of it.
  [[nodiscard]] virtual int batch_size() const = 0;
  [[nodiscard]] virtual SolverStatistics statistics() const = 0;
};

/// From this tolerance up, a quark force needs only the 16-bit matrix, and the iteration's own residual ends its
/// solves. Such a "rough" (sloppy, reduced-precision) force is still a function of the links alone, so the motion stays
/// reversible and preserves areas.
inline constexpr double kRoughForceTolerance = 2e-5;

/// Time links follow dU/dτ = v P U with this speed v, as if their momenta had the mass 1/v². With an anisotropy, it
/// gives all modes the frequencies that they would have on an isotropic lattice.
inline double time_link_speed(const GaugeAction& gauge) { return 1 / gauge.anisotropy.value_or(1); }

/// The steps of molecular dynamics on the engine's links, for H = T + S_g + Σ_i S_i with T = -Σ tr P².
/// With the clover term A and the Schur complement Â = 1 - K² A_ee⁻¹ H_eo A_oo⁻¹ H_oe, det M = det A det Â.
/// For Hasenbusch shifts 0 = m_0 < m_1 < … < m_n, two flavours are the n + 1 quark terms
///   S_i = |(Â + m_{i+1}) (Â + m_i)⁻¹ φ_i|² for i < n,  and  S_n = |(Â + m_n)⁻¹ φ_n|² - 2 ln det A.
/// Each single flavour adds a term φ† R(Q²) φ - ln det A_oo, where Q = γ_5 A_ee Â is Hermitian and R approximates
/// 1/|Q|.
class Dynamics {
 public:
  virtual ~Dynamics() = default;

  /// The number of quark terms S_i. It is 0 in the quenched theory, K = 0.
  [[nodiscard]] virtual int quark_terms() const = 0;

  /// Sets R, which single flavours need before anything else. `in_force` stands in for R in their forces, and may be
  /// coarser.
  virtual void set_rational(const RationalFunction& /*in_action*/, const RationalFunction& /*in_force*/) {}
  /// The extreme eigenvalues of |Q| that the single flavours have met in their last heat baths or actions.
  [[nodiscard]] virtual SpectralRange spectrum() const { return {}; }

  /// With a speed above 0, the momenta of the time links give way to those of dynamics/line_momenta.hpp, which move
  /// Polyakov lines that many times as fast.
  virtual void set_line_speed(double /*speed*/) {}

  virtual void draw_momenta(const RandomStream& stream) = 0;
  /// The heat bath for φ_term. Returns S_term.
  virtual double draw_pseudofermion(int term, const RandomStream& stream, const SolverSettings& solver) = 0;

  virtual double kinetic_energy() = 0;
  virtual double gauge_action() = 0;
  virtual double quark_action(int term, const SolverSettings& solver) = 0;

  /// U → exp(step P) U. A negative step runs backwards, here and in the kicks.
  virtual void move_links(double step) = 0;
  /// P → P - step ∂S/∂U.
  virtual void kick_by_gauge_force(double step) = 0;
  /// The gauge kick in sloppy precision. Like the quark force, it multiplies links in single precision if the relative
  /// tolerance is 5e-7 or more.
  virtual void kick_by_rough_gauge_force(double step, double /*tolerance*/) { kick_by_gauge_force(step); }
  virtual void kick_by_quark_force(int term, double step, const SolverSettings& solver) = 0;
  /// Terms that are kicked together share a part of the work.
  virtual void kick_by_quark_forces(std::span<const int> terms, double step, const SolverSettings& solver) {
    for (const int term : terms) kick_by_quark_force(term, step, solver);
  }

  /// Calls kicks(), which may only kick. Its kicks share a part of the work, most of all if the gauge kick comes last.
  virtual void kick_together(const std::function<void()>& kicks) { kicks(); }
  /// A force-gradient kick without second derivatives: calls kick(step) on the links exp(displacement F) U, where F is
  /// what kick(1) would add to the momenta. The links then return to U.
  virtual void kick_with_gradient(double /*step*/, double /*displacement*/,
                                  const std::function<void(double)>& /*kick*/) {
    throw ComputationError("these dynamics have no force gradient");
  }

  /// These two keep a copy of the links on the device, and go back to that copy after a rejection.
  virtual void remember_links() = 0;
  virtual void restore_links() = 0;

  [[nodiscard]] virtual SolverStatistics statistics() const = 0;
};

/// One gauge field on one device. It starts as unit links.
/// Whatever allocates fields first checks that they fit, and throws InputError if they do not.
class Engine : public QueryHandler<Engine> {
 public:
  [[nodiscard]] virtual const Extents& extents() const = 0;
  /// `load` and `store` copy the links bit for bit.
  virtual void load(const GaugeField& field) = 0;
  virtual GaugeField store() = 0;

  /// Draws independent links from the Haar measure: a hot start.
  virtual void randomize(const RandomStream& stream) = 0;
  /// Projects every link on SU(3), from its first two rows.
  virtual void reunitarize() = 0;
  /// Multiplies every Polyakov line by exp(2πi thirds / 3), which leaves S_g as it is.
  virtual void rotate_centre(int thirds) = 0;
  /// One sweep of the heat bath without quarks, and then `overrelaxations` sweeps that keep S_g. c1 must be 0.
  virtual void heat_bath(const GaugeAction& /*gauge*/, const RandomStream& /*stream*/, int /*overrelaxations*/) {
    throw ComputationError("this engine has no heat bath");
  }

  virtual GaugeObservables observables() = 0;
  /// Counts the links that are not finite, or further than `tolerance` from their projection on SU(3) in the Frobenius
  /// norm.
  virtual std::int64_t count_links_outside_su3(double tolerance) = 0;

  virtual GaugeField in_coulomb_gauge(const GaugeFixing& settings) {
    return {extents(), ask(CoulombGaugeQuery{settings})};
  }
  virtual LineCorrelators line_correlators(const GaugeFixing& settings) { return ask(LineQuery{settings}); }

  /// Bytes per second, read and written, in a stream through fields of this total size.
  virtual double memory_bandwidth(double bytes, int repeats) = 0;

  /// The light quarks of `action`, for traces up to `max_order`. The batch suits the device and is at most `max_batch`.
  virtual std::unique_ptr<Quarks> quarks(const QuarkAction& action, int max_order, int max_batch) = 0;
  /// `hasenbusch_shifts` is m_1 … m_n, and may be empty. The light quarks must be two flavours, or one without shifts.
  virtual std::unique_ptr<Dynamics> dynamics(const GaugeAction& gauge, const QuarkAction& quark,
                                             std::span<const double> hasenbusch_shifts) = 0;
};

std::unique_ptr<Engine> make_engine(const Device& device, const Extents& extents);

}  // namespace fugacity
