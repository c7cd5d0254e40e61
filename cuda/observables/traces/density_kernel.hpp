// Adds up the densities d_n(x) of one replica (noise vector) from the terms that TimeHops has stored.
#pragma once

#include <cmath>

#include "cuda/api/queries/densities.hpp"
#include "cuda/observables/traces/trace_kernels.hpp"

namespace fugacity::FUGACITY_TARGET {

/// A source's term in the density of order k + 1. DensitySums explains the rounding.
FUGACITY_INLINE double rounded_term(double term, int k) {
  const double quantum = 0x1p-34 * (1 << 2 * k);
  return quantum * std::rint(term / quantum);
}

/// Sums the terms over time and over the sources. It is launched on one layer, whose sites are those of a time slice in
/// lexicographic order.
struct SumDensities {
  using Value = Lane<double>;
  const Source* sources;
  int count;
  Geometry geometry;
  const Overlaps* by_site;  ///< [k][source][lexicographic number]
  std::ptrdiff_t per_solve;
  int solves;
  int orders;
  TermWeights terms;
  double* densities;  ///< [n - 1][spatial site]

  FUGACITY_INLINE void operator()(int index, int /*layer*/) const {
    const int slice_sites = geometry.spatial_volume();
    for (int site = index; site < index + kWidth<Value> && site < slice_sites; ++site) {
      for (int n = 0; n < orders; ++n) densities[std::ptrdiff_t{n} * slice_sites + site] = 0;
      for (int i = 0; i < count; ++i) {
        const Source& source = sources[i];
        const int first = source.time_slice >= 0 ? source.time_slice : 0;
        const int last = source.time_slice >= 0 ? first : geometry.extents[kTime] - 1;
        for (int number = first * slice_sites + site; number < (last + 1) * slice_sites; number += slice_sites) {
          if (covers(source, geometry, number))
            add_terms(by_site + std::ptrdiff_t{i} * 2 * geometry.half_volume + number, source.density_weight, site);
        }
      }
    }
  }

  FUGACITY_INLINE void add_terms(const Overlaps* overlaps, double weight, int site) const {
    for (int k = 0; k < orders; ++k) {
      const Complex<double> total = k < solves ? total_derivative(overlaps, per_solve, k) : Complex<double>{};
      const Complex<double> term = terms.total[k] * total + terms.one_solve[k] * overlaps->with_derivative(k + 1);
      densities[std::ptrdiff_t{k} * geometry.spatial_volume() + site] +=
          rounded_term(weight * (k % 2 == 0 ? term.im : term.re), k);
    }
  }
};

}  // namespace fugacity::FUGACITY_TARGET
