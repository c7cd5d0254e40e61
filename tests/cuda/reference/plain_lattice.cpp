#include "tests/cuda/reference/plain_lattice.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace fugacity::plain {
namespace {

using SpinMatrix = std::array<Number, 16>;
constexpr Number kI{0, 1};
constexpr ColourMatrix kUnit{1, 0, 0, 0, 1, 0, 0, 0, 1};

const std::array<SpinMatrix, 4> kGamma{{{0, 0, 0, kI, 0, 0, kI, 0, 0, -kI, 0, 0, -kI, 0, 0, 0},
                                        {0, 0, 0, 1, 0, 0, -1, 0, 0, -1, 0, 0, 1, 0, 0, 0},
                                        {0, 0, kI, 0, 0, 0, 0, -kI, -kI, 0, 0, 0, 0, kI, 0, 0},
                                        {0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0}}};

template <std::size_t Entries>
std::array<Number, Entries> times(const std::array<Number, Entries>& a, const std::array<Number, Entries>& b) {
  const int n = Entries == 9 ? 3 : 4;
  std::array<Number, Entries> c{};
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      for (int k = 0; k < n; ++k) c[n * i + j] += a[n * i + k] * b[n * k + j];
    }
  }
  return c;
}

template <std::size_t Entries>
std::array<Number, Entries> plus(std::array<Number, Entries> a, Number factor, const std::array<Number, Entries>& b) {
  for (std::size_t i = 0; i < Entries; ++i) a[i] += factor * b[i];
  return a;
}

ColourMatrix dagger(const ColourMatrix& a) {
  ColourMatrix b;
  for (int i = 0; i < 9; ++i) b[i] = std::conj(a[i % 3 * 3 + i / 3]);
  return b;
}

Number third_of_trace(const ColourMatrix& a) { return (a[0] + a[4] + a[8]) / 3.0; }

/// A product of SU(2) rotations in the three pairs of colours.
ColourMatrix random_su3(double disorder, std::mt19937_64& generator) {
  std::normal_distribution<double> normal(0, disorder);
  ColourMatrix u = kUnit;
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3;
    const Number a{1 + normal(generator), normal(generator)};
    const Number b{normal(generator), normal(generator)};
    const double length = std::sqrt(std::norm(a) + std::norm(b));
    ColourMatrix rotation = kUnit;
    rotation[3 * i + i] = a / length;
    rotation[3 * i + j] = b / length;
    rotation[3 * j + i] = -std::conj(b) / length;
    rotation[3 * j + j] = std::conj(a) / length;
    u = times(rotation, u);
  }
  return u;
}

Point point(const Extents& e, int site) {
  return {site % e[0], site / e[0] % e[1], site / e[0] / e[1] % e[2], site / e[0] / e[1] / e[2]};
}

int site_at(const Extents& e, const Point& x) { return x[0] + e[0] * (x[1] + e[1] * (x[2] + e[2] * x[3])); }

/// Steps are ±1 to ±4 for ±x to ±t.
int neighbour(const Extents& e, int site, int step) {
  Point x = point(e, site);
  const int mu = std::abs(step) - 1;
  x[mu] = (x[mu] + (step > 0 ? 1 : e[mu] - 1)) % e[mu];
  return site_at(e, x);
}

ColourMatrix path(const GaugeField& field, int site, const std::vector<int>& steps) {
  ColourMatrix product = kUnit;
  for (const int step : steps) {
    const int next = neighbour(field.extents, site, step);
    ColourMatrix link;
    std::copy_n(&field.links[36 * (step > 0 ? site : next) + 9 * (std::abs(step) - 1)], 9, link.begin());
    product = times(product, step > 0 ? link : dagger(link));
    site = next;
  }
  return product;
}

/// out(x) += factor (spin ⊗ colour) in(y).
void add_term(QuarkField& out, int x, Number factor, const SpinMatrix& spin, const ColourMatrix& colour,
              const QuarkField& in, int y) {
  for (int i = 0; i < 12; ++i) {
    for (int j = 0; j < 12; ++j)
      out[12 * x + i] += factor * spin[i / 3 * 4 + j / 3] * colour[i % 3 * 3 + j % 3] * in[12 * y + j];
  }
}

constexpr SpinMatrix kSpinUnit{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};

}  // namespace

GaugeField random_links(const Extents& extents, double disorder, std::uint64_t seed) {
  std::mt19937_64 generator(seed);
  GaugeField field{extents, {}};
  for (int link = 0; link < 4 * extents.volume(); ++link) {
    for (const Number entry : random_su3(disorder, generator)) field.links.push_back(entry);
  }
  return field;
}

GaugeTransformation random_transformation(const Extents& extents, std::uint64_t seed) {
  std::mt19937_64 generator(seed);
  GaugeTransformation g(extents.volume());
  for (ColourMatrix& matrix : g) matrix = random_su3(10, generator);
  return g;
}

QuarkField random_quarks(const Extents& extents, std::uint64_t seed) {
  std::mt19937_64 generator(seed);
  std::normal_distribution<double> normal;
  QuarkField psi(12 * static_cast<std::size_t>(extents.volume()));
  for (Number& entry : psi) entry = {normal(generator), normal(generator)};
  return psi;
}

GaugeField transformed(const GaugeField& field, const GaugeTransformation& g) {
  GaugeField result{field.extents, {}};
  for (int x = 0; x < field.extents.volume(); ++x) {
    for (int mu = 1; mu <= 4; ++mu) {
      const ColourMatrix link = times(times(g[x], path(field, x, {mu})), dagger(g[neighbour(field.extents, x, mu)]));
      result.links.insert(result.links.end(), link.begin(), link.end());
    }
  }
  return result;
}

QuarkField transformed(const QuarkField& psi, const GaugeTransformation& g) {
  QuarkField result(psi.size());
  for (int x = 0; x < std::ssize(g); ++x) add_term(result, x, 1, kSpinUnit, g[x], psi, x);
  return result;
}

GaugeObservables observables(const GaugeField& field) {
  GaugeObservables sums;
  const double volume = field.extents.volume();
  for (int x = 0; x < field.extents.volume(); ++x) {
    sums.polyakov += third_of_trace(path(field, x, std::vector<int>(field.extents[3], 4))) / volume;
    for (int mu = 1; mu <= 4; ++mu) {
      sums.link_trace += third_of_trace(path(field, x, {mu})).real() / (4 * volume);
      for (int nu = 1; nu <= 4; ++nu) {
        if (nu == mu) continue;
        sums.plaquette += third_of_trace(path(field, x, {mu, nu, -mu, -nu})).real() / (12 * volume);
        sums.rectangle += third_of_trace(path(field, x, {mu, mu, nu, -mu, -mu, -nu})).real() / (12 * volume);
      }
    }
  }
  return sums;
}

QuarkField apply_quark_matrix(const GaugeField& field, const QuarkAction& action, const QuarkField& psi) {
  const Extents& e = field.extents;
  QuarkField out = psi;
  for (int x = 0; x < e.volume(); ++x) {
    for (int mu = 1; mu <= 4; ++mu) {
      for (const int way : {1, -1}) {
        const bool crosses = mu == 4 && point(e, x)[3] == (way > 0 ? e[3] - 1 : 0);
        add_term(out, x, crosses ? action.kappa : -action.kappa, plus(kSpinUnit, -way, kGamma[mu - 1]),
                 path(field, x, {way * mu}), psi, neighbour(e, x, way * mu));
      }
      for (int nu = mu + 1; nu <= 4; ++nu) {
        ColourMatrix f{};
        for (const auto& leaf : std::vector<std::vector<int>>{
                 {mu, nu, -mu, -nu}, {nu, -mu, -nu, mu}, {-mu, -nu, mu, nu}, {-nu, mu, nu, -mu}}) {
          f = plus(f, 1, path(field, x, leaf));
        }
        const SpinMatrix commutator =
            plus(times(kGamma[mu - 1], kGamma[nu - 1]), -1, times(kGamma[nu - 1], kGamma[mu - 1]));
        add_term(out, x, -action.csw * action.kappa * (kI / 2.0) / (8.0 * kI), commutator, plus(f, -1, dagger(f)), psi,
                 x);
      }
    }
  }
  return out;
}

QuarkField gamma5(const QuarkField& psi) {
  const SpinMatrix product = times(times(kGamma[0], kGamma[1]), times(kGamma[2], kGamma[3]));
  QuarkField out(psi.size());
  for (int x = 0; x < std::ssize(psi) / 12; ++x) add_term(out, x, 1, product, kUnit, psi, x);
  return out;
}

Number dot(const QuarkField& a, const QuarkField& b) {
  Number sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += std::conj(a[i]) * b[i];
  return sum;
}

double distance(const std::vector<Number>& a, const std::vector<Number>& b) {
  double squares = 0;
  for (std::size_t i = 0; i < b.size(); ++i) squares += std::norm(a.at(i) - b[i]);
  return std::sqrt(squares / dot(b, b).real());
}

}  // namespace fugacity::plain
