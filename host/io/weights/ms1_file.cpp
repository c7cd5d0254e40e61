// The layouts are those of main/ms1.c in openQCD. Integers have 4 bytes, reals 8, and all are little-endian.
//
//   1.2         nrw, nsrc[nrw]
//   1.4 to 1.6  nrw, nfct[nrw], nsrc[nrw]
//   2           2 nrw, nfct[nrw], nsrc[nrw], 0
//
// Each configuration follows with its number, and for each of the nrw reweighting factors with the squared norms sqn of
// the sources and their estimates lnr = -ln r. Version 1 has sqn[nsrc], lnr[nsrc] for each of the nfct Hasenbusch
// factors. Version 2 has the arrays sqn[nfct][nsrc] and lnr[nfct][nsrc] in quadruple precision, as pairs of reals, and
// each behind the integers 2, nfct, 2 nsrc, 8.
#include "host/io/weights/ms1_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuda/api/errors.hpp"
#include "host/io/gauge/byte_order.hpp"
#include "host/io/input_file.hpp"

namespace fugacity {
namespace {

enum class Ms1Layout { version_2, version_1_4, version_1_2 };

/// ln of the mean of exp(-lnr) over the sources, which is the unbiased estimate of one factor.
double ln_mean_factor(std::span<const double> lnr) {
  const double lowest = std::ranges::min(lnr);
  double sum = 0;
  for (const double value : lnr) sum += std::exp(lowest - value);
  return std::log(sum / static_cast<double>(lnr.size())) - lowest;
}

/// An attempt to read the file in one layout. No file states its layout, so every number must be plausible.
class Ms1Reading {
 public:
  Ms1Reading(std::string_view bytes, Ms1Layout layout) : rest_(bytes), layout_(layout) {
    try {
      read_header();
      while (!rest_.empty()) read_configuration();
      if (factors.by_number.empty()) fault = "it holds no configuration";
    } catch (const InputError& error) {
      fault = error.what();
    }
  }

  ChainFactors factors{.kind = ChainFactors::Kind::ms1, .counts_configurations = true};
  std::string fault;                ///< Empty if the layout fits the whole file.
  std::size_t plausible_norms = 0;  ///< How far the layout has fitted.

 private:
  [[noreturn]] void refuse(std::string_view what) const { throw InputError(fmt::format("{} {}", what, place_)); }

  template <class Number>
  Number next() {
    if (rest_.size() < sizeof(Number)) refuse("it is cut off");
    const auto number = load_number<Number>(rest_.data(), std::endian::little);
    rest_.remove_prefix(sizeof(Number));
    return number;
  }

  void expect(std::int32_t wanted) {
    if (next<std::int32_t>() != wanted) refuse("it is damaged");
  }

  std::vector<int> next_counts(int size) {
    constexpr int kLargestCount = 1 << 20;
    std::vector<int> counts;
    for (int i = 0; i < size; ++i) {
      counts.push_back(next<std::int32_t>());
      if (counts.back() < 1 || counts.back() > kLargestCount) refuse("it is damaged");
    }
    return counts;
  }

  void read_header() {
    const bool is_quadruple = layout_ == Ms1Layout::version_2;
    const int first = next_counts(1).front();
    if (is_quadruple && first % 2 != 0) refuse("it is damaged");
    const int count = factors.product_of = is_quadruple ? first / 2 : first;
    parts_ = layout_ == Ms1Layout::version_1_2 ? std::vector(count, 1) : next_counts(count);
    sources_ = next_counts(count);
    if (is_quadruple) expect(0);
  }

  double next_real() {
    const auto leading = next<double>();
    return layout_ == Ms1Layout::version_2 ? leading + next<double>() : leading;
  }

  /// A source's squared norm is about 6 or 12 times the number of sites. Bytes that are read askew hardly ever are.
  void skip_norms(int count) {
    for (int i = 0; i < count; ++i, ++plausible_norms) {
      const double norm = next_real();
      if (norm != 0 && !(norm > 1e-6 && norm < 1e15)) refuse("it is damaged");
    }
  }

  double next_ln_factor(int sources) {
    std::vector<double> lnr;
    for (int i = 0; i < sources; ++i) {
      lnr.push_back(next_real());
      if (!std::isfinite(lnr.back())) refuse("a factor is not finite");
    }
    return ln_mean_factor(lnr);
  }

  /// The logarithm of one reweighting factor, which is the product of its Hasenbusch factors.
  double next_ln_product(int parts, int sources) {
    double sum = 0;
    if (layout_ == Ms1Layout::version_2) {
      const std::array<std::int32_t, 4> shape{2, parts, 2 * sources, sizeof(double)};
      for (const std::int32_t entry : shape) expect(entry);
      for (int part = 0; part < parts; ++part) skip_norms(sources);
      for (const std::int32_t entry : shape) expect(entry);
    }
    for (int part = 0; part < parts; ++part) {
      if (layout_ != Ms1Layout::version_2) skip_norms(sources);
      sum += next_ln_factor(sources);
    }
    return sum;
  }

  void read_configuration() {
    const auto number = next<std::int32_t>();
    if (number < 0) refuse("it is damaged");
    place_ = fmt::format("at configuration {}", number);
    double sum = 0;
    for (std::size_t i = 0; i < parts_.size(); ++i) sum += next_ln_product(parts_[i], sources_[i]);
    if (!std::isfinite(sum)) refuse("a factor is not finite");
    if (!factors.by_number.emplace(number, ReweightingFactor{sum}).second)
      throw InputError(fmt::format("configuration {} occurs twice", number));
    place_ = fmt::format("after configuration {}", number);
  }

  std::string_view rest_;
  Ms1Layout layout_;
  std::string place_ = "in its header";
  std::vector<int> parts_;    ///< nfct
  std::vector<int> sources_;  ///< nsrc
};

}  // namespace

bool begins_like_ms1(const std::filesystem::path& file) {
  return with_input_file(file, [](InputFile& input) {
    const std::string start = input.first_bytes(sizeof(std::int32_t));
    return start.size() == sizeof(std::int32_t) && load_number<std::uint32_t>(start.data(), std::endian::little) < 256;
  });
}

ChainFactors read_ms1(const std::filesystem::path& file) {
  return with_input_file(file, [&](InputFile& input) {
    constexpr std::uint64_t kMostBytes = std::uint64_t{1} << 30;
    if (input.size() > kMostBytes) throw InputError("it is too large for an ms1.dat of openQCD");
    const std::string bytes = input.first_bytes(input.size());
    std::array readings{Ms1Reading(bytes, Ms1Layout::version_2), Ms1Reading(bytes, Ms1Layout::version_1_4),
                        Ms1Reading(bytes, Ms1Layout::version_1_2)};
    const auto fits = [](const Ms1Reading& reading) { return reading.fault.empty(); };
    if (std::ranges::count_if(readings, fits) > 1)
      throw InputError("it fits the ms1.dat of several versions of openQCD; give its factors as a table");
    Ms1Reading& best = *std::ranges::max_element(
        readings, {}, [&](const Ms1Reading& reading) { return std::pair(fits(reading), reading.plausible_norms); });
    if (!fits(best))
      throw InputError(best.plausible_norms > 0 ? best.fault
                                                : "it is no ms1.dat of openQCD, or holds no configuration");
    best.factors.file = file;
    return best.factors;
  });
}

}  // namespace fugacity
