#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/population.h"

namespace pathfront {

/// A float and a member's index packed into one integer. Sorting such keys orders the members by
/// value, and those of equal value by index.
using SortKey = std::uint64_t;

inline SortKey sort_key(float value, Member member) {
  const auto bits = std::bit_cast<std::int32_t>(value + 0.0F);  // The sum turns -0 into 0.
  const auto ordered = static_cast<std::uint32_t>(bits ^ (bits >> 31 | INT32_MIN));
  return SortKey{ordered} << 32 | static_cast<std::uint32_t>(member);
}

inline Member member_of(SortKey key) { return static_cast<Member>(key & UINT32_MAX); }

inline bool same_value(SortKey first, SortKey second) { return first >> 32 == second >> 32; }

/// Sorts ascending with SIMD instructions, on all threads if there are many keys. O(n log n).
void sort_keys(std::span<SortKey> keys);

/// The key that sorting would put at `place`. O(n).
SortKey nth_key(std::span<const SortKey> keys, Index place);

/// Calls `work(tie)` for each group of sorted keys that have the same value.
template <class Work>
void for_each_tie(std::span<SortKey> keys, const Work& work) {
  for (std::size_t begin = 0, end = 1; begin < keys.size(); begin = end++) {
    while (end < keys.size() && same_value(keys[begin], keys[end])) ++end;
    work(keys.subspan(begin, end - begin));
  }
}

/// `std::partition_point` over 0 .. size - 1, without branches, which could not be predicted.
template <class Test>
Index leading_passes(Index size, const Test& passes) {
  if (size == 0) return 0;
  Index first = 0;
  for (Index left = size; left > 1; left -= left >> 1) {
    first += (left >> 1) & -Index{passes(first + (left >> 1) - 1)};
  }
  return first + Index{passes(first)};
}

/// 0, 1, ..., count - 1.
std::vector<Member> all_members(Index count);

/// The indices of `values`, from the least value up; equal values keep their order.
std::vector<Member> ascending_order(const Eigen::ArrayXf& values);

}  // namespace pathfront
