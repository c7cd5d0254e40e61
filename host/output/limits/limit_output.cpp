#include "host/output/limits/limit_output.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "host/output/formats/tables.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

const char* temperature_key(const ScanFamily& family) {
  return family.scans.front().unit == TemperatureUnit::mev ? "T[MeV]" : "T/T_pc";
}

/// The cells that tell a limit from all others.
Record limit_identity(const ScanFamily& family, const Limit& limit) {
  const TemperatureUnit unit = family.scans.front().unit;
  return {{"family", family.name},
          {"limit", limit.time_extent ? "infinite_volume" : "continuum"},
          limit.time_extent ? Cell{"nt", *limit.time_extent} : Cell{"nt", kUndefined},
          {"aspect_ratio", limit.aspect_ratio.value_or(kUndefined)},
          {"quantity", limit.quantity},
          {"temperature", unit == TemperatureUnit::none ? kUndefined : limit.temperature},
          {"temperature_unit", std::string(name_of(unit))},
          {"divided_by_free_gas", limit.is_divided ? 1 : 0}};
}

Record limit_value_cells(const LimitValue& value) {
  const auto part = [&](double own) { return value.exists() ? std::abs(own) : kUndefined; };
  return {{"value", value.exists() ? value.total() : Estimate{kUndefined, std::nullopt}},
          {"statistical", part(value.statistical)},
          {"by_temperature", part(value.temperature)},
          {"by_input", part(value.input)},
          {"by_interpolation", part(value.interpolation)},
          {"by_volume_form", part(value.volume)},
          {"by_cutoff_form", part(value.cutoff)}};
}

double chi2_per_dof_of(const FormFit& fit) { return fit.dof > 0 ? fit.chi2 / fit.dof : kUndefined; }

std::string fit_name(const FormFit& fit) {
  return fit.left_out == 0 ? fit.form.name : fmt::format("{} (-{})", fit.form.name, fit.left_out);
}

Record limit_row(const ScanFamily& family, const Limit& limit) {
  const LimitFit& fit = limit.fit;
  return limit_identity(family, limit) + limit_value_cells(fit.result) +
         Record{{"lattices", static_cast<int>(fit.points.size())},
                {"best_form", fit.fits.empty() ? "" : fit_name(fit.best())},
                {"chi2_per_dof", fit.fits.empty() ? kUndefined : chi2_per_dof_of(fit.best())},
                {"known", limit.known.value_or(kUndefined)},
                cell_of(fit.result.remark)};
}

Record form_row(const FormFit& fit) {
  return {{"form", fit.form.name}, {"left_out", fit.left_out}, {"value", fit.limit.total()},
          {"chi2", fit.chi2},      {"dof", fit.dof},           {"weight", fit.weight}};
}

Record limit_point_row(const LimitPoint& point) {
  return Record{{"lattice", point.lattice}} + limit_value_cells(point.value);
}

/// A row for people, with the error in three parts, and the remark as its codes.
Record brief_limit_row(const ScanFamily& family, const Limit& limit) {
  const LimitFit& fit = limit.fit;
  const LimitValue& value = fit.result;
  const auto part = [&](double own) { return value.exists() ? fmt::format("{:.2g}", own) : "-"; };
  Record row{{"quantity", limit.quantity}};
  if (family.scans.front().unit != TemperatureUnit::none)
    row.push_back({temperature_key(family), fmt::format("{:.4g}", limit.temperature)});
  row.push_back(limit_value_cells(value).front());
  if (limit.known) row.push_back({"known", *limit.known});
  const double chi2 = fit.fits.empty() ? kUndefined : chi2_per_dof_of(fit.best());
  std::set<std::string> codes;
  for (const Diagnostic& own : value.remark.all()) codes.emplace(name_of(own.code));
  return row + Record{{"data", part(std::hypot(value.statistical, value.temperature, value.input))},
                      {"interp.", part(value.interpolation)},
                      {"forms", part(std::hypot(value.volume, value.cutoff))},
                      {"best form", value.exists() ? fit_name(fit.best()) : "refused"},
                      {"chi2/dof", std::isnan(chi2) ? "-" : fmt::format("{:.2f}", chi2)},
                      {"remark", std::vector(codes.begin(), codes.end())}};
}

/// The limits that are shown, under their titles, in the order of their first appearance.
std::vector<std::pair<std::string, std::vector<const Limit*>>> limits_by_title(const ScanFamily& family,
                                                                               const std::vector<std::string>* only) {
  std::vector<std::pair<std::string, std::vector<const Limit*>>> groups;
  for (const Limit& limit : family.limits) {
    if (only != nullptr && !only->empty() && std::ranges::count(*only, limit.quantity) == 0) continue;
    const std::string title = limit_title(limit);
    auto home = std::ranges::find_if(groups, [&](const auto& group) { return group.first == title; });
    if (home == groups.end()) home = groups.insert(home, {title, {}});
    home->second.push_back(&limit);
  }
  return groups;
}

Records brief_limit_rows(const ScanFamily& family, const std::vector<const Limit*>& limits) {
  return transformed(limits, [&](const Limit* limit) { return brief_limit_row(family, *limit); });
}

std::string family_lattices(const ScanFamily& family) {
  const auto lattice = [](const LatticeScan& scan) { return scan.extents.to_string(); };
  return fmt::format("{}", fmt::join(transformed(family.scans, lattice), ", "));
}

/// One sentence for each code among the remarks of the limits that exist.
std::vector<std::string> limit_remarks(const ScanFamily& family) {
  std::set<Code> seen;
  std::vector<std::string> texts;
  for (const Limit& limit : family.limits) {
    for (const Diagnostic& own : limit.fit.result.remark.all()) {
      if (limit.fit.result.exists() && seen.insert(own.code).second)
        texts.push_back(fmt::format("Remark {}: {}", name_of(own.code), own.text()));
    }
  }
  return texts;
}

std::string family_text(const ScanFamily& family, const std::vector<std::string>* only) {
  std::string text = wrapped(fmt::format("Scans with {}: {}", family.name, family_lattices(family)));
  for (const auto& [title, limits] : limits_by_title(family, only)) {
    text += fmt::format("\n{}\n{}", title, terminal_table(brief_limit_rows(family, limits)));
    if (only != nullptr) continue;
    Records fits;
    for (const Limit* const limit : limits) {
      for (const FormFit& fit : limit->fit.fits)
        fits.push_back(Record{{"quantity", limit->quantity}, {"T", limit->temperature}} + form_row(fit));
    }
    text += fmt::format("\nIts fits\n{}", terminal_table(fits));
  }
  const std::vector<std::string> remarks = limit_remarks(family);
  if (!remarks.empty()) text += '\n';
  for (const std::string& remark : remarks) text += wrapped(remark + '.');
  return text + '\n';
}

}  // namespace

std::string limit_title(const Limit& limit) {
  if (limit.time_extent) return fmt::format("Infinite volume at N_t = {}", *limit.time_extent);
  return fmt::format("Continuum limit at {}{}",
                     limit.aspect_ratio ? fmt::format("LT = {:.3g}", *limit.aspect_ratio) : "infinite volume",
                     limit.is_divided ? ", with the free gas divided out" : "");
}

JsonAndText output_of(const Extrapolation& extrapolation, bool is_full) {
  JsonAndText output{{{"families", Json::array()}, {"limits", Json::array()}}, ""};
  for (const ScanFamily& family : extrapolation.families) {
    output.json["families"].push_back(
        {{"name", family.name},
         {"lattices", transformed(family.scans, [](const LatticeScan& scan) { return scan.extents.to_string(); })}});
    for (const Limit& limit : family.limits) {
      Json json = record_json(limit_row(family, limit));
      json["points"] = records_json(records_of(limit.fit.points, limit_point_row));
      json["fits"] = records_json(records_of(limit.fit.fits, form_row));
      output.json["limits"].push_back(std::move(json));
    }
    if (!family.limits.empty()) output.text += family_text(family, is_full ? nullptr : &extrapolation.drawn);
  }
  const Diagnostics findings = extrapolation.findings();
  add_diagnostics(output.json, "notes", findings);
  for (const Diagnostic& finding : findings.all())
    output.text += wrapped(fmt::format("{}: {}.", finding.label(true), finding.text()));
  return output;
}

void write_limits(Page& page, const Extrapolation& extrapolation) {
  std::set<std::string> lattices;
  for (const ScanFamily& family : extrapolation.families) {
    for (const LatticeScan& scan : family.scans) lattices.insert(scan.extents.to_string());
  }
  if (lattices.size() < 2) return;
  page.heading(2, "Several lattices");
  const std::vector<ScanFamily>& families = extrapolation.families;
  page.figures("lattices", families.size() == 1 ? families.front().name : "Several lines",
               overlay_figures(extrapolation));
  page.notes(extrapolation.findings());
  Records limits;
  Records fits;
  Records points;
  for (const ScanFamily& family : extrapolation.families) {
    const auto number = &family - extrapolation.families.data() + 1;
    page.heading(3, family.name);
    page.paragraph(fmt::format("Its lattices are {}.", family_lattices(family)));
    page.notes(limit_remarks(family));
    for (const std::string& quantity : extrapolation.drawn)
      page.figures(fmt::format("limits{}", number), family.name, limit_figures(family, quantity));
    for (const auto& [title, shown] : limits_by_title(family, nullptr)) {
      page.open_fold(title);
      page.table(brief_limit_rows(family, shown));
      page.close_fold();
    }
    for (const Limit& limit : family.limits) {
      const Record identity = limit_identity(family, limit);
      limits.push_back(limit_row(family, limit));
      for (const FormFit& fit : limit.fit.fits) fits.push_back(identity + form_row(fit));
      for (const LimitPoint& point : limit.fit.points) points.push_back(identity + limit_point_row(point));
    }
  }
  constexpr std::size_t kIdentityColumns = 8;
  page.csv_file("limits", limits, kIdentityColumns);
  page.csv_file("limit_fits", fits, kIdentityColumns);
  page.csv_file("limit_points", points, kIdentityColumns);
}

}  // namespace fugacity
