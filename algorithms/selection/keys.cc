#include "algorithms/selection/keys.h"

#include <hwy/contrib/sort/vqsort.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>

#if HWY_MAJOR == 1 && HWY_MINOR == 0 && HWY_PATCH <= 3
// These versions seed the choice of pivots by a system call in every sort. This takes the place of
// the shared library's function; a static library keeps its own. The seed cannot change a result,
// and the sort's fallback on heapsort bounds its time.
[[gnu::weak]] void hwy::Sorter::Fill24Bytes(const void* /*seed_heap*/, size_t seed_num,
                                            void* bytes) {
  const std::array<std::uint64_t, 3> seed = {0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, seed_num};
  std::memcpy(bytes, seed.data(), sizeof seed);
}
#endif

namespace pathfront {

void sort_keys(std::span<SortKey> keys) {
  constexpr std::size_t kFewestForVectors = 8;
  if (keys.size() < kFewestForVectors) {
    std::sort(keys.begin(), keys.end());
    return;
  }
  thread_local const hwy::Sorter sorter;
  sorter(keys.data(), keys.size(), hwy::SortAscending());
}

std::vector<Member> all_members(Index count) {
  std::vector<Member> members(count);
  std::iota(members.begin(), members.end(), 0);
  return members;
}

std::vector<Member> ascending_order(const Eigen::ArrayXf& values) {
  std::vector<SortKey> keys(values.size());
  for (Member i = 0; i < values.size(); ++i) keys[i] = sort_key(values[i], i);
  sort_keys(keys);
  std::vector<Member> order(keys.size());
  std::ranges::transform(keys, order.begin(), member_of);
  return order;
}

}  // namespace pathfront
