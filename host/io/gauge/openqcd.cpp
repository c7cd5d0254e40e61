#include "host/io/gauge/openqcd.hpp"

#include <algorithm>
#include <cmath>

#include "host/io/gauge/byte_order.hpp"
#include "host/io/gauge/link_layout.hpp"

namespace fugacity {
namespace {

constexpr LinkLayout kOpenQcdLayout{3, sizeof(double), std::endian::little};
/// The extents t, x, y, z as 32-bit integers, then three times the plaquette.
constexpr std::size_t kOpenQcdHeaderBytes = 24;
constexpr std::size_t kPlaquetteOffset = 16;

std::size_t extent_offset(int mu) { return std::size_t{4} * ((mu + 1) % kDimensions); }

std::int32_t stated_extent(std::string_view head, int mu) {
  return load_number<std::int32_t>(&head[extent_offset(mu)], std::endian::little);
}

/// Calls visit(first entry in the file, first entry in GaugeField) for each link. The file has the odd sites, with z
/// fastest and t slowest, and at each U_μ(n) and U_μ(n - μ) for μ = t, x, y, z.
template <class Visit>
void for_each_stored_link(const Extents& extents, const Visit& visit) {
  std::ptrdiff_t stored = 0;
  for (int count = 0; count < extents.volume(); ++count) {
    const std::array x{count / extents[2] / extents[1] % extents[0], count / extents[2] % extents[1],
                       count % extents[2], count / extents.spatial_volume()};
    if ((x[0] + x[1] + x[2] + x[3]) % 2 == 0) continue;
    int site = 0;
    for (int mu = 0; mu < kDimensions; ++mu) site += x[mu] * extents.stride(mu);
    for (const int mu : {kTime, 0, 1, 2}) {
      const int behind = site + (x[mu] == 0 ? extents[mu] - 1 : -1) * extents.stride(mu);
      for (const std::ptrdiff_t start : {site, behind}) visit(9 * stored++, 9 * (kDimensions * start + mu));
    }
  }
}

GaugeField from_openqcd_order(const GaugeField& in_file) {
  GaugeField field = in_file;
  for_each_stored_link(field.extents, [&](std::ptrdiff_t from, std::ptrdiff_t to) {
    std::copy_n(in_file.links.begin() + from, 9, field.links.begin() + to);
  });
  return field;
}

/// DDalphaAMG has the same header with the extents as t, z, y, x. Its sites are in our order, and hold the links
/// t, z, y, x.
GaugeField from_ddalphaamg_order(GaugeField field) {
  field.extents = Extents(field.extents[2], field.extents[1], field.extents[0], field.extents[kTime]);
  for (auto site = field.links.begin(); site != field.links.end(); site += GaugeField::kEntriesPerSite) {
    std::swap_ranges(site, site + 9, site + 27);
    std::swap_ranges(site + 9, site + 18, site + 18);
  }
  return field;
}

/// Only the plaquette tells the two layouts apart, and the layout decides the extents. So the links are read at once.
class OpenQcdReader final : public GaugeReader {
 public:
  explicit OpenQcdReader(InputFile& file) {
    const std::string head = file.first_bytes(kOpenQcdHeaderBytes);
    const Extents extents(stated_extent(head, 0), stated_extent(head, 1), stated_extent(head, 2),
                          stated_extent(head, kTime));
    kOpenQcdLayout.check_size(extents, file.size() - kOpenQcdHeaderBytes);
    std::unique_ptr<Engine> engine = make_checking_engine(extents);
    GaugeField in_file = kOpenQcdLayout.read(file, kOpenQcdHeaderBytes, extents, [](std::string_view) {});
    // The second link of the first site is the one that closes the time direction.
    if (std::all_of(&in_file.links[9], &in_file.links[18], [](std::complex<double> z) { return z == 0.0; })) {
      throw InputError("the field has open boundaries in time; only periodic links describe a temperature");
    }
    const auto stated = load_number<double>(&head[kPlaquetteOffset], std::endian::little);
    header_ = {.format = "openqcd", .extents = extents};
    stored_ = {.field = from_openqcd_order(in_file), .plaquette = StatedValue{stated / 3}, .is_unguarded = true};
    engine->load(stored_.field);
    const double miss = std::abs(engine->observables().plaquette - stated / 3);
    if (miss < 1e-12) return;

    GaugeField other = from_ddalphaamg_order(std::move(in_file));
    engine.reset();
    engine = make_checking_engine(other.extents);
    engine->load(other);
    const double plaquette = engine->observables().plaquette;
    // Some converters normalise the plaquette to 1.
    for (const double expected : {stated / 3, stated}) {
      if (!(std::abs(plaquette - expected) < std::min(miss, 1e-4))) continue;
      header_ = {.format = "ddalphaamg", .extents = other.extents};
      stored_ = {.field = std::move(other), .plaquette = StatedValue{expected}, .is_unguarded = true};
      return;
    }
  }

  [[nodiscard]] GaugeHeader header() const override { return header_; }
  StoredField read_field() override { return std::move(stored_); }

 private:
  GaugeHeader header_;
  StoredField stored_;
};

}  // namespace

// There is no magic number. Either a plausible header or a first link will do, so that damage to one is named.
bool starts_like_openqcd(std::string_view first_bytes) {
  constexpr int kLongestPlausible = 4096;
  if (first_bytes.size() < kOpenQcdHeaderBytes) return false;
  const double plaquette = std::abs(load_number<double>(&first_bytes[kPlaquetteOffset], std::endian::little));
  bool plausible = plaquette > 1e-9 && plaquette < 3.001;
  for (int mu = 0; mu < kDimensions; ++mu) {
    const int extent = stated_extent(first_bytes, mu);
    plausible = plausible && extent >= 4 && extent <= kLongestPlausible && extent % 2 == 0;
  }
  return plausible || kOpenQcdLayout.fits(first_bytes.substr(kOpenQcdHeaderBytes));
}

std::unique_ptr<GaugeReader> open_openqcd(InputFile& file, const std::optional<Extents>& /*extents*/) {
  return std::make_unique<OpenQcdReader>(file);
}

std::string encode_openqcd(const GaugeFile& content, const GaugeObservables& observables) {
  const GaugeField& field = content.field;
  std::string head(kOpenQcdHeaderBytes, '\0');
  for (int mu = 0; mu < kDimensions; ++mu)
    store_number(&head[extent_offset(mu)], std::int32_t{field.extents[mu]}, std::endian::little);
  store_number(&head[kPlaquetteOffset], 3 * observables.plaquette, std::endian::little);
  std::vector<std::complex<double>> in_file(field.links.size());
  for_each_stored_link(field.extents, [&](std::ptrdiff_t to, std::ptrdiff_t from) {
    std::copy_n(field.links.begin() + from, 9, in_file.begin() + to);
  });
  return head + kOpenQcdLayout.encode(in_file);
}

}  // namespace fugacity
