// The groups `mesons`, `mesons_kaon` and `mesons_eta` of a measurement file.
// Also the checks of those data, and how they are merged from several measurements.
#include "host/io/hdf5/checked_values.hpp"
#include "host/model/measurement.hpp"
#include "host/observables/mesons/mesons.hpp"

namespace fugacity {

namespace {

constexpr std::array<std::pair<const char*, std::vector<double> MesonCorrelators::*>, 3> kMesonDatasets{
    {{"pseudoscalar", &MesonCorrelators::pseudoscalar},
     {"vector", &MesonCorrelators::vector},
     {"axial", &MesonCorrelators::axial}}};

hdf5::Group encode_mesons(const MesonCorrelators& mesons) {
  hdf5::Group group;
  group.attributes = {{"axis", std::int64_t{mesons.axis}}, {"sources", std::int64_t{mesons.sources}}};
  for (const auto& [name, member] : kMesonDatasets) {
    group.datasets[name] = hdf5::Array<double>{{(mesons.*member).size()}, mesons.*member};
  }
  return group;
}

MesonCorrelators decode_mesons(const hdf5::Group& group, const Extents& extents) {
  MesonCorrelators mesons;
  mesons.axis = bounded_attribute(group, "axis", kTime - 1, kTime);
  mesons.sources = bounded_attribute(group, "sources", 1);
  for (const auto& [name, member] : kMesonDatasets) {
    mesons.*member = hdf5::finite_values<double>(group, name, {static_cast<std::size_t>(extents[mesons.axis])});
  }
  return mesons;
}

}  // namespace

bool MesonObservable::is_in(const Measurement& measurement) const { return measurement.mesons.has_value(); }

void MesonObservable::write(const Measurement& measurement, hdf5::Group& root) const {
  if (measurement.mesons) root.groups["mesons"] = encode_mesons(*measurement.mesons);
  const auto& [kaon, eta] = measurement.strange_mesons;
  if (kaon.sources == 0) return;
  root.groups["mesons_kaon"] = encode_mesons(kaon);
  root.groups["mesons_eta"] = encode_mesons(eta);
}

void MesonObservable::read(const hdf5::Group& root, Measurement& measurement) const {
  if (root.groups.contains("mesons")) measurement.mesons = decode_mesons(root.group("mesons"), measurement.extents);
  if (!root.groups.contains("mesons_kaon")) return;
  measurement.strange_mesons = {decode_mesons(root.group("mesons_kaon"), measurement.extents),
                                decode_mesons(root.group("mesons_eta"), measurement.extents)};
}

void MesonObservable::drop_strange(Measurement& measurement) const { measurement.strange_mesons = {}; }

void MesonObservable::fill_gap(Measurement& best, Measurement& other) const {
  if (!best.mesons) best.mesons = std::move(other.mesons);
  if (auto& own = best.strange_mesons; own.kaon.sources == 0) own = std::move(other.strange_mesons);
}

}  // namespace fugacity
