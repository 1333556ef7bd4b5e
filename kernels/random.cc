#include "kernels/random.h"

#include <Random123/philox.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace pathfront {

RandomBlock random_block(const Draw& draw, std::uint32_t individual, std::int32_t gene) {
  const philox4x32_ctr_t counter = {
      {static_cast<std::uint32_t>(gene), individual, draw.number, draw.flight}};
  const philox4x32_key_t key = {
      {static_cast<std::uint32_t>(draw.seed), static_cast<std::uint32_t>(draw.seed >> 32)}};
  const philox4x32_ctr_t words = philox4x32(counter, key);
  return {words.v[0], words.v[1], words.v[2], words.v[3]};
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
