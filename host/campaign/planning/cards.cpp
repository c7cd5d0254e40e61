#include "host/campaign/planning/cards.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "cuda/api/setting_names.hpp"
#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"
#include "host/support/limits.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

Device card_with(const char* name, int capability, int multiprocessors, double cache_mebibytes, double gigahertz,
                 double gigabytes_per_second, std::uint64_t gigabytes) {
  return {.backend = Backend::cuda,
          .name = name,
          .gpu_index = -1,
          .memory_bytes = gigabytes * 1'000'000'000,
          .gpu = {"", capability, multiprocessors, cache_mebibytes * (1 << 20), gigahertz * 1e9,
                  gigabytes_per_second * 1e9}};
}

std::string plain_card_name(const std::string& name) {
  std::string plain = lower_case(name);
  std::erase_if(plain, [](char c) { return c == ' ' || c == '-' || c == '_'; });
  return plain;
}

}  // namespace

// The published figures, with boost clocks. The V100, the A100s, the H100 and the H200 are the SXM modules.
const std::vector<Device>& known_cards() {
  static const std::vector<Device> cards{
      card_with("A100", 80, 108, 40, 1.41, 2039, 80),       card_with("H100", 90, 132, 50, 1.98, 3350, 80),
      card_with("RTX 4090", 89, 128, 72, 2.52, 1008, 24),   card_with("A100-40GB", 80, 108, 40, 1.41, 1555, 40),
      card_with("H100-PCIe", 90, 114, 50, 1.755, 2000, 80), card_with("H200", 90, 132, 50, 1.98, 4800, 141),
      card_with("L40S", 89, 142, 96, 2.52, 864, 48),        card_with("A40", 86, 84, 6, 1.74, 696, 48),
      card_with("V100", 70, 80, 6, 1.53, 900, 32)};
  return cards;
}

std::string known_card_names() { return fmt::format("{}", fmt::join(transformed(known_cards(), &Device::name), ", ")); }

Cards Cards::parse(const std::string& text, int default_count) {
  const std::size_t colon = text.find(':');
  const std::string name = text.substr(0, colon);
  const auto card = std::ranges::find(known_cards(), plain_card_name(name),
                                      [](const Device& known) { return plain_card_name(known.name); });
  if (card == known_cards().end()) {
    throw InputError(fmt::format("{} does not know '{}'. It takes NAME or NAME:COUNT, with one of {}",
                                 setting_name("card"), name, known_card_names()));
  }
  const int count = colon == std::string::npos ? default_count : parse_number<int>(text.substr(colon + 1)).value_or(0);
  if (count < 1 || count > kMostChains) {
    throw InputError(fmt::format("the count in {} must be 1 to {}, as in {}:4, but it is '{}'", setting_name("card"),
                                 kMostChains, card->name, text));
  }
  return {*card, count};
}

std::optional<GpuTraits> priced_gpu(const Device& device) {
  if (device.backend != Backend::cuda) return std::nullopt;
  const GpuTraits& gpu = device.gpu;
  const bool is_told = gpu.multiprocessors > 0 && gpu.clock_hertz > 0 && gpu.memory_bandwidth > 0;
  return is_told ? gpu : known_cards().front().gpu;
}

}  // namespace fugacity
