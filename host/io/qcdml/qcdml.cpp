#include "host/io/qcdml/qcdml.hpp"

#include <fmt/format.h>

#include "cuda/api/setting_names.hpp"
#include "host/io/gauge/ildg.hpp"
#include "host/io/qcdml/action_markup.hpp"
#include "host/io/text/xml_text.hpp"

namespace fugacity {
namespace {

std::string optional_leaf(std::string_view tag, const ArchiveMetadata& metadata, const std::string& key) {
  return metadata.has(key) ? xml_leaf(tag, metadata.at(key)) : "";
}

std::string generation_event(const ArchiveMetadata& metadata) {
  const std::string participant = optional_leaf("orcid", metadata, "orcid") + xml_leaf("name", metadata.at("name")) +
                                  xml_leaf("institution", metadata.at("institution"));
  return xml_parent("archiveEvent", xml_leaf("revisionAction", "generate") + xml_parent("participant", participant) +
                                        xml_leaf("date", metadata.at("date")));
}

std::string machine_and_code(const ArchiveMetadata& metadata) {
  const std::string machine = xml_leaf("name", metadata.at("machine")) +
                              xml_leaf("institution", metadata.at("machine_institution")) +
                              xml_leaf("machineType", metadata.at("machine_type"));
  const std::string code = xml_leaf("name", metadata.has("code") ? metadata.at("code") : "fugacity") +
                           xml_leaf("version", metadata.at("code_version")) +
                           xml_leaf("date", metadata.at("code_date"));
  return xml_parent("machine", machine) + xml_parent("code", code);
}

std::string markov_sequence(const GaugeFile& content, const GaugeEncoding& encoding, const ArchiveMetadata& metadata) {
  const ChainPosition position = content.position.value_or(ChainPosition{});
  // Rounding the links to 32 bits changes the later digits.
  const std::string plaquette = fmt::format("{:.{}f}", content.observables.plaquette, encoding.bits == 64 ? 14 : 8);
  const std::string record = xml_leaf("field", "su3gauge") +
                             xml_leaf("crcCheckSum", std::to_string(ildg_checksum(content.field, encoding.bits / 8))) +
                             xml_leaf("avePlaquette", plaquette);
  return xml_leaf("markovChainURI", metadata.at("ensemble_uri")) +
         xml_leaf("series",
                  metadata.has("series") ? metadata.at("series") : fmt::format("{:016x}", position.chain_id)) +
         xml_parent("markovStep", xml_leaf("update", std::to_string(encoding.update.value_or(position.trajectory))) +
                                      xml_parent("record", record));
}

std::string funding(const ArchiveMetadata& metadata) {
  if (!metadata.has("funder") && !metadata.has("award")) return "";
  return xml_parent("fundingReferences",
                    xml_parent("fundingReference", xml_leaf("funderName", metadata.at("funder")) +
                                                       optional_leaf("awardNumber", metadata, "award")));
}

/// Our rational function is accurate enough to need no reweighting. Only a loose action_tol spoils the Metropolis step.
std::string algorithm_markup(const GaugeFile& content, const ArchiveMetadata& metadata) {
  return xml_leaf("name", content.kappa_strange > 0 ? "RHMC" : "HMC") + xml_leaf("glossary", metadata.at("glossary")) +
         xml_leaf("reference", metadata.at("reference")) +
         xml_leaf("exact", content.claims.stated.contains("action_tol") ? "false" : "true") +
         xml_leaf("reweightingNeeded", "false");
}

}  // namespace

std::string qcdml_configuration(const GaugeFile& content, const GaugeEncoding& encoding,
                                const ArchiveMetadata& metadata) {
  if (encoding.format != WrittenFormat::ildg) throw InputError("QCDml describes only ILDG files");
  if (encoding.logical_name.empty())
    throw InputError(fmt::format("QCDml needs the file's logical name; give it with {}", setting_name("lfn")));
  metadata.require({"ensemble_uri", "name", "institution", "date", "machine", "machine_institution", "machine_type",
                    "code_version", "code_date"});
  if (!content.position) {
    metadata.require({"code", "series"});
    if (!encoding.update) {
      throw InputError(fmt::format("QCDml needs the number of the trajectory of an outside field; give it with {}",
                                   setting_name("update")));
    }
  }
  const bool is_double = encoding.bits == 64 && content.is_double_precision;
  return xml_parent("gaugeConfiguration",
                    xml_leaf("dataLFN", encoding.logical_name) +
                        xml_parent("management", xml_parent("archiveHistory", generation_event(metadata))) +
                        xml_parent("implementation", machine_and_code(metadata)) + xml_parent("algorithm", "") +
                        xml_leaf("precision", is_double ? "double" : "single") +
                        xml_parent("markovSequence", markov_sequence(content, encoding, metadata)),
                    "http://www.lqcd.org/ildg/QCDml/config2.0");
}

std::string qcdml_ensemble(const GaugeFile& content, const ArchiveMetadata& metadata) {
  const std::optional<Couplings> couplings = stated_couplings_of(content);
  if (!couplings || !content.position) {
    throw InputError(
        "an ensemble file needs a field that this program generated, since an outside field does not state "
        "its action and algorithm");
  }
  metadata.require({"ensemble_uri", "collaboration", "project", "license", "glossary", "reference"});
  const Extents& size = couplings->extents;
  std::string extents;
  for (int mu = 0; mu < kDimensions; ++mu) extents += xml_leaf(std::string(1, "xyzt"[mu]), std::to_string(size[mu]));
  // The history is that of the catalogue's entry, which does not exist yet.
  const std::string management = xml_leaf("collaboration", metadata.at("collaboration")) +
                                 xml_leaf("projectName", metadata.at("project")) +
                                 optional_leaf("ensembleLabel", metadata, "label") + xml_parent("archiveHistory", "");
  const std::string license =
      xml_leaf("licenseURI", metadata.at("license")) + optional_leaf("embargoEndDate", metadata, "embargo_end");
  return xml_parent(
      "markovChain",
      xml_leaf("markovChainURI", metadata.at("ensemble_uri")) + xml_parent("management", management) +
          xml_parent("license", license) + funding(metadata) +
          xml_parent("physics", xml_parent("size", extents) + qcdml_action(*couplings, metadata.at("glossary"))) +
          xml_parent("algorithm", algorithm_markup(content, metadata)),
      "http://www.lqcd.org/ildg/QCDml/ensemble2.0");
}

}  // namespace fugacity
