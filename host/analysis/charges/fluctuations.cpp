#include "host/analysis/charges/fluctuations.hpp"

#include <cmath>

#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/taylor/partition_function.hpp"
#include "host/products/reachable_order.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

/// From weights on the χ^{uds} to those on ln Z, whose variables are -i μ a.
FlavourSeries form_on_ln_z(Susceptibilities weights, const Couplings& couplings) {
  for (const Powers& powers : FlavourSeries::powers_up_to(weights.order())) {
    const int n = degree_of(powers);
    const double sign = n % 4 == 1 || n % 4 == 2 ? -1 : 1;
    weights(powers[0], powers[1], powers[2]) *=
        sign * factorial(powers) * std::pow(couplings.extents[kTime], -n) * pressure_per_ln_z(couplings);
  }
  return weights;
}

/// Functions of the χ^{BQS}. Their values are those of the unbiased χ, and their errors those of their linear parts.
class ChargeFunctions {
 public:
  using Function = std::function<std::vector<double>(const Susceptibilities&)>;

  ChargeFunctions(const std::map<Powers, Estimate>& by_charge, int order, const Couplings& couplings)
      : by_charge_(by_charge), central_(order), couplings_(couplings) {
    for (const auto& [powers, estimate] : by_charge) central_(powers[0], powers[1], powers[2]) = estimate.value;
  }

  [[nodiscard]] const Susceptibilities& central() const { return central_; }

  [[nodiscard]] std::vector<Estimate> estimate(const FlavourPartitionFunction& z, const Sampling& sampling,
                                               const Function& function) const {
    const std::vector<double> values = function(central_);
    std::vector forms(values.size(), FlavourSeries(central_.order()));
    for (const auto& [powers, chi] : by_charge_) {
      const double step = 1e-4 * (chi.error > 0.0 ? *chi.error : 1);
      Susceptibilities moved = central_;
      moved(powers[0], powers[1], powers[2]) += step;
      const std::vector<double> changed = function(moved);
      const FlavourSeries own = form_on_ln_z(in_flavours(powers, central_.order()), couplings_);
      for (std::size_t i = 0; i < values.size(); ++i) {
        FlavourSeries part = own;
        part *= (changed[i] - values[i]) / step;
        forms[i] += part;
      }
    }
    std::vector<Estimate> estimates = z.linear_forms(sampling, forms);
    for (std::size_t i = 0; i < values.size(); ++i) estimates[i].value = values[i];
    return estimates;
  }

  [[nodiscard]] std::vector<std::string> flags(const Powers& denominator) const {
    const auto found = by_charge_.find(denominator);
    return found == by_charge_.end() ? std::vector<std::string>{} : flags_of_ratio(found->second);
  }

 private:
  const std::map<Powers, Estimate>& by_charge_;
  Susceptibilities central_;
  Couplings couplings_;
};

/// The series of along_line, but for those that hold by definition, such as n_S = 0.
std::vector<AlongLine> measured_along(const Susceptibilities& chi, std::optional<double> charge_ratio) {
  std::vector<AlongLine> all = along_line(chi, charge_ratio);
  std::erase_if(all, [&](const AlongLine& series) {
    const std::string_view name = series.name;
    return (name.ends_with("_S") && chi(0, 0, 2) == 0) || name.starts_with(charge_ratio ? "n_S" : "mu_");
  });
  return all;
}

LineResults line_results(const ChargeFunctions& functions, const FlavourPartitionFunction& z, const Sampling& sampling,
                         std::optional<double> charge_ratio, std::span<const double> quark_mus) {
  const std::vector<Estimate> found = functions.estimate(z, sampling, [&](const Susceptibilities& chi) {
    std::vector<double> values;
    for (const AlongLine& series : measured_along(chi, charge_ratio)) {
      for (int n = series.lowest_power; n <= series.coefficients.order(); n += 2)
        values.push_back(series.coefficients(n, 0));
      for (const double mu : quark_mus) values.push_back(series.at(3 * mu));
    }
    return values;
  });
  LineResults line{charge_ratio};
  for (const double mu : quark_mus) line.points.push_back({3 * mu, {}});
  auto next = found.begin();
  for (const AlongLine& series : measured_along(functions.central(), charge_ratio)) {
    std::vector<std::string> flags = functions.flags(series.denominator);
    for (const Powers& pivot : {Powers{0, 2, 0}, Powers{0, 0, 2}}) {
      if (charge_ratio && flags.empty()) flags = functions.flags(pivot);
    }
    for (int n = series.lowest_power; n <= series.coefficients.order(); n += 2)
      line.coefficients.push_back({n, {series.name, *next++, flags}});
    for (auto& [mu, values] : line.points) {
      FlaggedEstimate& own = values.emplace_back(FlaggedEstimate{series.name, *next++, flags});
      if (series.is_truncated(mu, own.estimate.error.value_or(0))) own.flags.emplace_back(name_of(Code::truncation));
    }
  }
  return line;
}

std::vector<FlaggedEstimate> charge_ratios(const ChargeFunctions& functions, const FlavourPartitionFunction& z,
                                           const Sampling& sampling, const std::map<Powers, Estimate>& by_charge) {
  std::vector<FlaggedEstimate> results;
  std::vector<ChargeRatio> known;
  std::ranges::copy_if(kChargeRatios, std::back_inserter(known), [&](const ChargeRatio& ratio) {
    // Two flavours have χ_11^BQ = χ_2^B / 2.
    return by_charge.contains(ratio.numerator) && (ratio.numerator != Powers{1, 1, 0} || by_charge.contains({0, 0, 2}));
  });
  const std::vector<Estimate> found = functions.estimate(z, sampling, [&](const Susceptibilities& chi) {
    return transformed(known, [&](const ChargeRatio& ratio) { return ratio.of(chi); });
  });
  for (std::size_t i = 0; i < known.size(); ++i)
    results.push_back({known[i].name, found[i], functions.flags(known[i].denominator)});
  return results;
}

}  // namespace

void add_fluctuations(const EnsembleAnalysis& analysis, const LoopControls& controls, const Sampling& sampling,
                      SeriesCut<FlavourSeries> windows) {
  const auto& [ensemble, options, temperatures, result] = analysis;
  const int order = result.order;
  if (order == 0) return;
  const Couplings& couplings = ensemble.parameters;
  FlavourPartitionFunction z(ensemble.configurations, order, ensemble.weights);
  z.cut_by(std::move(windows));
  z.control_by(controls);

  std::vector<Powers> wanted = FlavourSeries::powers_up_to(order);
  std::erase_if(wanted, [&, step = order_step(ensemble.configurations.front())](const Powers& powers) {
    return degree_of(powers) == 0 || degree_of(powers) % step != 0 ||
           (powers[2] > 0 && couplings.quark.kappa_strange == 0);
  });
  std::vector<FlavourSeries> forms;
  for (const Powers& powers : wanted) {
    Susceptibilities unit(order);
    unit(powers[0], powers[1], powers[2]) = 1;
    forms.push_back(form_on_ln_z(unit, couplings));
    forms.push_back(form_on_ln_z(in_flavours(powers, order), couplings));
  }
  const std::vector<Estimate> estimates = z.linear_forms(sampling, forms);
  auto& found = result.fluctuations;
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    found.by_flavour[wanted[i]] = estimates[2 * i];
    found.by_charge[wanted[i]] = estimates[2 * i + 1];
  }
  if (couplings.quark.imaginary_mu != 0) return;

  const ChargeFunctions functions(found.by_charge, order, couplings);
  found.ratios = charge_ratios(functions, z, sampling, found.by_charge);
  for (const std::optional<double> ratio : {std::optional<double>(), std::optional(options.charge_ratio)})
    found.lines.push_back(line_results(functions, z, sampling, ratio, options.mus));
}

}  // namespace fugacity
