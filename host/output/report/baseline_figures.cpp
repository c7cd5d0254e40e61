#include "host/output/report/baseline_figures.hpp"

#include "host/analysis/baselines/charged_gases.hpp"
#include "host/analysis/baselines/free_gas.hpp"
#include "host/analysis/baselines/hadron_gas.hpp"

namespace fugacity {
namespace {

Figure free_gas_figure() {
  Figure figure{"free-gas",
                "Free Wilson quarks on the lattice over the continuum. They are massless. The points are for N_s/N_t = "
                "4, and the lines for 8.",
                "N_t", "lattice / continuum"};
  for (const int aspect : {4, 8}) {
    const bool main = aspect == 4;
    const Style style = main ? Style::circles : Style::dashed;
    Curve pressure{main ? "p" : "", style, kBlue};
    Curve c2{main ? "c_2" : "", style, kRed};
    Curve c4{main ? "c_4" : "", style, kGreen};
    for (int nt = 4; nt <= 16; nt += 2) {
      const int ns = aspect * nt;
      const GasCoefficients ratio = free_gas(Extents(ns, ns, ns, nt)).coefficients.over(kStefanBoltzmann);
      pressure.points.push_back({1.0 * nt, {ratio.pressure, {}}});
      c2.points.push_back({1.0 * nt, {ratio.c2, {}}});
      c4.points.push_back({1.0 * nt, {ratio.c4, {}}});
    }
    for (const Curve& curve : {pressure, c2, c4}) figure.add(curve);
  }
  figure.add_level("", Style::dotted, 1);
  return figure;
}

Figure hadron_gas_figure() {
  Figure figure{"hadron-gas",
                "A gas of nucleon and Δ resonances in the continuum. It has χ_q/T² = 9F(T), here with the physical "
                "masses. Heavier quarks give less.",
                kMevAxis, "χ_q/T^2"};
  const HadronGas gas(HadronGas::physical_masses());
  Curve curve{"", Style::line};
  for (int t = 100; t <= 200; t += 2) curve.points.push_back({1.0 * t, {2 * gas.coefficient(2, t), {}}});
  figure.add(curve);
  return figure;
}

Figure resonance_gas_figure() {
  Figure figure{
      "resonance-gas",
      "Fluctuations in a hadron gas in the continuum. It has all hadrons of u, d and s, with their physical masses.",
      kMevAxis, "χ_2 and C_{BS}"};
  const ResonanceGas gas(ResonanceGas::physical_hadrons());
  std::array curves{Curve{"χ_2^B", Style::line, kBlue}, Curve{"χ_2^Q", Style::line, kRed},
                    Curve{"χ_2^S", Style::line, kGreen}, Curve{"C_{BS}", Style::dashed, kGrey}};
  for (int t = 100; t <= 190; t += 10) {
    const Susceptibilities chi = gas.susceptibilities(t);
    const std::array values{chi(2, 0, 0), chi(0, 2, 0), chi(0, 0, 2), kChargeRatios.back().of(chi)};
    for (std::size_t i = 0; i < curves.size(); ++i) curves.at(i).points.push_back({1.0 * t, {values.at(i), {}}});
  }
  for (const Curve& curve : curves) figure.add(curve);
  return figure;
}

}  // namespace

std::vector<Figure> baseline_figures() { return {free_gas_figure(), hadron_gas_figure(), resonance_gas_figure()}; }

}  // namespace fugacity
