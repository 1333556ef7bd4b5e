#pragma once

#include <cstdint>

namespace pathfront {

/// Names the random numbers of one request. Philox4x32-10 is keyed by the seed and counts
/// (gene, individual, number, flight), so no value depends on who computes it or in what order.
struct Draw {
  std::uint64_t seed = 0;
  std::uint32_t flight = 0;
  std::uint32_t number = 0;
};

/// The gene number of the block that decides for a whole individual.
inline constexpr std::int32_t kWholeIndividual = -1;

/// A word becomes a float in (0, 1) as (word >> kSpareBits) * kUniformStep + kUniformStep / 2.
/// Each step is exact, so every engine gets the same value.
inline constexpr int kSpareBits = 9;
inline constexpr float kUniformStep = 0x1p-23F;

}  // namespace pathfront
