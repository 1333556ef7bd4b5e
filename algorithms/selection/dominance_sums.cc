#include "algorithms/selection/dominance_sums.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "kernels/parallel_lists.h"

// The inner loops are compiled for each width of vector, and the loader chooses.
#if defined(__x86_64__) && !defined(PATHFRONT_SANITIZE)
#define PATHFRONT_FOR_EACH_VECTOR_WIDTH [[gnu::target_clones("avx512f", "avx2", "default")]]
#else
#define PATHFRONT_FOR_EACH_VECTOR_WIDTH
#endif

namespace pathfront {
namespace dominance_sums {
namespace {

using Point = DominanceSums::Point;

constexpr Index kMostForBits = 64;

/// A node of the tree. Lane k holds the total of its children before the k-th.
constexpr int kLaneBits = 3;
constexpr int kLanes = 1 << kLaneBits;
using Lanes = std::int64_t __attribute__((vector_size(kLanes * sizeof(std::int64_t))));
struct alignas(sizeof(Lanes)) Node {
  Lanes before;
};

/// The loop of `sweep`. It calls no template, which clang 19 would not instantiate for a clone.
PATHFRONT_FOR_EACH_VECTOR_WIDTH
void sweep_over(Point* begin, const Point* end, Member givers, Member takers, Node* const* levels,
                int height) {
  constexpr Lanes kLaneNumbers = {0, 1, 2, 3, 4, 5, 6, 7};
  Lanes after[kLanes];
  for (int lane = 0; lane < kLanes; ++lane) after[lane] = kLaneNumbers > lane;
  for (Point* point = begin; point != end; ++point) {
    const std::int64_t weight = point->weight & -std::int64_t{point->third < givers};
    std::int64_t sum = 0;
    auto place = static_cast<unsigned>(point->second);
    for (int level = 0; level < height; ++level, place >>= kLaneBits) {
      Node& node = levels[level][place >> kLaneBits];
      sum += node.before[place % kLanes];
      node.before += after[place % kLanes] & weight;
    }
    point->sum += sum & -std::int64_t{point->third >= takers};
  }
}

/// Passes the weights of the points whose third rank is under `givers` to the later points that
/// have a higher second rank, and a third of at least `takers`. To avoid branches, every point both
/// gives and takes, but 0 where it should not.
void sweep(std::span<Point> points, Member givers, Member takers) {
  constexpr int kMostLevels = 11;
  thread_local std::vector<Node> tree;
  tree.assign(points.size() / (kLanes - 1) + kMostLevels + 1, Node{});
  std::array<Node*, kMostLevels + 1> levels = {tree.data()};
  int height = 0;
  for (std::size_t last = points.size() - 1; last > 0; last >>= kLaneBits, ++height) {
    levels[height + 1] = levels[height] + (last >> kLaneBits) + 1;
  }
  sweep_over(points.data(), points.data() + points.size(), givers, takers, levels.data(), height);
}

/// Completes the sums of a small part. A set of points is a word with one bit for each third rank,
/// and tables give the weight of each four bits.
void sum_by_bits(std::span<Point> points) {
  constexpr int kBits = 4;
  constexpr int kTables = kMostForBits / kBits;
  std::array<std::int64_t, kMostForBits> weights{};
  std::array<std::uint64_t, kMostForBits + 1> below_second{};
  for (const Point& point : points) {
    weights[point.third] = point.weight;
    below_second[point.second + 1] = std::uint64_t{1} << point.third;
  }
  std::partial_sum(below_second.begin(), below_second.end(), below_second.begin());

  std::array<std::array<std::int64_t, 1 << kBits>, kTables> tables;
  for (int table = 0; table < kTables; ++table) {
    tables[table][0] = 0;
#pragma GCC unroll 16
    for (unsigned set = 1; set < 1 << kBits; ++set) {
      tables[table][set] =
          tables[table][set & (set - 1)] + weights[table * kBits + std::countr_zero(set)];
    }
  }

  std::uint64_t earlier = 0;
  for (Point& point : points) {
    const std::uint64_t own = std::uint64_t{1} << point.third;
    const std::uint64_t below = earlier & below_second[point.second] & (own - 1);
    std::int64_t sum = 0;
#pragma GCC unroll 16
    for (int table = 0; table < kTables; ++table)
      sum += tables[table][(below >> table * kBits) % (1 << kBits)];
    point.sum += sum;
    earlier |= own;
  }
}

/// Writes the points whose third rank is under `half` to the start of `halves`, and the others
/// after them. Both keep their order, and get new ranks. Masks take the place of branches.
void split(std::span<const Point> points, Member half, std::span<Point> halves,
           std::span<Member> ranks) {
  for (const Point& point : points) ranks[point.second] = point.third < half ? 1 : 0;
  Member lower = 0;
  for (Member second = 0; second < std::ssize(ranks); ++second) {
    const Member is_lower = ranks[second];
    const Member upper = second - lower;
    ranks[second] = upper + ((lower - upper) & -is_lower);
    lower += is_lower;
  }
  lower = 0;
  for (Member i = 0; i < std::ssize(points); ++i) {
    const auto [second, third, weight, sum] = points[i];
    const Member upper = third < half ? 0 : -1;
    halves[lower + ((half + i - 2 * lower) & upper)] = {ranks[second], third - (half & upper),
                                                        weight, sum};
    lower += 1 + upper;
  }
}

}  // namespace
}  // namespace dominance_sums

void DominanceSums::sum(std::span<const Member> seconds, std::span<const Member> thirds,
                        std::span<const std::int64_t> weights, std::vector<std::int64_t>& sums) {
  const Index count = std::ssize(weights);
  for (std::vector<Point>& points : points_) points.resize(count);
  new_ranks_.resize(count);
  sums_.resize(count);
  for_each_item(count, [&](Member i) { points_[0][i] = {seconds[i], thirds[i], weights[i], 0}; });

  // Threads share the parts of one depth, until these are so small that each can finish its own.
  constexpr Index kMostForAThread = 4096;
  std::vector<Part> parts = {{0, count}};
  for (int depth = 0; !parts.empty(); ++depth) {
    std::vector<Part> halves(2 * parts.size());
    parallel_for(std::ssize(parts), 1, [&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) {
        if (parts[i].size <= kMostForAThread) {
          finish(parts[i], depth);
        } else {
          std::ranges::copy(divide(parts[i], depth), &halves[2 * i]);
        }
      }
    });
    std::erase_if(halves, [](Part part) { return part.size == 0; });
    parts = std::move(halves);
  }
  sums.resize(count);
  for_each_item(count, [&](Member i) { sums[i] = sums_[thirds[i]]; });
}

/// Does the work between the two halves of a part, and returns them. If it can do all the work, it
/// returns empty parts.
std::array<DominanceSums::Part, 2> DominanceSums::divide(Part part, int depth) {
  using dominance_sums::kMostForBits;
  const auto own = [part](auto& array) { return std::span(array).subspan(part.first, part.size); };
  const std::span<Point> points = own(points_[depth % 2]);
  if (part.size <= kMostForBits) {
    dominance_sums::sum_by_bits(points);
  } else if (std::ranges::is_sorted(points, {}, &Point::third)) {
    // The third objective is level, or repeats the first.
    dominance_sums::sweep(points, static_cast<Member>(part.size), 0);
  } else {
    const auto half = static_cast<Member>((part.size / kMostForBits + 1) / 2 * kMostForBits);
    dominance_sums::sweep(points, half, half);
    dominance_sums::split(points, half, own(points_[(depth + 1) % 2]), own(new_ranks_));
    return {Part{part.first, half}, Part{part.first + half, part.size - half}};
  }
  for (const Point& point : points) sums_[part.first + point.third] = point.sum;
  return {};
}

void DominanceSums::finish(Part part, int depth) {
  for (const Part half : divide(part, depth)) {
    if (half.size > 0) finish(half, depth + 1);
  }
}

}  // namespace pathfront
