#include "host/output/scan_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "host/io/atomic_file.hpp"
#include "host/model/gauge_actions.hpp"
#include "host/output/formats/plain_text.hpp"
#include "host/statistics/checks/fit_checks.hpp"

namespace fugacity {

void write_scan(const std::filesystem::path& directory, const Spectrum& spectrum, const ConstantPhysicsLine& line) {
  const auto& [ratio, time_extent, points] = line;
  // An aspect ratio of 4, as nearly as an even extent allows.
  const long side = 2 * std::max(2L, std::lround(2 * time_extent / spectrum.spacing_ratio()));
  std::string run = fmt::format("# The line m_PS/m_V = {0}.\nlattice = \"{1}x{1}x{1}x{2}\"\ntrajectories = 1000\n",
                                ratio, side, time_extent);
  const double own_c1 = spectrum.c1.value_or(GaugeAction{}.c1);
  const std::optional<GaugeActionKind> named = gauge_action_with(own_c1);
  run += named ? fmt::format("gauge_action = \"{}\"\n", name_of(*named)) : fmt::format("c1 = {}\n", own_c1);
  for (const auto& [name, value] : spectrum.further.entries()) {
    run += name == "quark_stout_dimensions"
               ? fmt::format("quark_stout_directions = \"{}\"\n", name_of(directions_of(spectrum.further.stout)))
               : fmt::format("{} = {}\n", name, value);
  }
  std::string temperatures = "beta,kappa,nt,t_over_tpc,remark\n";
  for (const auto& [beta, point, temperature, own] : points) {
    if (std::isnan(point.kappa.value)) continue;
    run += fmt::format("\n[[ensemble]]\nbeta = {}\nkappa = {:.6f}\n", beta, point.kappa.value);
    if (!point.remark.empty()) run += fmt::format("# Doubtful: {}\n", point.remark);
    if (!spectrum.has_paper_action()) {
      run += fmt::format("{} = {}\n", spectrum.further.anisotropy ? "csw_space" : "csw",
                         spectrum.csw.contains(beta) ? spectrum.csw.at(beta) : mean_field_csw(beta));
    }
    if (spectrum.strange.contains(beta) && spectrum.strange.at(beta) > 0)
      run += fmt::format("kappa_strange = {}\n", spectrum.strange.at(beta));
    const Remark remark = joined_remarks({own, shortfall_remark(temperature.shortfall)});
    temperatures += fmt::format("{},{:.6f},{},{},{}\n", beta, point.kappa.value, time_extent,
                                estimate_text({temperature.value, temperature.error}), csv_text(remark));
  }
  for (const char* const name : {"scan.toml", "temperatures.csv"}) {
    if (exists(directory / name)) throw InputError(fmt::format("{} exists already", (directory / name).string()));
  }
  ensure_writable_directory(directory);
  write_atomically(directory / "scan.toml", run);
  write_atomically(directory / "temperatures.csv", temperatures);
}

}  // namespace fugacity
