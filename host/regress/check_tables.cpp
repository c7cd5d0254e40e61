#include "host/regress/check_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fugacity {
namespace {

std::string xml_text(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    const bool markup = c == '<' || c == '>' || c == '&' || c == '"';
    const bool forbidden = static_cast<unsigned char>(c) < ' ' && c != '\n';
    escaped += markup ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, forbidden ? ' ' : c);
  }
  return escaped;
}

}  // namespace

std::string deviation_table(const CheckResult& result) {
  std::string table = fmt::format("{} {} on {}, tolerance {:g}\n", result.passed() ? "passed" : "FAILED",
                                  result.reference, result.device, result.tolerance);
  if (!result.error.empty()) return fmt::format("{}  {}\n", table, result.error);
  table += fmt::format("  {:<16}{:>20}{:>20}{:>11}\n", "", "stored", "computed", "deviation");
  for (const Deviation& row : result.deviations) {
    table += fmt::format("  {:<16}{:>20.12g}{:>20.12g}{:>11.1e}{}\n", row.quantity, row.stored, row.computed, row.size,
                         row.passed ? "" : "  FAILED");
  }
  return table;
}

std::string junit_xml(std::span<const CheckResult> results) {
  const auto failures = std::ranges::count(results, false, &CheckResult::passed);
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuite name=\"fugacity regress\" tests=\"{}\" "
      "failures=\"{}\">\n",
      results.size(), failures);
  for (const CheckResult& result : results) {
    xml +=
        fmt::format("  <testcase classname=\"{0}\" name=\"{1}\" time=\"{2:.3f}\">\n    <{3}>{4}</{3}>\n  </testcase>\n",
                    xml_text(result.device), xml_text(result.reference), result.seconds,
                    result.passed() ? "system-out" : "failure", xml_text(deviation_table(result)));
  }
  return xml + "</testsuite>\n";
}

}  // namespace fugacity
