// The group `lines` of a measurement file.
#include "host/io/hdf5/checked_values.hpp"
#include "host/model/measurement.hpp"
#include "host/observables/lines/lines.hpp"

namespace fugacity {

namespace {

/// The real parts of the four channels, then the imaginary parts of the last two.
constexpr std::size_t kLineColumns = 6;

hdf5::Group encode_lines(const LineCorrelators& lines) {
  hdf5::Group group;
  group.attributes = {{"gauge_tolerance", lines.gauge_tolerance},
                      {"divergence", lines.divergence},
                      {"sweeps", std::int64_t{lines.sweeps}}};
  hdf5::Array<double> values{{lines.r2.size(), kLineColumns}, {}};
  for (std::size_t i = 0; i < lines.r2.size(); ++i) {
    for (const auto& channel : lines.channels) values.values.push_back(channel.at(i).real());
    values.values.insert(values.values.end(), {lines.channels[2][i].imag(), lines.channels[3][i].imag()});
  }
  group.datasets["r2"] = hdf5::Array<std::int64_t>{{lines.r2.size()}, {lines.r2.begin(), lines.r2.end()}};
  group.datasets["C"] = std::move(values);
  return group;
}

LineCorrelators decode_lines(const hdf5::Group& group) {
  LineCorrelators lines;
  lines.gauge_tolerance = finite_attribute(group, "gauge_tolerance");
  lines.divergence = finite_attribute(group, "divergence");
  lines.sweeps = bounded_attribute(group, "sweeps", 0);
  const std::vector<std::int64_t>& distances = group.dataset<std::int64_t>("r2").values;
  auto row = hdf5::finite_values<double>(group, "C", {distances.size(), kLineColumns}).begin();
  for (const std::int64_t r2 : distances) {
    if (r2 <= (lines.r2.empty() ? 0 : lines.r2.back()) || r2 > std::numeric_limits<int>::max())
      group.reject("r2", "does not rise from above 0");
    lines.r2.push_back(static_cast<int>(r2));
    for (int channel = 0; channel < kChannels; ++channel) {
      lines.channels[channel].emplace_back(row[channel], is_quark_pair(channel) ? row[channel + 2] : 0);
    }
    row += kLineColumns;
  }
  return lines;
}

}  // namespace

bool LineObservable::is_in(const Measurement& measurement) const { return measurement.lines.has_value(); }

void LineObservable::write(const Measurement& measurement, hdf5::Group& root) const {
  if (measurement.lines) root.groups["lines"] = encode_lines(*measurement.lines);
}

void LineObservable::read(const hdf5::Group& root, Measurement& measurement) const {
  if (root.groups.contains("lines")) measurement.lines = decode_lines(root.group("lines"));
}

}  // namespace fugacity
