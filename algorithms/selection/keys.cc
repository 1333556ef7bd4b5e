#include "algorithms/selection/keys.h"

#include <hwy/contrib/sort/vqsort.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>

#include "kernels/parallel.h"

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
namespace {

constexpr std::size_t kKeysForAThread = 1 << 14;

void sort_on_this_thread(std::span<SortKey> keys) {
  constexpr std::size_t kFewestForVectors = 8;
  if (keys.size() < kFewestForVectors) {
    std::sort(keys.begin(), keys.end());
    return;
  }
  thread_local const hwy::Sorter sorter;
  sorter(keys.data(), keys.size(), hwy::SortAscending());
}

/// Moves about the lesser half of the keys to the front, without a branch, and counts them.
std::size_t split_in_two(std::span<SortKey> keys) {
  std::array<SortKey, 255> sample{};
  for (std::size_t i = 0; i < sample.size(); ++i) sample[i] = keys[i * keys.size() / sample.size()];
  sort_on_this_thread(sample);
  const SortKey median = sample[sample.size() / 2];
  std::size_t lesser = 0;
  for (SortKey& key : keys) {
    const bool is_lesser = key < median;
    std::swap(key, keys[lesser]);
    lesser += is_lesser ? 1 : 0;
  }
  return lesser;
}

void sort_on(int threads, std::span<SortKey> keys) {
  if (threads < 2 || keys.size() < 2 * kKeysForAThread) return sort_on_this_thread(keys);
  const std::size_t lesser = split_in_two(keys);
  const std::array halves = {keys.first(lesser), keys.subspan(lesser)};
  parallel_for(2, 1, [&](Index begin, Index end) {
    for (Index half = begin; half < end; ++half) sort_on(threads / 2, halves.at(half));
  });
}

}  // namespace

void sort_keys(std::span<SortKey> keys) {
  sort_on(keys.size() < 2 * kKeysForAThread ? 1 : available_threads(), keys);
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
