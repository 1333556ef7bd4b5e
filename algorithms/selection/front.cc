#include "algorithms/selection/front.h"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "algorithms/selection/keys.h"
#include "algorithms/selection/sorting.h"
#include "kernels/parallel_lists.h"

namespace pathfront {
namespace {

/// The distance of each point from the first, along the polyline through all of them. A gap in the
/// front counts as no longer than the spacing of `count` points, since none can be placed in it.
std::vector<double> distances_along(const Columns& line, Index count) {
  std::vector<double> steps(line.cols(), 0);
  for (Index i = 1; i < line.cols(); ++i)
    steps[i] = (line.col(i) - line.col(i - 1)).matrix().norm();
  constexpr int kRounds = 4;
  for (int round = 0; round < kRounds; ++round) {
    const double spacing =
        std::accumulate(steps.begin(), steps.end(), 0.0) / static_cast<double>(count - 1);
    for (double& step : steps) step = std::min(step, spacing);
  }
  std::partial_sum(steps.begin(), steps.end(), steps.begin());
  return steps;
}

std::vector<Member> spread_along_line(const Columns& line, Index count) {
  const std::vector<double> along = distances_along(line, count);
  std::vector<Member> kept = {0};
  for (Index left = count - 1; left > 1; --left) {
    const double here = along[kept.back()];
    const double target = here + (along.back() - here) / static_cast<double>(left);
    Member next = kept.back() + 1;
    while (next + left < line.cols() && along[next + 1] - target < target - along[next]) ++next;
    kept.push_back(next);
  }
  kept.push_back(static_cast<Member>(line.cols() - 1));
  return kept;
}

/// Starts from the ends, then always adds the point farthest from those kept (Gonzalez 1985).
/// Where that would take too long, the rest are taken at even steps of the first objective's order.
std::vector<Member> spread_over_surface(const Columns& surface, Index count) {
  constexpr Index kMostDistances = 200'000'000;
  constexpr float kKept = -1;
  std::vector<Member> kept;
  Eigen::ArrayXf gaps = Eigen::ArrayXf::Constant(surface.cols(), std::numeric_limits<float>::max());
  const auto keep = [&](Index point) {
    if (gaps[point] == kKept || std::ssize(kept) == count) return;
    kept.push_back(static_cast<Member>(point));
    gaps = gaps.min((surface.colwise() - surface.col(point)).square().colwise().sum().transpose());
    gaps[point] = kKept;
  };
  keep(0);
  keep(surface.cols() - 1);
  Index point = 0;
  for (Index objective = 1; objective < surface.rows(); ++objective) {
    surface.row(objective).minCoeff(&point);
    keep(point);
  }
  while (std::ssize(kept) < std::min(count, kMostDistances / surface.cols())) {
    gaps.maxCoeff(&point);
    keep(point);
  }

  std::vector<Member> others = all_members(surface.cols());
  std::erase_if(others, [&gaps](Member other) { return gaps[other] == kKept; });
  const Index missing = count - std::ssize(kept);
  for (Index i = 0; i < missing; ++i) kept.push_back(others[i * std::ssize(others) / missing]);
  return kept;
}

/// Branke et al. 2004: the greatest turn among the four pairs of a left and a right neighbour.
Index sharpest_bend(const Columns& front) {
  constexpr Index kNeighbours = 2;
  const std::vector<Member> order = ascending_order(front.row(0));
  const auto heading = [&](Index from, Index to) {
    const Eigen::Array2f step = front.col(order[to]) - front.col(order[from]);
    return std::atan2(double{step.y()}, double{step.x()});
  };
  const Index last = front.cols() - 1;
  Index knee = 0;
  double sharpest = std::numeric_limits<double>::lowest();
  for (Index point = 1; point < last; ++point) {
    for (Index left = std::max<Index>(point - kNeighbours, 0); left < point; ++left) {
      for (Index right = point + 1; right <= std::min(point + kNeighbours, last); ++right) {
        const double turn = heading(point, right) - heading(left, point);
        if (turn <= sharpest) continue;
        sharpest = turn;
        knee = point;
      }
    }
  }
  return order[knee];
}

/// The extremes are the points that are worst in each objective. Where they span no plane that
/// faces the ideal point, all objectives weigh the same.
Index farthest_below_extremes(const Columns& front) {
  const Index objectives = front.rows();
  Eigen::MatrixXf extremes(objectives, objectives);
  Index point = 0;
  for (Index objective = 0; objective < objectives; ++objective) {
    front.row(objective).maxCoeff(&point);
    extremes.row(objective) = front.col(point);
  }
  const Eigen::FullPivLU<Eigen::MatrixXf> factors(extremes);
  Eigen::ArrayXf normal = factors.solve(Eigen::VectorXf::Ones(objectives));
  if (!factors.isInvertible() || !(normal > 0).all()) normal.setOnes();
  (front.colwise() * normal).colwise().sum().minCoeff(&point);
  return point;
}

}  // namespace

Columns scaled_to_ranges(const Columns& objectives) {
  Columns scaled(objectives.rows(), objectives.cols());
  if (objectives.cols() == 0) return scaled;
  for (Index objective = 0; objective < objectives.rows(); ++objective) {
    using Range = std::pair<float, float>;
    const auto range_of = [&](Index begin, Index end) {
      const auto values = objectives.row(objective).segment(begin, end - begin);
      return Range(values.minCoeff(), values.maxCoeff());
    };
    const Range range = reduce_ranges(objectives.cols(), range_of, [](Range first, Range second) {
      return Range(std::min(first.first, second.first), std::max(first.second, second.second));
    });
    const float width = range.second > range.first ? range.second - range.first : 1;
    for_each_item(objectives.cols(), [&](Member i) {
      scaled(objective, i) = (objectives(objective, i) - range.first) / width;
    });
  }
  return scaled;
}

Columns columns_at(const Columns& columns, std::span<const Member> members) {
  Columns picked(columns.rows(), members.size());
  for_each_item(picked.cols(), [&](Member i) {
    for (Index row = 0; row < picked.rows(); ++row) picked(row, i) = columns(row, members[i]);
  });
  return picked;
}

bool is_sorted_front(const Columns& points) {
  const Index steps = points.cols() - 1;
  return points.rows() == 2 && steps >= 0 &&
         (points.row(0).head(steps) <= points.row(0).tail(steps)).all() &&
         (points.row(1).head(steps) >= points.row(1).tail(steps)).all();
}

std::vector<Member> non_dominated(const Columns& objectives) {
  if (objectives.cols() == 0) return {};
  const Fronts fronts(Scores{objectives});
  std::vector<Member> front(fronts[0].begin(), fronts[0].end());
  const auto equal = [&objectives](Member first, Member second) {
    return (objectives.col(first) == objectives.col(second)).all();
  };
  front.erase(std::unique(front.begin(), front.end(), equal), front.end());
  return front;
}

std::vector<Member> thin_front(const Columns& front, Index count) {
  if (count >= front.cols()) return all_members(front.cols());
  if (count <= 0) return {};
  const std::vector<Member> order = ascending_order(front.row(0));
  if (count == 1) return {order.front()};

  const Columns scaled = scaled_to_ranges(front(Eigen::all, order));
  std::vector<Member> kept =
      front.rows() <= 2 ? spread_along_line(scaled, count) : spread_over_surface(scaled, count);
  for (Member& member : kept) member = order[member];
  std::ranges::sort(kept);
  return kept;
}

Index knee_of(const Columns& front) {
  if (front.cols() <= 1) return 0;
  return front.rows() == 2 ? sharpest_bend(scaled_to_ranges(front)) : knee_by_distance(front);
}

Index knee_by_distance(const Columns& front) {
  return front.cols() <= 1 ? 0 : farthest_below_extremes(scaled_to_ranges(front));
}

}  // namespace pathfront
