// The tables of the results at imaginary μ.
#include <fmt/format.h>

#include <cmath>

#include "host/output/traces/trace_parts.hpp"

namespace fugacity {

namespace {

/// The fitted n! c_n, as the paper tabulates them. The pull takes the total error.
Records fitted_coefficient_rows(const ImaginaryResult& result) {
  Records rows;
  const EnsembleResult& first = result.first();
  for (int n = 2; n <= kMaxOrder; n += 2) {
    const std::string name = fmt::format("c{}", n);
    const double factor = factorial(n);
    const Averaged& fitted = result.coefficients.at(n);
    const Estimate paper =
        first.published.contains(name) ? first.published.at(name) : Estimate{kUndefined, std::nullopt};
    rows.push_back({{"quantity", Coefficient{name, CoefficientKind::quark, n, {}}.derivative_name()},
                    {"value", fitted.estimate.times(factor)},
                    {"systematic", factor * fitted.systematic},
                    {"total_error", factor * fitted.total_error()},
                    {"at_zero", coefficient_of(first, name).times(factor)},
                    {"paper", paper.times(factor)},
                    {"pull", pull_of({fitted.estimate.value, fitted.total_error()}, paper)},
                    cell_of(fitted.remark)});
    if (!result.fits.refusal().empty()) break;
  }
  return rows;
}

Records single_fit_rows(const ImaginaryResult& result) {
  Records rows;
  for (const DensityFit& fit : result.fits.fits()) {
    const Averaged weight = result.fits.average(4, [&](const DensityFit& other) {
      return Estimate{&other == &fit ? 1.0 : 0.0, 0.0};
    });
    const std::vector<Estimate> parameters =
        fit.outcome.estimate([](std::span<const double> all) { return std::vector(all.begin(), all.end()); });
    const bool has_sines = fit.form == PressureForm::sines;
    Record& row = rows.emplace_back(Record{{"form", form_name(fit.form, fit.terms())},
                                           {"theta_max", fit.largest_theta},
                                           {"chi2", fit.outcome.chi2},
                                           {"dof", fit.dof()},
                                           {"weight_in_c4", weight.estimate.value}});
    const Estimate none{kUndefined, std::nullopt};
    for (int n = 2; n <= kMaxOrder; n += 2)
      row.push_back({fmt::format("c{}", n), has_sines || n <= 2 * fit.terms() ? fit.coefficient(n) : none});
    for (int k = 1; k <= 3; ++k)
      row.push_back({fmt::format("f{}", k), has_sines && k <= fit.terms() ? parameters[k - 1] : none});
  }
  return rows;
}

Records pole_rows(const ImaginaryResult& result) {
  Records rows;
  for (const auto& [fit, real, imaginary, radius, remark] : result.pades) {
    rows.push_back({{"form", form_name(fit.form, fit.terms())},
                    {"chi2", fit.outcome.chi2},
                    {"dof", fit.dof()},
                    {"pole_real", real},
                    {"pole_imaginary", imaginary},
                    {"radius", radius},
                    cell_of(remark)});
  }
  return rows;
}

Records continued_rows(const ImaginaryResult& result) {
  Records rows;
  for (const auto& [mu, method, values, remark] : result.states)
    rows.push_back({{"mu_over_t", mu},
                    {"method", method},
                    {"delta_p", values[0]},
                    {"n_q", values[1]},
                    {"chi_q", values[2]},
                    cell_of(remark)});
  return rows;
}

Records t_prime_rows(const ImaginaryResult& result) {
  if (!result.t_prime) return {};
  const TPrimeExpansion& own = *result.t_prime;
  return {{record_of(result.first().tabulated).back(),
           {"kappa2", own.kappa2},
           {"systematic", own.systematic},
           {"kappa4", own.kappa4},
           cell_of(own.remark)}};
}

/// Rounds pulls, and errors that have a column of their own, to two digits for a terminal.
Records for_reading(Records rows) {
  for (Record& row : rows) {
    for (Cell& cell : row) {
      const double* const number = std::get_if<double>(&cell.content);
      if (number != nullptr && std::isfinite(*number) &&
          (cell.key == "systematic" || cell.key == "total_error" || cell.key == "pull"))
        cell.content = std::stod(fmt::format("{:.2g}", *number));
    }
  }
  return rows;
}

/// One table of all results, in which each row begins with its couplings. A terminal gets those in titles instead.
ResultTable joint_table(std::span<const ImaginaryResult> results, const std::string& key, const std::string& title,
                        Records (*rows_of)(const ImaginaryResult&)) {
  ResultTable table{"imaginary_" + key, title, {}, {as_list("/continuation/" + key, true)}, PagePart::results, ""};
  for (const ImaginaryResult& result : results) {
    Couplings couplings = result.first().parameters;
    couplings.quark.imaginary_mu = 0;
    Record identity = record_of(couplings);
    std::erase_if(identity, [](const Cell& cell) { return cell.key == "imaginary_mu"; });
    const Records rows = rows_of(result);
    for (const Record& row : rows) table.rows.push_back(identity + row);
    table.text =
        table.text.value_or("") + records_text(fmt::format("{}: {}", title, couplings.to_string()), for_reading(rows));
  }
  return table;
}

}  // namespace

Presentation present_imaginary_mu(const Analysis& analysis) {
  const std::vector<ImaginaryResult>& all = analysis.imaginary;
  const std::vector<Curvature>& lines = analysis.curvatures;
  if (all.empty() && lines.empty()) return {};
  Records curvature_rows;
  for (const Curvature& line : lines) {
    // μ_B = 3 μ_q.
    curvature_rows.push_back({{"scan", line.scan},
                              {"method", line.method},
                              {"slope", line.slope},
                              {"kappa_quark", line.kappa},
                              {"kappa_baryon", line.kappa.times(1.0 / 9)},
                              cell_of(line.remark)});
  }
  ResultTable single_fits = joint_table(all, "fits", "Each fit", single_fit_rows);
  single_fits.text = "";
  Presentation presentation{"Imaginary chemical potential"};
  presentation.legends = {
      "The density and its derivatives at μ_q/T = iθ are fitted together with the ensemble at μ = 0. The systematic "
      "error is the spread over forms and ranges. A result with a remark is not to be trusted."};
  presentation.tables = {joint_table(all, "coefficients", "Coefficients from all theta", fitted_coefficient_rows),
                         joint_table(all, "poles", "Nearest poles in mu_q/T", pole_rows),
                         joint_table(all, "t_prime", "T' expansion in mu_q/T", t_prime_rows),
                         {"imaginary_curvature",
                          "Curvature of the crossover line",
                          curvature_rows,
                          {as_list("/continuation/curvature", true)}},
                         joint_table(all, "real_mu", "Continued to real mu_q, in units of T", continued_rows),
                         single_fits};
  for (const ImaginaryResult& result : all) {
    JointRow& row = presentation.joint_rows.emplace_back(JointRow{result.first().parameters, {}, {}});
    for (const int n : {2, 4, 6}) {
      const Averaged& fitted = result.coefficients.at(n);
      const std::string key = Coefficient{"", CoefficientKind::quark, n, {}}.derivative_name();
      row.cells.push_back({key, FittedValue{fitted.estimate, fitted.systematic}.total().times(factorial(n))});
      row.doubts.add(fitted.remark.at("the fit over theta is doubtful"));
    }
  }
  presentation.figures = imaginary_figures(all, lines);
  return presentation;
}

}  // namespace fugacity
