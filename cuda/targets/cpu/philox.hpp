// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, SC11). It gives the same bits as cuRAND's.
#pragma once

#include "cuda/api/random_stream.hpp"

namespace fugacity::FUGACITY_TARGET {

inline PhiloxWords philox(PhiloxWords words, std::uint64_t seed) {
  constexpr int kRounds = 10;
  auto low_key = static_cast<std::uint32_t>(seed);
  auto high_key = static_cast<std::uint32_t>(seed >> 32);
  for (int round = 0; round < kRounds; ++round) {
    const std::uint64_t first = std::uint64_t{0xD2511F53} * words[0];
    const std::uint64_t second = std::uint64_t{0xCD9E8D57} * words[2];
    words = {static_cast<std::uint32_t>(second >> 32) ^ words[1] ^ low_key, static_cast<std::uint32_t>(second),
             static_cast<std::uint32_t>(first >> 32) ^ words[3] ^ high_key, static_cast<std::uint32_t>(first)};
    low_key += 0x9E3779B9;
    high_key += 0xBB67AE85;
  }
  return words;
}

}  // namespace fugacity::FUGACITY_TARGET
