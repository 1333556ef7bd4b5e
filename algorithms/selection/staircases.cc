#include "algorithms/selection/staircases.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/parallel_lists.h"

namespace pathfront {

bool Staircases::rank(const Columns& objectives, const DistinctPoints& points,
                      std::vector<Member>& ranks) {
  const Index last = objectives.rows() - 1;
  if (last > 2) return false;
  ranks.resize(points.size());
  // Loops of their own let the cache misses overlap.
  const auto gather = [&](Index objective, std::vector<float>& values) {
    values.resize(points.size() + kTogether - 1);  // So that the last group is whole too.
    for_each_item(points.size(),
                  [&](Member i) { values[i] = objectives(objective, points.first_at(i)); });
  };
  gather(last, lasts_);
  bool ranked = true;
  if (last == 2) {
    gather(1, seconds_);
    ranked = rank_in_space(ranks);
  } else {
    rank_in_plane(ranks);
  }
  release_if_huge(seconds_, lasts_);
  return ranked;
}

/// Each step of a binary search waits for the one before, so eight points search at once. They do
/// not see each other's updates of `tails_`. Those only lower a tail, so a short linear scan
/// afterwards corrects the result.
void Staircases::rank_in_plane(std::vector<Member>& ranks) {
  const Index count = std::ssize(ranks);
  // The number of tails is a power of two. Those of fronts not yet begun compare as false.
  tails_.assign(2 * kTogether, NAN);
  Index fronts = 0;
  for (Index begin = 0; begin < count; begin += kTogether) {
    if (fronts + kTogether > std::ssize(tails_)) tails_.resize(2 * tails_.size(), NAN);
    float* const tails = tails_.data();
    const float* const values = &lasts_[begin];
    std::array<float*, kTogether> found;
    found.fill(tails);
    for (Index half = std::ssize(tails_) / 2; half > 0; half /= 2) {
#pragma GCC unroll 8
      for (Index i = 0; i < kTogether; ++i) {
        found[i] += half & -Index{found[i][half - 1] <= values[i]};
      }
    }
    for (Index i = 0; i < std::min(kTogether, count - begin); ++i) {
      float* tail = found[i];
      while (*tail <= values[i]) ++tail;
      *tail = values[i];
      ranks[begin + i] = static_cast<Member>(tail - tails);
      fronts = std::max(fronts, tail - tails + 1);
    }
  }
}

bool Staircases::rank_in_space(std::vector<Member>& ranks) {
  constexpr std::size_t kLongestOutline = 16384;
  Index fronts = 0;
  for (std::size_t i = 0; i < ranks.size(); ++i) {
    const Step point = {seconds_[i], lasts_[i]};
    const auto steps_before = [point](const std::vector<Step>& outline) {
      return leading_passes(std::ssize(outline),
                            [&](Index step) { return outline[step].second <= point.second; });
    };
    const Index front = leading_passes(fronts, [&](Index other) {
      const Index steps = steps_before(outlines_[other]);
      return steps > 0 && outlines_[other][steps - 1].last <= point.last;
    });
    if (front == fronts) {
      if (std::ssize(outlines_) == fronts++) outlines_.emplace_back();
      outlines_[front].clear();
    }
    ranks[i] = static_cast<Member>(front);

    // The point takes the place of the steps that it covers.
    std::vector<Step>& outline = outlines_[front];
    const auto begin = outline.begin() + steps_before(outline);
    const auto end =
        std::find_if(begin, outline.end(), [point](Step step) { return step.last < point.last; });
    if (begin == end) {
      outline.insert(begin, point);
    } else {
      *begin = point;
      outline.erase(begin + 1, end);
    }
    if (outline.size() > kLongestOutline) return false;
  }
  return true;
}

}  // namespace pathfront
