#include "host/analysis/thermodynamics/thermodynamic_options.hpp"

#include <fmt/ranges.h>

#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"
#include "host/settings/declaration.hpp"

namespace fugacity {

namespace {

std::map<int, double> parse_critical_betas(const std::string& list) {
  if (const auto beta = parse_number<double>(trimmed(list)); beta > 0.0)
    return {{ThermodynamicOptions::kAnyTimeExtent, beta.value_or(0)}};
  std::map<int, double> betas;
  for (const std::string& item : list_items(list)) {
    const std::size_t sign = std::min(item.find('='), item.size());
    const auto time_extent = parse_number<int>(trimmed(item.substr(0, sign)));
    const auto beta = parse_number<double>(trimmed(item.substr(std::min(sign + 1, item.size()))));
    if (!(time_extent > 0 && beta > 0.0) || !betas.emplace(*time_extent, *beta).second) {
      throw InputError(
          fmt::format("{} takes one beta, or NT=BETA once for each N_t, such as 4=5.69,6=5.89, but not '{}'",
                      setting_name("critical-beta"), item));
    }
  }
  return betas;
}

}  // namespace

std::optional<double> ThermodynamicOptions::critical_beta(int time_extent) const {
  const auto found = critical_betas.find(critical_betas.contains(time_extent) ? time_extent : kAnyTimeExtent);
  return found == critical_betas.end() ? std::nullopt : std::optional(found->second);
}

void ThermodynamicOptions::check() const {
  constexpr std::size_t kMostIsentropes = 32;
  const auto [pressure, error] = start.value_or(std::pair(0.0, 0.0));
  for (const double number : {pressure, error})
    require_setting(number >= 0 && number < 100, "start-pressure", number, "p/T^4 and its error, from 0 to 100");
  if (start && starts_from_hadron_gas) {
    throw InputError(fmt::format("{} and {} both set the start of the integral; give one of them",
                                 setting_name("start-pressure"), setting_name("start-hadron-gas")));
  }
  require_setting(isentropes.size() <= kMostIsentropes, "isentropes", isentropes.size(),
                  fmt::format("at most {} values", kMostIsentropes));
  for (const double ratio : isentropes) require_setting(ratio > 0, "isentropes", ratio, "s/n_B above 0");
  const double tpc = tpc_mev.value_or(200);
  require_setting(tpc > 10 && tpc < 2000, "tpc-mev", tpc, "a temperature in MeV, between 10 and 2000");
  require_setting(w0_fm > 0 && w0_fm < 1, "w0-fm", w0_fm, "a length in fm, between 0 and 1");
}

Options options_of(ThermodynamicOptions& options) {
  return {
      option_for("line-scale",
                 fmt::format("The temperatures of the integral method: {} (default: auto)", choices_of<LineScale>()),
                 options.scale),
      option_for("start-pressure", "p/T^4 at the lowest beta, and its error (default: 0)", options.start,
                 Option::Form::pair),
      option_for("start-hadron-gas", "Take that pressure from a gas of the mesons of the cold ensemble there",
                 options.starts_from_hadron_gas),
      {"critical-beta", "The beta of T_pc, or one for each N_t as in 4=5.69,6=5.89 (default: the scan's peak)",
       [&options](const std::string& list) { options.critical_betas = parse_critical_betas(list); },
       Option::Form::list},
      option_for("isentropes", fmt::format("Values of s/n_B (default: {})", fmt::join(options.isentropes, ",")),
                 options.isentropes, Option::Form::list),
      option_for("tpc-mev", "T_pc in MeV, for temperatures that are given as T/T_pc", options.tpc_mev),
      option_for("w0-fm", "w_0 in fm, for temperatures in MeV (default: 0.172)", options.w0_fm)};
}

}  // namespace fugacity
