// The group `lines` of a measurement file.
// Also the checks of those data, and how they are merged from several measurements.
#include "host/io/hdf5/checked_values.hpp"
#include "host/model/tolerances.hpp"
#include "host/observables/lines/lines.hpp"
#include "host/observables/lines/local_lines.hpp"
#include "host/observables/traces/traces.hpp"

namespace fugacity {

namespace {

/// The real parts of the four channels, then the imaginary parts of the last two.
constexpr std::size_t kLineColumns = 6;

hdf5::Array<double> encode_channels(const ChannelValues& channels, std::size_t distances) {
  hdf5::Array<double> values{{distances, kLineColumns}, {}};
  for (std::size_t i = 0; i < distances; ++i) {
    for (const auto& channel : channels) values.values.push_back(channel.at(i).real());
    values.values.insert(values.values.end(), {channels[2][i].imag(), channels[3][i].imag()});
  }
  return values;
}

ChannelValues decode_channels(const hdf5::Group& group, const std::string& name, std::size_t distances) {
  ChannelValues channels;
  for (const std::vector<double>& row : hdf5::finite_rows(group, name, distances, kLineColumns)) {
    for (int channel = 0; channel < kChannels; ++channel)
      channels[channel].emplace_back(row[channel], is_quark_pair(channel) ? row[channel + 2] : 0);
  }
  return channels;
}

hdf5::Group encode_lines(const LineCorrelators& lines) {
  hdf5::Group group;
  group.attributes = {{"gauge_tolerance", lines.gauge_tolerance},
                      {"divergence", lines.divergence},
                      {"sweeps", std::int64_t{lines.sweeps}}};
  group.datasets["r2"] = hdf5::Array<std::int64_t>{{lines.r2.size()}, {lines.r2.begin(), lines.r2.end()}};
  group.datasets["C"] = encode_channels(lines.channels, lines.r2.size());
  if (!lines.over_all_starts[0].empty())
    group.datasets["C_all_starts"] = encode_channels(lines.over_all_starts, lines.r2.size());
  return group;
}

LineCorrelators decode_lines(const hdf5::Group& group) {
  LineCorrelators lines;
  lines.gauge_tolerance = finite_attribute(group, "gauge_tolerance");
  lines.divergence = finite_attribute(group, "divergence");
  lines.sweeps = bounded_attribute(group, "sweeps", 0);
  for (const std::int64_t r2 : group.dataset<std::int64_t>("r2").values) {
    if (r2 <= (lines.r2.empty() ? 0 : lines.r2.back()) || r2 > std::numeric_limits<int>::max())
      group.reject("r2", "does not rise from above 0");
    lines.r2.push_back(static_cast<int>(r2));
  }
  lines.channels = decode_channels(group, "C", lines.r2.size());
  if (group.datasets.contains("C_all_starts"))
    lines.over_all_starts = decode_channels(group, "C_all_starts", lines.r2.size());
  return lines;
}

void encode_local_lines(const LocalLines& local, hdf5::Group& group) {
  if (local.replicas > 0) group.attributes["local_replicas"] = std::int64_t{local.replicas};
  if (local.products.empty()) return;
  hdf5::Array<double> products = hdf5::array_of_rows(local.products);
  products.is_single = true;
  group.datasets["local"] = std::move(products);
}

LocalLines decode_local_lines(const hdf5::Group& group, const Extents& extents) {
  LocalLines local;
  if (group.attributes.contains("local_replicas")) local.replicas = bounded_attribute(group, "local_replicas", 1);
  if (!group.datasets.contains("local")) return local;
  if (largest_pair_window(extents) == 0) group.reject("local", "does not exist on this lattice");
  local.products = hdf5::finite_rows(group, "local", pair_classes(extents).size(),
                                     std::size_t{kPairProducts} * largest_pair_window(extents));
  return local;
}

}  // namespace

bool LineObservable::is_in(const Measurement& measurement) const { return measurement.lines.has_value(); }

void LineObservable::write(const Measurement& measurement, hdf5::Group& root) const {
  if (!measurement.lines) return;
  encode_local_lines(measurement.local_lines, root.groups["lines"] = encode_lines(*measurement.lines));
}

void LineObservable::read(const hdf5::Group& root, Measurement& measurement) const {
  if (!root.groups.contains("lines")) return;
  measurement.lines = decode_lines(root.group("lines"));
  measurement.local_lines = decode_local_lines(root.group("lines"), measurement.extents);
}

void LineObservable::check_data(const Measurement& measurement) const {
  const auto& products = measurement.local_lines.products;
  if (products.empty()) return;
  const auto is_whole = [&](const auto& row) {
    return std::ssize(row) == std::ptrdiff_t{kPairProducts} * largest_pair_window(measurement.extents);
  };
  if (products.size() != pair_classes(measurement.extents).size() || !std::ranges::all_of(products, is_whole)) {
    throw InputError(fmt::format("the measurement of '{}' has local correlators that do not match its lattice",
                                 measurement.field_file));
  }
}

// The correlators' orders in μ come from the traces.
void LineObservable::add_doubts(const Measurement& measurement, Diagnostics& doubts) const {
  if (measurement.lines) doubts.add(kGaugeFixingLimit.doubt(measurement.lines->gauge_tolerance));
  doubts.add(TraceObservable().doubts(measurement));
}

void LineObservable::fill_gap(Measurement& best, Measurement& other) const {
  if (!TraceObservable().is_sound(other) && TraceObservable().is_sound(best)) other.local_lines = {};
  const auto merit = [](const Measurement& m) {
    return std::tuple(m.lines.has_value(), m.lines && m.lines->gauge_tolerance <= kGaugeFixingLimit.loosest,
                      !m.local_lines.products.empty());
  };
  if (merit(other) <= merit(best)) return;
  best.lines = std::move(other.lines);
  best.local_lines = std::move(other.local_lines);
}

}  // namespace fugacity
