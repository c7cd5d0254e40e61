// `fugacity scale kc`, `lcp` and `temperature`: what meson masses at zero temperature say about the couplings.
#include <fmt/format.h>

#include <cmath>
#include <memory>

#include "apps/analysis_options.hpp"
#include "host/io/atomic_file.hpp"
#include "host/model/gauge_actions.hpp"
#include "host/output/formats/plain_text.hpp"
#include "host/output/formats/record_output.hpp"
#include "host/output/scale_records.hpp"
#include "host/parallel/progress.hpp"
#include "host/statistics/fit_doubts.hpp"
#include "host/support/limits.hpp"

namespace fugacity::apps {
namespace {

struct SpectrumRequest {
  std::vector<std::filesystem::path> inputs;
  AnalysisRequest analysis{.paths = {}, .options = {}, .temperatures = {}};
  int time_extent = 4;

  void add_to(CLI::App& command) {
    command
        .add_option("INPUT", inputs,
                    "Directories of measurements with mesons along t, or tables with beta, kappa, mps_a and mv_a")
        ->required();
    analysis.add_sampling_options(command, "meson-range");
  }

  void add_time_extent(CLI::App& command) {
    command.add_option("--nt", time_extent, "The time extent for which T/T_pc is wanted")
        ->check(CLI::Range(1, kLongestTimeExtent))
        ->capture_default_str();
  }

  [[nodiscard]] Spectrum spectrum() const {
    AnalysisRequest request = analysis;
    std::vector<std::filesystem::path> tables;
    for (const auto& input : inputs)
      (is_directory(input) || input.extension() == ".h5" ? request.paths : tables).push_back(input);
    Spectrum result;
    if (!request.paths.empty()) result.add(request.results());
    if (!request.paths.empty() && result.points.empty()) {
      throw InputError(
          "no ensemble has a beta and meson masses along t; `analyze` says why, and `measure --mesons t` adds them");
    }
    for (const std::string& warning : result.left_out) warn_once(warning);
    for (const auto& table : tables) result.add(CsvTable(table));
    if (!result.has_paper_action()) notify(fmt::format("warning: {}", kOtherActionNote));
    return result;
  }
};

/// Fails unless some row has a value in the column `key`.
Output spectrum_output(const char* title, const Records& records, std::string_view key) {
  const Json rows = records_json(records);
  const auto has_value = [key](const Json& row) { return !row.at(std::string(key)).is_null(); };
  return {{{"points", rows}},
          records_text(title, records).substr(1),
          std::any_of(rows.begin(), rows.end(), has_value) ? 0 : 1};
}

/// The couplings as a run file, and their temperatures as a table for `analyze --temperatures`.
void write_scan(const std::filesystem::path& directory, const Spectrum& spectrum, double ratio, int time_extent) {
  std::string run = fmt::format("# The line m_PS/m_V = {0}.\nlattice = \"{1}x{1}x{1}x{2}\"\ntrajectories = 1000\n",
                                ratio, 4 * time_extent, time_extent);
  const double own_c1 = spectrum.c1.value_or(GaugeAction{}.c1);
  for (const std::string_view name : vocabulary(GaugeActionKind{}).names) {
    if (rectangle_coefficient(std::string(name)) == own_c1) run += fmt::format("gauge_action = \"{}\"\n", name);
  }
  std::string temperatures = "beta,kappa,nt,t_over_tpc,remark\n";
  for (const auto& [beta, points] : spectrum.points) {
    const LinePoint point = constant_physics(points, ratio);
    if (std::isnan(point.kappa.value)) continue;
    run += fmt::format("\n[[ensemble]]\nbeta = {}\nkappa = {:.6f}\n", beta, point.kappa.value);
    if (!point.remark.empty()) run += fmt::format("# Doubtful: {}\n", point.remark);
    if (!spectrum.has_paper_action()) {
      run += fmt::format("csw = {}\n", spectrum.csw.contains(beta) ? spectrum.csw.at(beta) : mean_field_csw(beta));
    }
    const Estimate temperature = t_over_tpc(point.vector, ratio, time_extent);
    const std::string remark =
        joined_remarks({point.remark, doubt_about_temperature(temperature, ratio),
                        temperature.shortfall > 0 ? "the chains are too short for an honest error" : ""});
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

}  // namespace

Job define_scale_kc(CLI::App& command) {
  const auto request = std::make_shared<SpectrumRequest>();
  const auto degree = std::make_shared<int>(1);
  request->add_to(command);
  command.add_option("--degree", *degree, "Of the polynomial in 1/K")->check(CLI::Range(1, 2))->capture_default_str();
  return [request, degree] {
    return spectrum_output("K_c, where (m_PS a)^2 vanishes", critical_hopping_rows(request->spectrum(), *degree), "kc");
  };
}

Job define_scale_lcp(CLI::App& command) {
  const auto request = std::make_shared<SpectrumRequest>();
  const auto ratio = std::make_shared<double>();
  const auto directory = std::make_shared<std::optional<std::filesystem::path>>();
  request->add_to(command);
  request->add_time_extent(command);
  command.add_option("--ratio", *ratio, "m_PS/m_V on the line")->required();
  command.add_option("-o,--output", *directory, "Write scan.toml and temperatures.csv for this line into a directory");
  return [request, ratio, directory] {
    if (!(*ratio >= 0 && *ratio <= 1))
      throw InputError(fmt::format("--ratio must be a fraction from 0 to 1, not percent, but is {}", *ratio));
    const Spectrum spectrum = request->spectrum();
    Output output = spectrum_output("The line of constant physics",
                                    constant_physics_rows(spectrum, *ratio, request->time_extent), "kappa");
    if (*directory && output.exit_status == 0) write_scan(**directory, spectrum, *ratio, request->time_extent);
    return output;
  };
}

Job define_scale_temperature(CLI::App& command) {
  const auto request = std::make_shared<SpectrumRequest>();
  request->add_to(command);
  request->add_time_extent(command);
  return [request] {
    return spectrum_output("Temperatures", temperature_rows(request->spectrum(), request->time_extent), "t_over_tpc");
  };
}

}  // namespace fugacity::apps
