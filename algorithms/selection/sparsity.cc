#include "algorithms/selection/sparsity.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <queue>
#include <span>
#include <utility>
#include <vector>

#include "algorithms/selection/distinct_points.h"
#include "algorithms/selection/front.h"
#include "algorithms/selection/neighbours.h"
#include "kernels/parallel_lists.h"

namespace pathfront {
namespace {

/// A faster `Neighbours` for a sorted front of two objectives. The distance from a point only grows
/// along such a front, so a linked list finds each neighbour in O(1). The points must outlive it.
class FrontNeighbours {
 public:
  explicit FrontNeighbours(const Columns& points) : points_(points), links_(points.cols()) {
    for (Member i = 0; i < points.cols(); ++i) links_[i] = {i - 1, i + 1};
    links_.back().after = kNone;
  }

  /// Fills `buffer` with the points nearest to `member`, which is at `point`. Enough must be left.
  std::span<Neighbour> nearest(const float* point, std::span<Neighbour> buffer,
                               Member member) const {
    const auto neighbour_at = [&](Member other) -> Neighbour {
      if (other == kNone) return {std::numeric_limits<float>::infinity(), other};
      const float across = points_(0, other) - point[0];
      const float down = points_(1, other) - point[1];
      return {across * across + down * down, other};
    };
    Neighbour before = neighbour_at(links_[member].before);
    Neighbour after = neighbour_at(links_[member].after);
    for (Neighbour& next : buffer) {
      if (before.squared_distance <= after.squared_distance) {
        next = before;
        before = neighbour_at(links_[before.member].before);
      } else {
        next = after;
        after = neighbour_at(links_[after.member].after);
      }
    }
    return buffer;
  }

  void remove(Member member) {
    const auto [before, after] = links_[member];
    if (before != kNone) links_[before].after = after;
    if (after != kNone) links_[after].before = before;
  }

 private:
  static constexpr Member kNone = -1;

  struct Link {
    Member before;
    Member after;
  };

  const Columns& points_;
  std::vector<Link> links_;
};

/// Lazy greedy selection (Minoux 1978). Calls `take` on `count` of `size` members, each time on the
/// one of least `cost`. Taking one must never lower another's cost. An outdated cost is then a
/// lower bound, so only the least one has to be computed again. `cost` is given a buffer of
/// `neighbours` entries.
template <class Cost, class Take>
void take_cheapest(Index size, Index count, Index neighbours, const Cost& cost, const Take& take) {
  constexpr Index kSearchesForAThread = 512;
  using Entry = std::pair<std::invoke_result_t<Cost, Member, std::span<Neighbour>>, Member>;
  std::vector<Entry> entries(size);
  parallel_for(size, kSearchesForAThread, [&](Index begin, Index end) {
    std::vector<Neighbour> buffer(neighbours);
    for (auto i = static_cast<Member>(begin); i < end; ++i) entries[i] = {cost(i, buffer), -i};
  });

  std::priority_queue queue(std::greater<>(), std::move(entries));
  std::vector<Neighbour> buffer(neighbours);
  while (count > 0) {
    const Member member = -queue.top().second;
    queue.pop();
    const Entry fresh = {cost(member, buffer), -member};
    if (queue.empty() || fresh < queue.top()) {
      take(member);
      --count;
    } else {
      queue.push(fresh);
    }
  }
}

template <class Measure>
std::vector<Member> truncate_by(const Columns& points, Index count, Index neighbours,
                                const Measure& measure) {
  std::vector<Member> kept = all_members(points.cols());
  if (count >= points.cols()) return kept;
  // The number of neighbours must stay the same to the end, or a removal could lower a measure.
  neighbours = std::min(neighbours, count);
  const auto truncate = [&](auto left) {
    const auto sparsity = [&](Member member, std::span<Neighbour> buffer) {
      return measure(left.nearest(&points(0, member), buffer, member));
    };
    take_cheapest(points.cols(), points.cols() - count, neighbours, sparsity, [&](Member member) {
      left.remove(member);
      kept[member] = -1;
    });
  };
  if (is_sorted_front(points)) {
    truncate(FrontNeighbours(points));
  } else {
    truncate(Neighbours(points));
  }
  std::erase(kept, -1);
  return kept;
}

double vicinity_distance(std::span<const Neighbour> nearest) {
  double product = 1;
  for (const Neighbour& neighbour : nearest) product *= std::sqrt(neighbour.squared_distance);
  return product;
}

/// Points that are added one by one, in trees whose sizes double (Bentley and Saxe 1980).
class GrowingSet {
 public:
  GrowingSet(const Columns& first, Index more) : points_(first.rows(), first.cols() + more) {
    points_.leftCols(first.cols()) = first;
    parts_.push_back({0, first.cols(), Neighbours(first)});
  }

  void add(const Eigen::Ref<const Eigen::ArrayXf>& point) {
    Index begin = parts_.back().end;
    const Index end = begin + 1;
    points_.col(begin) = point;
    while (parts_.size() > 1 && begin - parts_.back().begin <= end - begin) {
      begin = parts_.back().begin;
      parts_.pop_back();
    }
    parts_.push_back({begin, end, Neighbours(points_.middleCols(begin, end - begin))});
  }

  /// Writes the nearest points into the first half of `buffer`; the second half is scratch space.
  /// The initial points must be enough to fill a half.
  std::span<Neighbour> nearest(const float* point, std::span<Neighbour> buffer) const {
    const std::size_t half = buffer.size() / 2;
    parts_.front().tree.nearest(point, buffer.first(half));
    for (const Part& part : std::span(parts_).subspan(1)) {
      const std::span<Neighbour> more = part.tree.nearest(point, buffer.subspan(half));
      for (Neighbour& neighbour : more) neighbour.member += static_cast<Member>(part.begin);
      std::ranges::sort(buffer.first(half + more.size()), {}, &Neighbour::squared_distance);
    }
    return buffer.first(half);
  }

  Eigen::ArrayXf centroid(std::span<const Neighbour> neighbours) const {
    Eigen::ArrayXf sum = Eigen::ArrayXf::Zero(points_.rows());
    for (const Neighbour& neighbour : neighbours) sum += points_.col(neighbour.member);
    return sum / static_cast<float>(neighbours.size());
  }

 private:
  struct Part {
    Index begin;
    Index end;
    Neighbours tree;
  };

  Columns points_;
  std::vector<Part> parts_;
};

}  // namespace

std::vector<Member> truncate_by_vicinity(const Columns& points, Index count) {
  if (count >= points.cols()) return all_members(points.cols());
  // A point with a copy has the least distance, 0, so the later copies go first, the last one
  // first.
  DistinctPoints distinct;
  distinct.arrange(points, all_members(points.cols()));
  std::vector<std::uint8_t> stays(points.cols());
  for_each_item(distinct.size(), [&](Member point) { stays[distinct.first_at(point)] = 1; });
  std::vector<Member> members;
  list_where(points.cols(), [&](Member i) { return stays[i] == 0; }, members);
  for_each_item(std::max<Index>(count - distinct.size(), 0),
                [&](Member i) { stays[members[i]] = 1; });
  list_where(points.cols(), [&](Member i) { return stays[i] != 0; }, members);
  if (std::ssize(members) == count) return members;

  std::vector<Member> kept =
      truncate_by(columns_at(points, members), count, points.rows(), vicinity_distance);
  for (Member& member : kept) member = members[member];
  return kept;
}

std::vector<Member> truncate_by_nearest(const Columns& points, Index count) {
  constexpr Index kCompared = 4;
  return truncate_by(points, count, kCompared, [](std::span<const Neighbour> nearest) {
    std::array<float, kCompared> distances{};
    std::ranges::transform(nearest, distances.begin(), &Neighbour::squared_distance);
    return distances;
  });
}

std::vector<Insertion> sparsest_insertions(const Columns& members, const Columns& candidates,
                                           Index count) {
  GrowingSet set(members, count);
  std::vector<Neighbour> buffer(2 * std::min(members.rows(), members.cols()));
  std::vector<Insertion> insertions;
  const auto crowdedness = [&](Member candidate, std::span<Neighbour> scratch) {
    return std::pair(-vicinity_distance(set.nearest(&candidates(0, candidate), scratch)),
                     candidate);
  };
  take_cheapest(candidates.cols(), count, std::ssize(buffer), crowdedness, [&](Member candidate) {
    insertions.push_back({candidate, set.centroid(set.nearest(&candidates(0, candidate), buffer))});
    set.add(candidates.col(candidate));
  });
  return insertions;
}

}  // namespace pathfront
