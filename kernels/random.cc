#include "kernels/random.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace pathfront {

RandomBlock random_block(const Draw& draw, std::uint32_t individual, std::int32_t gene) {
  // Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011).
  RandomBlock words = {static_cast<std::uint32_t>(gene), individual, draw.number, draw.flight};
  auto low_key = static_cast<std::uint32_t>(draw.seed);
  auto high_key = static_cast<std::uint32_t>(draw.seed >> 32);
  for (int round = 0; round < 10; ++round) {
    const std::uint64_t first = std::uint64_t{0xD2511F53} * words[0];
    const std::uint64_t second = std::uint64_t{0xCD9E8D57} * words[2];
    words = {static_cast<std::uint32_t>(second >> 32) ^ words[1] ^ low_key,
             static_cast<std::uint32_t>(second),
             static_cast<std::uint32_t>(first >> 32) ^ words[3] ^ high_key,
             static_cast<std::uint32_t>(first)};
    low_key += 0x9E3779B9;
    high_key += 0xBB67AE85;
  }
  return words;
}

void Random::refill() {
  for (std::size_t at = 0; at < words_.size(); at += 4) {
    const RandomBlock block = random_block(draw_, individual_, static_cast<int>(blocks_++));
    std::ranges::copy(block, words_.begin() + at);
  }
  used_ = 0;
}

float Random::normal() {  // Box and Muller.
  const float radius = std::sqrt(-2 * std::log(uniform()));
  return radius * std::cos(2 * std::numbers::pi_v<float> * uniform());
}

void Random::fill(std::span<float> values) {
  for (float& value : values) value = uniform();
}

}  // namespace pathfront
