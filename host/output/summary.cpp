#include "host/output/summary.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "host/analysis/thermodynamics/paired_lines.hpp"
#include "host/model/gauge_actions.hpp"
#include "host/output/formats/tables.hpp"

namespace fugacity {

namespace {

/// The couplings as cells of text, each empty where it has its usual value. "theta" is μ_I/T.
Record coupling_cells(const Couplings& couplings) {
  const QuarkAction& quark = couplings.quark;
  const auto unless = [](bool is_usual, double value) { return is_usual ? "" : fmt::format("{:.7g}", value); };
  const bool has_usual_csw =
      quark.kappa == 0 || (couplings.beta && std::abs(quark.csw - mean_field_csw(*couplings.beta)) < kRoundedClover);
  const QuarkAnisotropy anisotropy = quark.anisotropy.value_or(QuarkAnisotropy{});
  const Stout& stout = quark.stout;
  return {{"lattice", couplings.extents.to_string()},
          {"beta", unless(!couplings.beta, couplings.beta.value_or(0))},
          {"K", unless(false, quark.kappa)},
          {"K_s", unless(quark.kappa_strange == 0, quark.kappa_strange)},
          {"c_SW", unless(has_usual_csw || quark.anisotropy, quark.csw)},
          {"c_R", unless(!quark.anisotropy, quark.csw)},
          {"c_T", unless(!quark.anisotropy, anisotropy.csw_time)},
          {"nu", unless(!quark.anisotropy, anisotropy.speed)},
          {"xi_0", unless(!quark.anisotropy, anisotropy.bare)},
          {"xi", unless(!couplings.renormalized_anisotropy, couplings.renormalized_anisotropy.value_or(1))},
          {"stout", stout.steps == 0
                        ? ""
                        : fmt::format("{} x {:.7g}{}", stout.steps, stout.rho, stout.is_spatial ? " in space" : "")},
          {"u", unless(couplings.tadpole == 1, couplings.tadpole)},
          {"c_1", unless(couplings.c1 == GaugeAction{}.c1, couplings.c1)},
          {"theta", unless(quark.imaginary_mu == 0, quark.imaginary_mu)}};
}

/// The rows with only the cells of these keys. Last come, where some row needs them, how much longer its chains must be
/// and whether it is in doubt.
Records selected(const Records& sources, const std::vector<std::string>& keys) {
  Records rows;
  for (const Record& source : sources) {
    Record& row = rows.emplace_back();
    for (const std::string& key : keys)
      row.push_back(cell_named(source, key) != nullptr ? *cell_named(source, key) : Cell{key, kUndefined});
  }
  if (std::ranges::any_of(rows, largest_shortfall)) {
    for (Record& row : rows)
      row.push_back({"short", largest_shortfall(row) > 0 ? fmt::format("{}x", largest_shortfall(row)) : ""});
  }
  const auto has_mark = [](const Record& source) { return cell_named(source, "doubt") != nullptr; };
  if (std::ranges::any_of(sources, has_mark)) {
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i].push_back({"doubt", has_mark(sources[i]) ? "yes" : ""});
  }
  return rows;
}

bool is_doubtful(const EnsembleResult& result) { return !result.notes.of_severity(Severity::doubt).empty(); }

bool fits_terminal(const Records& rows) {
  const std::string text = terminal_table(rows);
  std::size_t start = 0;
  for (std::size_t end = 0; (end = text.find('\n', start)) != std::string::npos; start = end + 1) {
    if (end - start > kTerminalColumns) return false;
  }
  return true;
}

/// The rows' keys, in an order in which the first cell of each row comes before the second of any, so that every kind
/// of ensemble shows its main result.
std::vector<std::string> keys_by_rank(const Records& results) {
  std::vector<std::string> keys;
  for (std::size_t rank = 0; rank < std::ranges::max(results, {}, &Record::size).size(); ++rank) {
    for (const Record& row : results) {
      if (rank < row.size() && std::ranges::count(keys, row[rank].key) == 0) keys.push_back(row[rank].key);
    }
  }
  return keys;
}

/// Brings the rows of each line together, in the order of the lines' first rows. Returns where each line begins.
RowHeadings group_by_line(Records& rows, const std::vector<std::string>& lines) {
  Records grouped;
  RowHeadings groups;
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    if (std::ranges::find(lines, *line) != line) continue;
    groups[grouped.size()] = *line;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (lines[i] == *line) grouped.push_back(rows[i]);
    }
  }
  rows = grouped;
  return groups.size() > 1 && groups.size() < rows.size() ? groups : RowHeadings{};
}

}  // namespace

Summary::Summary(std::span<const EnsembleResult> results, std::span<const Presentation> presentations,
                 std::span<const Presentation> joint) {
  if (results.empty()) return;
  Records sources;
  Records values;
  std::vector<std::string> lines;
  const auto add_row = [&](const Couplings& couplings, const Record& more, const Record& cells) {
    sources.push_back(Record{{"#", static_cast<int>(sources.size()) + 1}} + more + coupling_cells(couplings) + cells);
    values.push_back(cells);
  };
  for (std::size_t i = 0; i < results.size(); ++i) {
    const EnsembleResult& result = results[i];
    const std::string temperature = result.tabulated ? fmt::format("{:.2f}", result.tabulated->t_over_tpc.value) : "";
    add_row(result.parameters, {{"T/T_pc", temperature}, {"fields", result.configurations}}, presentations[i].summary);
    lines.push_back(name_of_line(result));
    sources.back().insert(sources.back().end(), {{"Re L", result.polyakov_real}, {"plaquette", result.plaquette}});
    if (is_doubtful(result)) sources.back().push_back({"doubt", "yes"});
    if (const SampleWeights& weights = result.reweighting.weights; !weights.is_flat())
      sources.back().push_back({"N_eff", fmt::format("{:.1f}", weights.effective_samples(result.configurations))});
  }
  for (const Presentation& presentation : joint) {
    for (const JointRow& row : presentation.joint_rows) {
      add_row(row.couplings, {{"theta", "fit"}, {"T/T_pc", ""}}, row.cells);
      const auto member = std::ranges::find_if(
          results, [&](const EnsembleResult& result) { return same_but_for_mu(result.parameters, row.couplings); });
      lines.push_back(name_of_line(member == results.end() ? results.front() : *member));
      const auto is_doubtful_member = [&](const EnsembleResult& result) {
        return is_doubtful(result) && same_but_for_mu(result.parameters, row.couplings);
      };
      if (std::ranges::any_of(results, is_doubtful_member)) sources.back().push_back({"doubt", "yes"});
    }
  }

  std::vector<std::string> keys{"#"};
  std::vector<std::string> shared;
  for (const Cell& coupling : coupling_cells(results.front().parameters) + Record{{"T/T_pc", ""}}) {
    const std::string first = cell_named(sources.front(), coupling.key)->text();
    if (std::ranges::any_of(sources,
                            [&](const Record& row) { return cell_named(row, coupling.key)->text() != first; })) {
      keys.push_back(coupling.key);
    } else if (!first.empty()) {
      shared.push_back(coupling.key == "lattice" ? first : coupling.key + " = " + first);
    }
  }
  if (const auto& tabulated = results.front().tabulated;
      tabulated && !tabulated->line.empty() && std::ranges::count(lines, lines.front()) == std::ssize(lines))
    shared.insert(shared.begin() + 1, tabulated->line);
  common = fmt::format("{}", fmt::join(shared, ", "));
  keys.emplace_back("fields");
  if (std::ranges::any_of(sources, [](const Record& row) { return cell_named(row, "N_eff") != nullptr; }))
    keys.emplace_back("N_eff");
  std::vector<std::string> wanted = keys_by_rank(values);
  wanted.insert(wanted.end(), {"Re L", "plaquette"});
  for (const std::string& key : wanted) {
    keys.push_back(key);
    if (key != wanted.front() && !fits_terminal(selected(sources, keys))) keys.pop_back();
  }
  rows = selected(sources, keys);
  groups = group_by_line(rows, lines);

  int row = 0;
  for (const EnsembleResult& result : results) {
    Diagnostics own;
    for (const Diagnostic& note : result.notes.all()) {
      if (note.severity() != Severity::note) own.add(note);
    }
    for (const auto& [key, doubt] : presentations[row].doubts) {
      if (std::ranges::count(keys, key) > 0) own.add(doubt.at(key + " is doubtful"));
    }
    warnings.add(++row, own);
  }
  for (const Presentation& presentation : joint) {
    for (const JointRow& own : presentation.joint_rows) warnings.add(++row, own.doubts);
  }
}

std::string Summary::text() const {
  return (common.empty() ? "" : wrapped(common)) + terminal_table(rows, groups) + (warnings.empty() ? "" : "\n") +
         warnings.text();
}

}  // namespace fugacity
