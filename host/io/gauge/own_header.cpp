#include "host/io/gauge/own_header.hpp"

#include <fmt/format.h>

#include <cctype>

#include "host/io/hash.hpp"

namespace fugacity {
namespace {

constexpr int kHeaderVersion = 4;

/// The lowest version that can hold the couplings, so that earlier releases read all that they understand.
int header_version(const GaugeFile& content) {
  if (needs_new_format(content.further, content.c1)) return kHeaderVersion;
  if (content.kappa_strange > 0) return 3;
  return content.imaginary_mu != 0 ? 2 : 1;
}

std::string in_capitals(std::string name) {
  for (char& letter : name) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  return name;
}

/// CHECKSUM covers the links alone, so our own header lines carry a hash of their values.
std::uint64_t provenance_hash(const NerscHeader& keys) {
  std::string values;
  std::vector<std::string> hashed{"CHAIN_ID", "TRAJECTORY", "BETA",         "KAPPA",        "CSW",
                                  "C1",       "VERSION",    "IMAGINARY_MU", "KAPPA_STRANGE"};
  for (const std::string& name : FurtherCouplings::names()) hashed.push_back(in_capitals(name));
  for (const std::string& key : hashed) {
    if (const auto value = keys.text("FUGACITY_" + key)) values += fmt::format("{}={}\n", key, *value);
  }
  return stable_hash(values);
}

}  // namespace

std::string provenance_lines(const GaugeFile& content) {
  std::string lines;
  if (content.position) {
    lines += fmt::format("FUGACITY_CHAIN_ID = {:016x}\nFUGACITY_TRAJECTORY = {}\n", content.position->chain_id,
                         content.position->trajectory);
  }
  if (content.beta) lines += fmt::format("FUGACITY_BETA = {}\n", *content.beta);
  if (content.kappa) lines += fmt::format("FUGACITY_KAPPA = {}\n", *content.kappa);
  if (content.csw) lines += fmt::format("FUGACITY_CSW = {}\n", *content.csw);
  if (content.c1) lines += fmt::format("FUGACITY_C1 = {}\n", *content.c1);
  // Version 0.1 leaves these out of the hash, and so refuses the file rather than take it for two flavours at μ = 0.
  if (header_version(content) > 1) lines += fmt::format("FUGACITY_VERSION = {}\n", header_version(content));
  if (content.imaginary_mu != 0) lines += fmt::format("FUGACITY_IMAGINARY_MU = {}\n", content.imaginary_mu);
  if (content.kappa_strange > 0) lines += fmt::format("FUGACITY_KAPPA_STRANGE = {}\n", content.kappa_strange);
  for (const auto& [name, value] : content.further.entries())
    lines += fmt::format("FUGACITY_{} = {}\n", in_capitals(name), value);
  // ACTION_TOL is no part of the hash, so that earlier releases read the field.
  if (const auto loose = content.claims.stated.find("action_tol"); loose != content.claims.stated.end())
    lines += fmt::format("FUGACITY_ACTION_TOL = {}\n", loose->second);
  if (lines.empty()) return lines;
  return lines + fmt::format("FUGACITY_HASH = {:016x}\n", provenance_hash(NerscHeader(lines + "END_HEADER\n")));
}

void read_provenance(const NerscHeader& keys, GaugeHeader& header) {
  if (keys.integer("FUGACITY_VERSION") > kHeaderVersion)
    keys.reject("FUGACITY_VERSION", "is too high; use a newer fugacity");
  if (keys.hexadecimal("FUGACITY_HASH").value_or(stable_hash("")) != provenance_hash(keys)) {
    keys.reject("FUGACITY_HASH", "does not match the other FUGACITY_ lines; the header is damaged or was edited");
  }
  const auto chain_id = keys.hexadecimal("FUGACITY_CHAIN_ID");
  const auto trajectory = keys.integer("FUGACITY_TRAJECTORY");
  if (chain_id && trajectory) header.position = ChainPosition{*chain_id, *trajectory};
  if (const auto beta = keys.real("FUGACITY_BETA")) header.beta = beta->value;
  if (const auto kappa = keys.real("FUGACITY_KAPPA")) header.kappa = kappa->value;
  if (const auto csw = keys.real("FUGACITY_CSW")) header.csw = csw->value;
  if (const auto c1 = keys.real("FUGACITY_C1")) header.c1 = c1->value;
  if (const auto mu = keys.real("FUGACITY_IMAGINARY_MU")) header.imaginary_mu = mu->value;
  if (const auto strange = keys.real("FUGACITY_KAPPA_STRANGE")) header.kappa_strange = strange->value;
  header.further = FurtherCouplings::read([&](const std::string& name) {
    const auto stated = keys.real("FUGACITY_" + in_capitals(name));
    return stated ? std::optional(stated->value) : std::nullopt;
  });
}

}  // namespace fugacity
