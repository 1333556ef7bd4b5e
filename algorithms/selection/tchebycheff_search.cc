#include "algorithms/selection/tchebycheff_search.h"

#include <algorithm>
#include <bit>
#include <limits>
#include <span>

#include "algorithms/selection/keys.h"
#include "algorithms/selection/weights.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

/// Halves the points again and again along their widest objective, and keeps the least corner of
/// each part: no point of a part has a lower value than that. Part i splits into 2i and 2i + 1.
class CornerTree {
 public:
  explicit CornerTree(const Columns& points)
      : points_(points),
        order_(all_members(points.cols())),
        corners_(points.rows(), 2 * std::bit_ceil(order_.size() / kLeaf + 1)) {
    divide(1, order_);
  }

  Member best_for(const float* weight) const {
    Best best;
    search(1, order_, weight, best);
    return best.member;
  }

 private:
  static constexpr std::size_t kLeaf = 8;

  struct Best {
    float value = std::numeric_limits<float>::infinity();
    Member member = 0;
  };

  void divide(Index part, std::span<Member> members) {
    Index widest = 0;
    float widest_range = 0;
    for (Index objective = 0; objective < points_.rows(); ++objective) {
      const auto value = [&](Member member) { return points_(objective, member); };
      const auto [least, most] = std::ranges::minmax(members, {}, value);
      corners_(objective, part) = value(least);
      if (value(most) - value(least) <= widest_range) continue;
      widest_range = value(most) - value(least);
      widest = objective;
    }
    if (members.size() <= kLeaf) return;
    const std::size_t half = members.size() / 2;
    std::ranges::nth_element(
        members, members.begin() + static_cast<Index>(half), {},
        [&](Member member) { return std::pair(points_(widest, member), member); });
    divide(2 * part, members.first(half));
    divide(2 * part + 1, members.subspan(half));
  }

  void search(Index part, std::span<const Member> members, const float* weight, Best& best) const {
    if (members.size() <= kLeaf) {
      for (const Member member : members) {
        const float value = tchebycheff(weight, &points_(0, member), points_.rows());
        if (value < best.value) best = {value, member};
      }
      return;
    }
    const std::size_t half = members.size() / 2;
    const std::span<const Member> halves[] = {members.first(half), members.subspan(half)};
    const float bounds[] = {tchebycheff(weight, &corners_(0, 2 * part), points_.rows()),
                            tchebycheff(weight, &corners_(0, 2 * part + 1), points_.rows())};
    const int first = bounds[1] < bounds[0] ? 1 : 0;
    for (const int side : {first, 1 - first}) {
      if (bounds[side] < best.value) search(2 * part + side, halves[side], weight, best);
    }
  }

  const Columns& points_;
  std::vector<Member> order_;
  Columns corners_;
};

}  // namespace

std::vector<Member> best_for_weights(const Columns& points, const Columns& weights) {
  constexpr Index kSearchesForAThread = 1024;
  const CornerTree tree(points);
  std::vector<Member> best(weights.cols());
  parallel_for(weights.cols(), kSearchesForAThread, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) best[i] = tree.best_for(&weights(0, i));
  });
  return best;
}

}  // namespace pathfront
