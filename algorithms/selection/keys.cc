#include "algorithms/selection/keys.h"

#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <numeric>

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
