#include "tests/cuda/reference/plain_lattice.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "tests/cuda/reference/plain_algebra.hpp"

namespace fugacity::plain {
namespace {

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

/// out(x) += factor (spin ⊗ colour) in(y).
void add_term(QuarkField& out, int x, Number factor, const SpinMatrix& spin, const ColourMatrix& colour,
              const QuarkField& in, int y) {
  for (int i = 0; i < 12; ++i) {
    for (int j = 0; j < 12; ++j)
      out[12 * x + i] += factor * spin[i / 3 * 4 + j / 3] * colour[i % 3 * 3 + j % 3] * in[12 * y + j];
  }
}

ColourMatrix exponential(const ColourMatrix& x) {
  ColourMatrix sum = kUnit;
  for (int k = 40; k > 0; --k) sum = plus(kUnit, 1.0 / k, times(x, sum));
  return sum;
}

/// By Morningstar and Peardon, hep-lat/0311018.
GaugeField smeared(GaugeField field, const Stout& stout) {
  const int axes = stout.is_spatial ? 3 : 4;
  for (int step = 0; step < stout.steps; ++step) {
    const GaugeField before = field;
    for (int x = 0; x < field.extents.volume(); ++x) {
      for (int mu = 1; mu <= axes; ++mu) {
        ColourMatrix omega{};
        for (int nu = -axes; nu <= axes; ++nu) {
          if (nu != 0 && std::abs(nu) != mu) omega = plus(omega, stout.rho / 2, path(before, x, {nu, mu, -nu, -mu}));
        }
        omega = plus(omega, -1, dagger(omega));
        const ColourMatrix link = times(exponential(plus(omega, -third_of_trace(omega), kUnit)), path(before, x, {mu}));
        std::ranges::copy(link, &field.links[36 * x + 9 * (mu - 1)]);
      }
    }
  }
  return field;
}

}  // namespace

GaugeField random_links(const Extents& extents, double disorder, std::uint64_t seed) {
  std::mt19937_64 generator(seed);
  GaugeField field{extents, {}};
  for (int link = 0; link < 4 * extents.volume(); ++link) {
    for (const Number entry : random_su3(disorder, generator)) field.links.push_back(entry);
  }
  return field;
}

GaugeTransformation random_transformation(const Extents& extents, std::uint64_t seed, double disorder) {
  std::mt19937_64 generator(seed);
  GaugeTransformation g(extents.volume());
  for (ColourMatrix& matrix : g) matrix = random_su3(disorder, generator);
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

double gauge_action(const GaugeField& field, const GaugeAction& action) {
  const double xi = action.anisotropy.value_or(1);
  double sum = 0;
  for (int x = 0; x < field.extents.volume(); ++x) {
    // Each link of a loop is divided by the mean link.
    const auto loop = [&](const std::vector<int>& steps) {
      double value = third_of_trace(path(field, x, steps)).real();
      for (const int step : steps) value /= action.anisotropy && std::abs(step) == 4 ? 1 : action.tadpole;
      return value;
    };
    for (int mu = 1; mu <= 3; ++mu) {
      for (int nu = mu + 1; nu <= 4; ++nu) {
        const double plaquette = loop({mu, nu, -mu, -nu});
        const double wide = loop({mu, mu, nu, -mu, -mu, -nu});
        const double tall = nu == 4 && action.anisotropy ? 4 * plaquette : loop({nu, nu, mu, -nu, -nu, -mu});
        sum += (nu == 4 ? xi : 1 / xi) * ((1 - 8 * action.c1) * plaquette + action.c1 * (wide + tall));
      }
    }
  }
  return -action.beta * sum;
}

QuarkField apply_quark_matrix(const GaugeField& thin, const QuarkAction& action, const QuarkField& psi) {
  const GaugeField field = smeared(thin, action.stout);
  const QuarkAnisotropy anisotropy = action.anisotropy.value_or(QuarkAnisotropy{1, 1, action.csw});
  const Extents& e = field.extents;
  QuarkField out = psi;
  for (int x = 0; x < e.volume(); ++x) {
    for (int mu = 1; mu <= 4; ++mu) {
      for (const int way : {1, -1}) {
        const bool crosses = mu == 4 && point(e, x)[3] == (way > 0 ? e[3] - 1 : 0);
        const Number boundary = crosses ? -std::polar(1.0, way * action.imaginary_mu) : 1;
        const double weight = mu == 4 ? 1 : anisotropy.speed / anisotropy.bare;
        add_term(out, x, -action.kappa * weight * boundary, plus(kSpinUnit, -way, kGamma[mu - 1]),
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
        const double csw = nu == 4 ? anisotropy.csw_time : action.csw / anisotropy.bare;
        add_term(out, x, -csw * action.kappa * (kI / 2.0) / (8.0 * kI), commutator, plus(f, -1, dagger(f)), psi, x);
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
