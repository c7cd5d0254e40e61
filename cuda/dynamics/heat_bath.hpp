// Local updates of the quenched plaquette action: the heat bath and overrelaxation.
//
// A link U has the weight exp(Re tr W), where W = U Σ staples† with the couplings in it. It is multiplied in turn by an
// element g of each of three SU(2) subgroups (Cabibbo and Marinari). Only the part q = k V of W's 2×2 block matters for
// that, with k ≥ 0 and V in SU(2): g has the weight exp(k tr g V).
#pragma once

#include "cuda/lattice/links.hpp"
#include "cuda/lattice/random_sites.hpp"

namespace fugacity::FUGACITY_TARGET {

/// The 2×2 matrix with the rows (a, b) and (-b*, a*). It is in SU(2) if |a|² + |b|² = 1.
template <class V>
struct Quaternion {
  Complex<V> a, b;

  [[nodiscard]] FUGACITY_INLINE V determinant() const { return norm2(a) + norm2(b); }
  [[nodiscard]] FUGACITY_INLINE Quaternion adjoint() const { return {conj(a), -1.0 * b}; }
  FUGACITY_INLINE Quaternion operator*(const Quaternion& other) const {
    return {a * other.a - b * conj(other.b), a * other.b + b * conj(other.a)};
  }

  /// Multiplies the rows i and j of a matrix from the left.
  FUGACITY_INLINE void rotate(Matrix<V>& m, int i, int j) const {
    FUGACITY_UNROLL
    for (int k = 0; k < 3; ++k) {
      const Complex<V> upper = m[i][k];
      m[i][k] = a * upper + b * m[j][k];
      m[j][k] = conj(a) * m[j][k] - conj(b) * upper;
    }
  }

  /// This times `factor` in the lanes that move, and the identity in the others.
  template <class Mask>
  [[nodiscard]] FUGACITY_INLINE Quaternion scaled_where(Mask moves, V factor) const {
    const V scale = moves ? factor : V{};
    return {scale * a + Complex<V>{moves ? V{} : V{} + 1, V{}}, scale * b};
  }
};

/// g = V†² reflects g V about the identity. That keeps the action, and moves the link as far as it can.
struct Overrelaxation {
  using V = Lane<double>;
  FUGACITY_INLINE Quaternion<V> operator()(const Quaternion<V>& q, const Geometry& /*geometry*/, Site /*x*/,
                                           int /*hit*/) const {
    const V k2 = q.determinant();
    return (q * q).adjoint().scaled_where(k2 > 0, 1 / k2);
  }
};

/// g = X V†, where x_0 = tr X / 2 has the density √(1 - x_0²) exp(2k x_0), by Kennedy and Pendleton's method. Their
/// proposal is made once, so that all lanes do the same work. If it is rejected, g is the identity. The chance of that
/// depends on k alone, which g does not change, so the update stays exact.
struct HeatBath {
  using V = Lane<double>;
  RandomStream stream;

  FUGACITY_CALLED Quaternion<V> operator()(const Quaternion<V>& q, const Geometry& geometry, Site x, int hit) const {
    V first_log{}, second_log{}, turns{}, threshold{}, height{}, azimuth{};
    for (int lane = 0; lane < kWidth<V>; ++lane) {
      const int site = geometry.number(x, lane);
      const UniformPair lengths = uniform_pair(stream, site, 3 * hit);
      const UniformPair proposal = uniform_pair(stream, site, 3 * hit + 1);
      const UniformPair direction = uniform_pair(stream, site, 3 * hit + 2);
      set_lane(first_log, lane, std::log(lengths.first));
      set_lane(second_log, lane, std::log(lengths.second));
      set_lane(turns, lane, proposal.first);
      set_lane(threshold, lane, proposal.second);
      set_lane(height, lane, 2 * direction.first - 1);
      set_lane(azimuth, lane, direction.second);
    }
    const V k = square_root(q.determinant());
    const V cosine = phase(turns).re;
    const V proposed = -(first_log + cosine * cosine * second_log) / (2 * k);  // 1 - x_0
    const auto is_accepted = threshold * threshold <= 1 - proposed / 2;
    const V distance = is_accepted ? proposed : V{};
    const V radius = square_root(distance * (2 - distance));
    const Quaternion<V> drawn{{1 - distance, radius * height},
                              (radius * square_root(1 - height * height)) * phase(azimuth)};
    return (drawn * q.adjoint()).scaled_where(is_accepted, 1 / k);
  }
};

/// sum += factor a b c, row by row, so that no product goes through memory. The factors are as for matrix_product.
template <class V, class A, class B, class C>
FUGACITY_INLINE void add_triple_product(Matrix<V>& sum, double factor, A a, B b, C c) {
  FUGACITY_KEEP_LOOP
  for (int i = 0; i < 3; ++i) {
    const Colour<V> row = factor * product_row(a, b, i);
    FUGACITY_UNROLL
    for (int kj = 0; kj < 9; ++kj) add_product(sum[i][kj % 3], row[kj / 3], c(kj / 3, kj % 3));
  }
}

/// Updates the links along the axis mu from the sites of one parity. None of them lies in a staple of another.
template <class Rule>
struct UpdateLinks {
  using Value = Lane<double>;
  Paths paths;
  ByPlane<double> couplings;  ///< The coefficient of Re tr of a plaquette in -S_g.
  int mu;
  int parity;
  Rule rule;

  [[nodiscard]] FUGACITY_INLINE StoredMatrix<double> link_at(Site site, int direction) const {
    paths.links.prefetch_next(layer_of(direction, site.parity), site.index);
    return {paths.links, site, direction};
  }

  FUGACITY_INLINE void operator()(int index, int /*layer*/) const {
    const Site x{parity, index};
    Matrix<Value> staples{};
    FUGACITY_KEEP_LOOP
    for (int nu = 0; nu < kDimensions; ++nu) {
      if (nu == mu) continue;
      const double coupling = mu == kTime || nu == kTime ? couplings.electric : couplings.magnetic;
      const Site below = paths.step(x, reverse(nu));
      add_triple_product(staples, coupling, link_at(x, nu).entries(), link_at(paths.step(x, nu), mu).entries(),
                         link_at(paths.step(x, mu), nu).adjoint_entries());
      add_triple_product(staples, coupling, link_at(below, nu).adjoint_entries(), link_at(below, mu).entries(),
                         link_at(paths.step(below, mu), nu).entries());
    }
    Matrix<Value> link = paths.links.read(layer_of(mu, parity), index);
    Matrix<Value> w = matrix_product(EntriesOf<Value>{link}, AdjointOf<Value>{staples});
    FUGACITY_UNROLL
    for (int i = 0; i < 3; ++i) {
      const int j = (i + 1) % 3;
      const Quaternion<Value> q{0.5 * (w[i][i] + conj(w[j][j])), 0.5 * (w[i][j] - conj(w[j][i]))};
      const Quaternion<Value> g = rule(q, paths.geometry, x, 3 * mu + i);
      g.rotate(link, i, j);
      g.rotate(w, i, j);
    }
    paths.links.write(layer_of(mu, parity), index, link);
  }
};

/// Updates every link once, by the rule HeatBath or Overrelaxation.
template <class Rule>
void sweep_links(Links& links, const GaugeAction& gauge, const Rule& rule) {
  if (gauge.c1 != 0) throw InputError("the heat bath and overrelaxation need a gauge action without rectangles");
  const LoopWeights weights = gauge.weights();
  const ByPlane<double> couplings{gauge.beta * weights.space_plaquette / 3, gauge.beta * weights.time_plaquette / 3};
  const Paths paths{links.lattice().geometry(), links.modify().view()};
  for (int mu = 0; mu < kDimensions; ++mu) {
    for (const int parity : {kEven, kOdd})
      for_each_site(links.lattice().one_parity(), UpdateLinks<Rule>{paths, couplings, mu, parity, rule});
  }
}

}  // namespace fugacity::FUGACITY_TARGET
