#include "algorithms/selection/keys.h"

#include <hwy/contrib/sort/vqsort.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>

#include "kernels/parallel_lists.h"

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

constexpr std::size_t kKeysABucket = 4096;  // At least.
constexpr std::size_t kFewestKeysToShare = 4 * kKeysABucket;

void sort_on_this_thread(std::span<SortKey> keys) {
  constexpr std::size_t kFewestForVectors = 8;
  if (keys.size() < kFewestForVectors) {
    std::sort(keys.begin(), keys.end());
    return;
  }
  thread_local const hwy::Sorter sorter;
  sorter(keys.data(), keys.size(), hwy::SortAscending());
}

/// A sample sort: splitters from a sample divide the keys into buckets, which are sorted apart.
void sort_in_buckets(std::span<SortKey> keys) {
  constexpr Index kSamplesABucket = 8;
  const Index count = std::ssize(keys);
  const Index buckets = std::min<Index>(std::bit_ceil(4U * available_threads()),
                                        std::bit_floor(keys.size() / kKeysABucket));
  std::vector<SortKey> splitters(buckets * kSamplesABucket);
  for (Index i = 0; i < std::ssize(splitters); ++i) {
    splitters[i] = keys[i * count / std::ssize(splitters)];
  }
  sort_on_this_thread(splitters);
  const auto bucket_of = [&](Index i) {
    Index bucket = 0;
    for (Index half = buckets / 2; half > 0; half /= 2) {
      bucket += half & -Index{splitters[(bucket + half) * kSamplesABucket] <= keys[i]};
    }
    return bucket;
  };

  thread_local std::vector<SortKey> reused;
  std::vector<SortKey> grouped = std::move(reused);
  if (grouped.size() < keys.size()) grouped.resize(keys.size());
  std::vector<Member> starts;
  counting_sort(
      count, buckets, bucket_of, [&](Index i, Member place) { grouped[place] = keys[i]; }, starts);
  parallel_for(buckets, 1, [&](Index begin, Index end) {
    for (Index bucket = begin; bucket < end; ++bucket) {
      const auto own =
          std::span(grouped).subspan(starts[bucket], starts[bucket + 1] - starts[bucket]);
      sort_on_this_thread(own);
      std::ranges::copy(own, keys.begin() + starts[bucket]);
    }
  });
  release_if_huge(grouped);
  reused = std::move(grouped);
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

}  // namespace

void sort_keys(std::span<SortKey> keys) {
  if (keys.size() < kFewestKeysToShare) return sort_on_this_thread(keys);
  if (available_threads() == 1) {
    // It needs no buckets. As a loop, its time still counts as work that more threads could share.
    parallel_for(std::ssize(keys), kKeysABucket,
                 [keys](Index, Index) { sort_on_this_thread(keys); });
    return;
  }
  // Buckets need a copy of the keys, so a huge list is first halved in place.
  const std::size_t lesser = keys.size() >= kHugeList ? split_in_two(keys) : 0;
  if (lesser < keys.size() / 8) return sort_in_buckets(keys);
  sort_keys(keys.first(lesser));
  sort_keys(keys.subspan(lesser));
}

/// A sample brackets the key, which leaves few candidates (Floyd and Rivest 1975).
SortKey nth_key(std::span<const SortKey> keys, Index place) {
  constexpr Index kSample = 1024;
  constexpr Index kMargin = 48;  // Three standard deviations of a place in the sample.
  const Index size = std::ssize(keys);
  std::vector<SortKey> candidates;
  if (size > 4 * kSample) {
    std::vector<SortKey> sample(kSample);
    for (Index i = 0; i < kSample; ++i) sample[i] = keys[i * size / kSample];
    sort_keys(sample);
    const Index middle = place * kSample / size;
    const SortKey low = middle >= kMargin ? sample[middle - kMargin] : 0;
    const SortKey high = middle + kMargin < kSample ? sample[middle + kMargin] : UINT64_MAX;
    const auto count_below = [&](Index begin, Index end) {
      return std::count_if(keys.begin() + begin, keys.begin() + end,
                           [low](SortKey key) { return key < low; });
    };
    const Index below = reduce_ranges(size, count_below, std::plus<>());
    std::vector<Member> within;
    list_where(size, [&](Member i) { return keys[i] - low <= high - low; }, within);
    if (below <= place && place < below + std::ssize(within)) {
      if (low == high) return low;
      candidates.resize(within.size());
      for_each_item(std::ssize(within), [&](Member i) { candidates[i] = keys[within[i]]; });
      if (2 * std::ssize(candidates) < size) return nth_key(candidates, place - below);
    }
  }
  candidates.assign(keys.begin(), keys.end());
  std::ranges::nth_element(candidates, candidates.begin() + place);
  return candidates[place];
}

std::vector<Member> all_members(Index count) {
  std::vector<Member> members(count);
  for_each_item(count, [&](Member i) { members[i] = i; });
  return members;
}

std::vector<Member> ascending_order(const Eigen::ArrayXf& values) {
  std::vector<SortKey> keys(values.size());
  for_each_item(values.size(), [&](Member i) { keys[i] = sort_key(values[i], i); });
  sort_keys(keys);
  std::vector<Member> order(keys.size());
  for_each_item(values.size(), [&](Member i) { order[i] = member_of(keys[i]); });
  return order;
}

}  // namespace pathfront
