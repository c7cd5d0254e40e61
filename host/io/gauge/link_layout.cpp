#include "host/io/gauge/link_layout.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/io/gauge/byte_order.hpp"

namespace fugacity {

std::array<std::complex<double>, 9> LinkLayout::decode(const char* stored) const {
  const auto real = [&](std::size_t index) -> double {
    const char* const at = stored + index * real_bytes;
    return real_bytes == sizeof(float) ? load_number<float>(at, order) : load_number<double>(at, order);
  };
  std::array<std::complex<double>, 9> link{};
  for (std::size_t entry = 0; entry < 3 * rows; ++entry) link[entry] = {real(2 * entry), real(2 * entry + 1)};
  if (rows == 3) return link;
  for (std::size_t column = 0; column < 3; ++column) {
    const std::size_t next = (column + 1) % 3;
    const std::size_t last = (column + 2) % 3;
    link[6 + column] = std::conj(link[next] * link[3 + last] - link[last] * link[3 + next]);
  }
  return link;
}

bool LinkLayout::fits(std::string_view stored) const {
  if (stored.size() < bytes()) return false;
  double norm = 0;
  for (const std::complex<double>& entry : decode(stored.data())) norm += std::norm(entry);
  return std::abs(norm - 3) < 1e-4;
}

LinkLayout LinkLayout::with_order_of(InputFile& file, std::uint64_t offset) const {
  std::string first(bytes(), '\0');
  file.read(offset, first);
  const LinkLayout little{rows, real_bytes, std::endian::little};
  return little.fits(first) ? little : *this;
}

void LinkLayout::check_size(const Extents& extents, std::uint64_t present) const {
  const std::uint64_t needed = bytes(extents);
  if (present == needed) return;
  throw InputError(fmt::format("the file is {}: lattice {} with {} rows in {} bits needs {} bytes of links, not {}",
                               present < needed ? "truncated" : "too long", extents.to_string(), rows, 8 * real_bytes,
                               needed, present));
}

GaugeField LinkLayout::read(InputFile& file, std::uint64_t offset, const Extents& extents,
                            const std::function<void(std::string_view)>& observe) const {
  GaugeField field{extents, {}};
  field.links.reserve(std::size_t{GaugeField::kEntriesPerSite} * extents.volume());
  std::string piece(bytes(extents) / extents[kTime], '\0');
  for (int time = 0; time < extents[kTime]; ++time) {
    file.read(offset + time * piece.size(), piece);
    observe(piece);
    for (std::size_t at = 0; at < piece.size(); at += bytes()) {
      const auto link = decode(&piece[at]);
      field.links.insert(field.links.end(), link.begin(), link.end());
    }
  }
  return field;
}

std::string LinkLayout::encode(std::span<const std::complex<double>> entries) const {
  std::string stored(2 * real_bytes * entries.size(), '\0');
  char* at = stored.data();
  for (const std::complex<double>& entry : entries) {
    for (const double part : {entry.real(), entry.imag()}) {
      if (real_bytes == sizeof(float)) {
        store_number(at, static_cast<float>(part), order);
      } else {
        store_number(at, part, order);
      }
      at += real_bytes;
    }
  }
  return stored;
}

bool RotatingSums::verify(std::uint64_t stated29, std::uint64_t stated31) const {
  if (stated29 == sum29 && stated31 == sum31) return true;
  if (stated29 == 0 && stated31 == 0) return false;
  throw InputError(
      fmt::format("the links have checksums {:08x} {:08x}, but the file states {:08x} {:08x}; it is damaged", sum29,
                  sum31, stated29, stated31));
}

}  // namespace fugacity
