#include "host/analysis/analysis_options.hpp"

#include <fmt/ranges.h>

#include "host/analysis/number_range.hpp"
#include "host/io/text/text_file.hpp"
#include "host/settings/declaration.hpp"
#include "host/support/limits.hpp"

namespace fugacity {

namespace {

/// Appends the values in `item`, which is a number or a range FIRST:LAST:STEP.
void add_range(std::vector<double>& values, const std::string& item, std::string_view setting) {
  const std::optional<NumberRange> range = parse_range(item);
  if (!range)
    throw InputError(fmt::format("{} takes numbers, and ranges FIRST:LAST:STEP that rise, but not '{}'",
                                 setting_name(setting), item));
  // The options' own check refuses a list that is too long.
  const std::vector<double> added =
      range->values(kMostListItems + 1 - std::min<std::size_t>(values.size(), kMostListItems + 1));
  values.insert(values.end(), added.begin(), added.end());
}

Options trace_options(AnalysisOptions& options) {
  const auto set_mus = [&options](const std::string& list) { options.mus = numbers_and_ranges(list, "mu"); };
  return {
      option_for("order", "Give this order, from 2 to 8, or fail (default: as high as the data allow)", options.order),
      option_for("no-control-variates", "Take the coefficients from the measured configurations alone",
                 options.control_variates),
      option_for(
          "window",
          "auto, off for the whole volume, or the side of one cube for all products of densities (default: auto)",
          options.windows.window),
      {"mu",
       fmt::format("Values of mu_q/T for the equation of state, such as 0.1:1.2:0.1 (default: {})",
                   fmt::join(options.mus, ",")),
       set_mus, Option::Form::list},
      option_for("charge-ratio", "n_Q/n_B on the line where n_S = 0 (default: 0.4)", options.charge_ratio),
      option_for("phase-fit",
                 fmt::format("How the Gaussian method fits exp(x1 + x2 F) to the squared phase: {} (default: moments)",
                             choices_of<PhaseAnsatz>()),
                 options.phase_ansatz)};
}

Options screening_options(ScreeningRanges& ranges) {
  Options all;
  for (FitRange& range : ranges) {
    const std::string help = fmt::format("The first and last rT of the screening fits of order {} (default: {} {})",
                                         all.size(), range.first, range.second);
    all.push_back(option_for(fmt::format("range{}", all.size()), help, range, Option::Form::pair));
  }
  return all;
}

}  // namespace

std::vector<double> numbers_and_ranges(const std::string& list, std::string_view setting) {
  std::vector<double> values;
  for (const std::string& item : list_items(list)) add_range(values, item, setting);
  return values;
}

Options options_of(Topic topic, AnalysisOptions& options) {
  constexpr Option::Form kPair = Option::Form::pair;
  switch (topic) {
    case Topic::gauge:
      return {option_for("bin-size",
                         "Errors from the plain jackknife, with this many configurations per bin (default: errors that "
                         "also hold on short chains)",
                         options.bin_size),
              option_for("no-bias-correction", "Leave the bias of order 1/configurations in the values",
                         options.bias_correction),
              option_for("skip", "Configurations to leave out at the start of each chain (default: 0)", options.skip),
              option_for("renormalized-anisotropy",
                         "a_s/a_t of anisotropic ensembles (default: as their measurements record it)",
                         options.renormalized_anisotropy)};
    case Topic::traces:
      return trace_options(options);
    case Topic::lines:
      return screening_options(options.screening_ranges);
    case Topic::mesons:
      return {option_for("meson-range",
                         "The first and last distance of the meson fits (default: a third and a half of the extent)",
                         options.meson_range, kPair)};
    case Topic::potential:
      return {
          option_for("potential-time", "The first time of the plateaux of V(r) (default: where r_0 stops changing)",
                     options.potential.first_time),
          option_for("potential-range", "The first and last distance of the Cornell fit (default: 0.4 r_0 to 2 r_0)",
                     options.potential.distances, kPair)};
    default:
      return {};
  }
}

Options options_of(TemperatureOptions& mev) {
  return {
      option_for("mev", "Draw scans against T in MeV, by the cold ensembles: none, mv, r0 or t0 (default: none)",
                 mev.axis),
      option_for("r0-fm", "r_0 in fm, for temperatures in MeV (default: 0.5)", mev.r0_fm),
      option_for("sqrt-t0-fm", "The root of t_0 in fm (default: 0.155, or 0.145 with 2+1 flavours)", mev.root_t0_fm)};
}

void AnalysisOptions::check() const {
  constexpr double kLargestMu = 10;
  constexpr int kLatestTime = 1000;
  require_setting(bin_size.value_or(1) >= 1, "bin-size", bin_size.value_or(1), "at least 1");
  require_setting(skip >= 0, "skip", skip, "at least 0");
  check_anisotropy(renormalized_anisotropy, "renormalized-anisotropy");
  const int wanted = order.value_or(2);
  require_setting(wanted >= 2 && wanted <= kMaxSeriesOrder, "order", wanted,
                  fmt::format("from 2 to {}", kMaxSeriesOrder));
  static_cast<void>(windows.fixed_side());
  require_setting(std::abs(charge_ratio) <= 2, "charge-ratio", charge_ratio, "from -2 to 2");
  require_at_most(mus.size(), kMostListItems, "values of " + setting_name("mu"));
  for (const double mu : mus)
    require_setting(mu > 0 && mu <= kLargestMu, "mu", mu, fmt::format("mu_q/T above 0 and up to {}", kLargestMu));
  for (const auto& [first, last] : screening_ranges) {
    if (!(first >= 0 && first < last))
      throw InputError(fmt::format("a range of rT must rise from 0 or more, unlike {} to {}", first, last));
  }
  if (meson_range && (meson_range->first < 1 || meson_range->second - 2 < meson_range->first))
    throw InputError(setting_name("meson-range") + " must hold three or more distances, from 1 or more");
  const int time = potential.first_time.value_or(1);
  require_setting(time >= 1 && time <= kLatestTime, "potential-time", time, fmt::format("1 to {}", kLatestTime));
  if (const auto [first, last] = potential.distances; (first != 0 || last != 0) && !(first >= 0 && last > first))
    throw InputError(setting_name("potential-range") + " must be two rising distances");
  for (const auto& [name, length] : {std::pair{"r0-fm", mev.r0_fm}, {"sqrt-t0-fm", mev.root_t0_fm.value_or(0.5)}})
    require_setting(length > 0 && length < 1, name, length, "a length in fm, between 0 and 1");
}

}  // namespace fugacity
