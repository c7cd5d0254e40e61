#include "cuda/observables/traces/recursion.hpp"

#include "cuda/observables/traces/trace_kernels.hpp"

namespace fugacity::FUGACITY_TARGET {
namespace {

/// η† F x_k and η† B x_k.
struct Overlaps {
  std::complex<double> forward;
  std::complex<double> backward;
  /// η† M^(j) x_k.
  [[nodiscard]] std::complex<double> with_derivative(int j) const {
    return j % 2 == 0 ? forward + backward : forward - backward;
  }
};

/// The k-th derivative of η† M'(μ) x(μ) is Σ_j (k! / j!) η† M^(j+1) x_{k-j}.
SourceTraces combine(std::span<const Overlaps> overlaps) {
  SourceTraces traces;
  for (int n = 1; n <= kMaxOrder; ++n) traces.one_solve[n - 1] = overlaps[0].with_derivative(n);
  for (int k = 0; k < std::ssize(overlaps); ++k) {
    double weight = 1;
    for (int j = k; j >= 0; weight *= j--) traces.total[k] += weight * overlaps[k - j].with_derivative(j + 1);
  }
  return traces;
}

}  // namespace

TraceRecursion::TraceRecursion(Workbench& bench, int max_order)
    : bench_(bench),
      lattice_(bench.lattice()),
      sources_(bench.batch_size()),
      phases_(lattice_.both_parities(bench.batch_size())),
      hops_(lattice_.both_parities(bench.batch_size() * (max_order - 1))),
      reducer_(lattice_.both_parities(bench.batch_size())) {}

template <class Real>
void TraceRecursion::write_noise(std::span<const Source> sources, SpinorView<Real> out) {
  sources_.upload(sources);
  for_each_site(lattice_.both_parities(static_cast<int>(sources.size())),
                WriteNoise<Real>{{sources_.data(), phases_.view()}, lattice_.geometry(), out});
}

void TraceRecursion::write_noise(const Source& source) { write_noise({&source, 1}, bench_.source()); }

template <class Real>
std::vector<bool> TraceRecursion::recursion(std::span<const Source> sources, int order, const SolverSettings& settings,
                                            std::span<SourceTraces> traces) {
  const auto count = static_cast<int>(sources.size());
  const Range range = lattice_.both_parities(count);
  const SpinorView<Real> solution = scratch_in<Real>(bench_.solution());
  const SpinorView<Real> hops = scratch_in<Real>(hops_.view());
  SpinorView<Real> source{};
  Hopping<Real> hopping{};
  if constexpr (kIsPacked<Real>) {
    source = bench_.solver().rough_source();
    hopping = bench_.matrix().in_single().hopping;
  } else {
    source = bench_.source();
    hopping = bench_.matrix().in_double().hopping;
  }

  write_noise(sources, source);
  std::vector<bool> successes(count, true);
  std::vector<std::vector<Overlaps>> overlaps(count);
  for (int k = 0; k < order; ++k) {
    if (k > 0) for_each_site(range, NextSource<Real>{hops, range.layers, k, source});
    if constexpr (kIsPacked<Real>) {
      const std::vector<bool> solved = bench_.solver().solve_roughly(solution, count, settings);
      for (int i = 0; i < count; ++i) successes[i] = successes[i] && solved[i];
    } else {
      bench_.solver().solve(solution, source, count, settings);
    }
    const auto sums = reducer_.sum_each_layer(
        range, TimeHops<Real>{
                   {sources_.data(), phases_.view()}, hopping, solution, k + 1 < order, hops.from(k * range.layers)});
    for (int i = 0; i < count; ++i) {
      const auto& even = sums[layer_of(i, kEven)];
      const auto& odd = sums[layer_of(i, kOdd)];
      overlaps[i].push_back({{even[0] + odd[0], even[1] + odd[1]}, {even[2] + odd[2], even[3] + odd[3]}});
    }
  }
  for (int i = 0; i < count; ++i) traces[i] = combine(overlaps[i]);
  return successes;
}

void TraceRecursion::traces(std::span<const Source> sources, int order, const SolverSettings& settings,
                            std::span<SourceTraces> traces) {
  if (!settings.is_loose || settings.tolerance < kTightestLoose) {
    recursion<double>(sources, order, settings, traces);
    return;
  }
  const std::vector<bool> successes = recursion<float>(sources, order, settings, traces);
  for (std::size_t i = 0; i < sources.size(); ++i) {
    if (!successes[i]) recursion<double>(sources.subspan(i, 1), order, settings, traces.subspan(i, 1));
  }
}

}  // namespace fugacity::FUGACITY_TARGET
