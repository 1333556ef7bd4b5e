#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "kernels/parallel.h"
#include "kernels/population.h"
#include "kernels/random.h"

// Passes over long lists of individuals. They use all threads, and their results do not depend on
// how many there are.

namespace pathfront {

/// The `grain` of a loop that spends a few nanoseconds on an item.
inline constexpr Index kItemsForAThread = 2048;
/// How many items share a stream of random numbers.
inline constexpr Index kItemsForAStream = 512;

/// Calls `work(item)` for 0 .. count - 1, where each call takes a few nanoseconds.
template <class Work>
void for_each_item(Index count, const Work& work) {
  parallel_for(count, kItemsForAThread, [&work](Index begin, Index end) {
    for (auto item = static_cast<Member>(begin); item < end; ++item) work(item);
  });
}

/// The same for `work(item, random)`. Each chunk of items has its own stream of the `draw`.
template <class Work>
void for_each_item(Index count, const Draw& draw, const Work& work) {
  parallel_for((count + kItemsForAStream - 1) / kItemsForAStream, 1, [&](Index first, Index last) {
    for (Index chunk = first; chunk < last; ++chunk) {
      Random random(draw, static_cast<std::uint32_t>(chunk));
      const Index end = std::min((chunk + 1) * kItemsForAStream, count);
      for (auto item = static_cast<Member>(chunk * kItemsForAStream); item < end; ++item)
        work(item, random);
    }
  });
}

/// The same from a generator. It serves a short list itself, and seeds the streams of a long one.
template <class Work>
void for_each_item(Index count, Random& random, const Work& work) {
  if (count > 2 * kItemsForAStream) {
    const std::uint64_t high = random.word();
    return for_each_item(count, Draw{.seed = high << 32 | random.word()}, work);
  }
  for (Member item = 0; item < count; ++item) work(item, random);
}

/// Splits the items into `parts` ranges of equal length, and calls `work(part, begin, end)` on
/// each.
template <class Work>
void for_each_part(Index count, Index parts, const Work& work) {
  parallel_for(parts, 1, [&](Index first, Index last) {
    for (Index part = first; part < last; ++part) {
      work(part, count * part / parts, count * (part + 1) / parts);
    }
  });
}

/// Combines `of_range(begin, end)` over ranges that cover the items, from first to last.
template <class OfRange, class Combine>
auto reduce_ranges(Index count, const OfRange& of_range, const Combine& combine) {
  const Index parts = count / kItemsForAThread;
  if (parts < 2) return of_range(Index{0}, count);
  std::vector<decltype(of_range(count, count))> results(parts);
  for_each_part(count, parts,
                [&](Index part, Index begin, Index end) { results[part] = of_range(begin, end); });
  return std::accumulate(results.begin() + 1, results.end(), results.front(), combine);
}

/// Makes `list` the items that pass `test`, ascending. The test may run twice for an item. Nothing
/// branches on its result, which could not be predicted.
template <class Test>
void list_where(Index count, const Test& test, std::vector<Member>& list) {
  const Index parts = count / kItemsForAThread;
  if (parts < 2) {
    list.resize(count);
    Index listed = 0;
    for (Member item = 0; item < count; ++item) {
      list[listed] = item;
      listed += test(item) ? 1 : 0;
    }
    list.resize(listed);
    return;
  }
  std::vector<Index> starts(parts + 1);
  for_each_part(count, parts, [&](Index part, Index begin, Index end) {
    Member passed = 0;
    for (auto item = static_cast<Member>(begin); item < end; ++item) passed += test(item) ? 1 : 0;
    starts[part + 1] = passed;
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  list.resize(starts.back());
  for_each_part(count, parts, [&](Index part, Index begin, Index end) {
    Member* next = list.data() + starts[part];
    Member* const stop = list.data() + starts[part + 1];
    if (stop - next == end - begin) return std::iota(next, stop, static_cast<Member>(begin));
    for (auto item = static_cast<Member>(begin); next != stop; ++item) {
      *next = item;
      next += test(item) ? 1 : 0;
    }
  });
}

struct OnePlace {
  Member operator()(Index /*item*/) const { return 1; }
};

/// A stable counting sort. Calls `put(item, place)` for each item, with its place in the order of
/// `bucket_of(item)`. `starts` gets the first place of each bucket, and then the end.
/// An item takes `size_of(item)` places.
template <class BucketOf, class Put, class SizeOf = OnePlace>
void counting_sort(Index count, Index buckets, const BucketOf& bucket_of, const Put& put,
                   std::vector<Member>& starts, const SizeOf& size_of = {}) {
  // Each part has a counter for each bucket, and adding those up must stay cheap.
  const Index parts = std::max<Index>(count / std::max(kItemsForAThread, 8 * buckets), 1);
  thread_local std::vector<Member> reused;
  std::vector<Member> counters = std::move(reused);
  counters.assign(parts * buckets, 0);
  for_each_part(count, parts, [&](Index part, Index begin, Index end) {
    Member* const own = counters.data() + part * buckets;
    for (Index item = begin; item < end; ++item) own[bucket_of(item)] += size_of(item);
  });
  starts.resize(buckets + 1);
  Member place = 0;
  for (Index bucket = 0; bucket < buckets; ++bucket) {
    starts[bucket] = place;
    for (Index part = 0; part < parts; ++part) {
      place += std::exchange(counters[part * buckets + bucket], place);
    }
  }
  starts[buckets] = place;
  for_each_part(count, parts, [&](Index part, Index begin, Index end) {
    Member* const own = counters.data() + part * buckets;
    for (Index item = begin; item < end; ++item) {
      Member& next = own[bucket_of(item)];
      put(item, std::exchange(next, next + size_of(item)));
    }
  });
  reused = std::move(counters);
}

/// Scratch memory is normally kept for the next generation. With a million individuals the peak of
/// memory matters more than the time to take it again, so a huge list is freed after use.
inline constexpr std::size_t kHugeList = 1 << 19;

template <class List>
bool is_huge(const List& list) {
  return list.capacity() >= kHugeList;
}

/// Hands the pages of freed blocks back to the system. The C library would keep them.
inline void return_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

template <class... Lists>
void release_if_huge(Lists&... lists) {
  if (!(is_huge(lists) || ...)) return;
  (Lists().swap(lists), ...);
  return_freed_memory();
}

}  // namespace pathfront
