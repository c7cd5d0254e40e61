// `fugacity scale chiral-fit`: the transition point in the chiral limit, from a table of transition points.
#include <fmt/format.h>

#include "apps/command.hpp"
#include "host/output/provenance/provenance_output.hpp"
#include "host/output/scale_tables.hpp"

namespace fugacity::apps {

Action define_scale_chiral_fit(CLI::App& command) {
  struct Arguments {
    std::filesystem::path table;
    TransitionSelection selection;
    std::optional<std::filesystem::path> scale;
  };
  const auto arguments = std::make_shared<Arguments>();
  command.add_option("TABLE", arguments->table, "Table with nt, beta, and kt and kc, mps_a or mq_awi_a, with errors")
      ->required();
  command.add_option("--nt", arguments->selection.time_extent, "Take the rows with this time extent")
      ->capture_default_str();
  command
      .add_option("--mass", arguments->selection.mass, "The quark mass: 1/K - 1/K_c, (m_PS a)^2 or the Ward identity's")
      ->transform(CLI::IsMember(std::vector<std::string>(kQuarkMasses.begin(), kQuarkMasses.end()), CLI::ignore_case))
      ->capture_default_str();
  command.add_option("--beta-range", arguments->selection.beta_range, "The first and last beta (default: all)");
  command.add_option("--scale", arguments->scale,
                     "Table with beta, and mv_a or r0_over_a in the chiral limit, for T_c");
  return [arguments] {
    const auto& [table, selection, scale] = *arguments;
    const auto [points, fit, linear_fit, tc] = chiral_limit(CsvTable(table), selection, scale);
    const Record linear = record_of(linear_fit);
    const Record temperature = record_of(tc);
    Records used;
    for (const auto& [beta, h] : points) used.push_back({{"beta", beta}, {"h", h}});

    Output output{record_json(record_of(fit) + temperature), "", 0};
    output.json["linear"] = record_json(linear);
    output.json["points"] = records_json(used);
    Provenance provenance{{file_input("transitions", table)}, {}, {Method::chiral_fits}};
    if (scale) provenance.inputs.push_back(file_input("scale", *scale));
    add_provenance(output.json, provenance);
    output.text =
        fmt::format("N_t = {}, quark mass h from {}\n", selection.time_extent, selection.mass) +
        records_text("Points", used) +
        records_text("Fits of beta = beta_ct + amplitude h^exponent",
                     {Record{{"exponent", kO4Exponent}} + record_of(fit), Record{{"exponent", 1.0}} + linear}) +
        (scale ? records_text("Critical temperature of the O(4) fit", {temperature}) : "");
    return output;
  };
}

}  // namespace fugacity::apps
