// `fugacity scale kc`, `lcp` and `temperature`: what meson masses at zero temperature say about the couplings.
#include <fmt/format.h>

#include <algorithm>

#include "apps/options.hpp"
#include "host/campaign/jobs/analyze.hpp"
#include "host/output/provenance/provenance_output.hpp"
#include "host/output/scale_tables.hpp"
#include "host/output/scan_files.hpp"
#include "host/provenance/invocation.hpp"
#include "host/support/limits.hpp"

namespace fugacity::apps {
namespace {

struct SpectrumRequest {
  AnalysisRequest analysis;
  int time_extent = 4;
  Provenance provenance;

  Spectrum read() { return read_spectrum(analysis, provenance); }

  void add_to(CLI::App& command, bool takes_time_extent) {
    command
        .add_option("INPUT", analysis.paths,
                    "Directories of measurements with mesons along t, or tables with beta, kappa, mps_a and mv_a")
        ->required();
    add_options(command, options_of(analysis),
                {"bin-size", "no-bias-correction", "skip", "meson-range", "weights", "renormalized-anisotropy"});
    if (takes_time_extent)
      add_options(command, {count_option("nt", "The time extent for which T/T_pc is wanted (default: 4)", time_extent,
                                         1, kLongestTimeExtent)});
  }
};

/// The table as JSON and as text. The exit status is 1 unless some row has a value in the column `key`.
Output spectrum_output(const SpectrumRequest& request, const char* title, const Records& records,
                       std::string_view key) {
  const Json rows = records_json(records);
  const auto has_value = [key](const Json& row) { return !row.at(std::string(key)).is_null(); };
  Json json{{"points", rows}};
  // The provenance knows a table by its numbers alone.
  Invocation invocation = current_invocation();
  for (const std::filesystem::path& path : request.analysis.paths) {
    if (!names_measurements(path)) std::ranges::replace(invocation.words, path.string(), std::string("TABLE"));
  }
  const InvocationScope scope(std::move(invocation));
  add_provenance(json, request.provenance);
  return {json, records_text(title, records).substr(1), std::any_of(rows.begin(), rows.end(), has_value) ? 0 : 1};
}

}  // namespace

Action define_scale_kc(CLI::App& command) {
  const auto request = std::make_shared<SpectrumRequest>();
  const auto degree = std::make_shared<int>(1);
  request->add_to(command, false);
  command.add_option("--degree", *degree, "Of the polynomial in 1/K")->check(CLI::Range(1, 2))->capture_default_str();
  return [request, degree] {
    const Spectrum spectrum = request->read();
    return spectrum_output(*request, "K_c, where (m_PS a)^2 vanishes",
                           records_of(critical_line(spectrum, *degree), spectrum), "kc");
  };
}

Action define_scale_lcp(CLI::App& command) {
  const auto request = std::make_shared<SpectrumRequest>();
  const auto ratio = std::make_shared<double>();
  const auto directory = std::make_shared<std::optional<std::filesystem::path>>();
  request->add_to(command, true);
  command.add_option("--ratio", *ratio, "m_PS/m_V on the line")->required();
  command.add_option("-o,--output", *directory, "Write scan.toml and temperatures.csv for this line into a directory");
  return [request, ratio, directory] {
    if (!(*ratio >= 0 && *ratio <= 1))
      throw InputError(fmt::format("--ratio must be a fraction from 0 to 1, not percent, but is {}", *ratio));
    const Spectrum spectrum = request->read();
    const ConstantPhysicsLine line = constant_physics_line(spectrum, *ratio, request->time_extent);
    Output output = spectrum_output(*request, "The line of constant physics", records_of(line), "kappa");
    if (*directory && output.exit_status == 0) write_scan(**directory, spectrum, line);
    return output;
  };
}

Action define_scale_temperature(CLI::App& command) {
  const auto request = std::make_shared<SpectrumRequest>();
  request->add_to(command, true);
  return [request] {
    const Spectrum spectrum = request->read();
    return spectrum_output(*request, "Temperatures", records_of(spectrum_temperatures(spectrum, request->time_extent)),
                           "t_over_tpc");
  };
}

}  // namespace fugacity::apps
