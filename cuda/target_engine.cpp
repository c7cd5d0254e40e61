// The target's implementation of Engine.
#include "cuda/api/message.hpp"
#include "cuda/dynamics/dynamics.hpp"
#include "cuda/dynamics/heat_bath.hpp"
#include "cuda/lattice/linear_algebra.hpp"
#include "cuda/lattice/link_kernels.hpp"
#include "cuda/lattice/loops.hpp"
#include "cuda/lattice/transfer.hpp"
#include "cuda/observables/list.hpp"
#include "cuda/target_quarks.hpp"
#include "cuda/targets/common/entry_points.hpp"
#include "cuda/targets/reducer.hpp"
#include "cuda/targets/stopwatch.hpp"

namespace fugacity::FUGACITY_TARGET {
namespace {

class TargetEngine final : public Engine {
 public:
  TargetEngine(const Device& device, const Extents& extents)
      : lattice_(device, extents), links_(lattice_), reducer_(lattice_.both_parities(kPlanes)) {
    fill_with_unit_matrices(links_.modify(), links_.range().layers);
  }

  [[nodiscard]] const Extents& extents() const override { return lattice_.extents(); }

  void load(const GaugeField& field) override {
    if (field.extents != extents()) {
      throw InputError(
          message("the field is on lattice ", field.extents.to_string(), ", not on ", extents().to_string()));
    }
    lattice_.activate();
    upload(lattice_, field.links, links_.modify().view(), kDimensions);
  }

  GaugeField store() override {
    lattice_.activate();
    return {extents(), download(lattice_, links_.field().view(), kDimensions)};
  }

  void randomize(const RandomStream& stream) override {
    lattice_.activate();
    for_each_site(links_.range(), RandomLinks{lattice_.geometry(), stream, links_.modify().view()});
  }

  void reunitarize() override {
    lattice_.activate();
    for_each_site(links_.range(), Reunitarize{links_.modify().view()});
  }

  void rotate_centre(int thirds) override {
    lattice_.activate();
    for_each_site(links_.range(), RotateCentre{lattice_.geometry(), links_.modify().view(), thirds});
  }

  void heat_bath(const GaugeAction& gauge, const RandomStream& stream, int overrelaxations) override {
    lattice_.activate();
    sweep_links(links_, gauge, HeatBath{stream});
    for (int n = 0; n < overrelaxations; ++n) sweep_links(links_, gauge, Overrelaxation{});
  }

  GaugeObservables observables() override {
    lattice_.activate();
    const double sites = extents().volume();
    const LoopSums loops = sum_of_loops(links_, reducer_);
    const auto lines = reducer_.sum(lattice_.both_parities(), LineTraces{links_.paths()});
    return {.plaquette = loops.plaquettes / (kPlanes * sites),
            .rectangle = loops.rectangles / (2 * kPlanes * sites),
            .link_trace = lines[2] / (kDimensions * sites),
            .polyakov = {lines[0] / sites, lines[1] / sites},
            .in_time = TimeLoops{loops.time_plaquettes / (3 * sites), loops.sst_rectangles / (3 * sites),
                                 loops.stt_rectangles / (3 * sites)}};
  }

  std::int64_t count_links_outside_su3(double tolerance) override {
    lattice_.activate();
    return std::llround(reducer_.sum(links_.range(), CountLinksOutsideSu3{links_.field().view(), tolerance})[0]);
  }

  double memory_bandwidth(double bytes, int repeats) override {
    lattice_.activate();
    lattice_.require_bytes(bytes, "the test of the bandwidth");
    // y = a x + b y reads two fields and writes one that is already in the cache.
    const Range range{std::max(1, static_cast<int>(bytes / (2 * sizeof(Spinor<double>)) / kBlockSites)) * kBlockSites,
                      1};
    const SpinorField<double> x(range);
    const SpinorField<double> y(range);
    return 3.0 * sizeof(Spinor<double>) * range.sites / best_seconds(repeats, [&] {
             for_each_site(range, Combine{y.view(), 1, x.view(), 1, y.view()});
           });
  }

  std::unique_ptr<Quarks> quarks(const QuarkAction& action, int max_order, int max_batch) override {
    lattice_.activate();
    return make_quarks(links_, action, max_order, max_batch);
  }

  std::unique_ptr<Dynamics> dynamics(const GaugeAction& gauge, const QuarkAction& quark,
                                     std::span<const double> hasenbusch_shifts) override {
    lattice_.activate();
    return make_dynamics(links_, gauge, quark, hasenbusch_shifts);
  }

 private:
  std::any answer(const std::any& query) override {
    lattice_.activate();
    return answer_query(links_, query);
  }

  Lattice lattice_;
  Links links_;
  Reducer reducer_;
};

}  // namespace

std::unique_ptr<Engine> create_engine(const Device& device, const Extents& extents) {
  return std::make_unique<TargetEngine>(device, extents);
}

}  // namespace fugacity::FUGACITY_TARGET
