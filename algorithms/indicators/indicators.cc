#include "algorithms/indicators/indicators.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <numeric>
#include <vector>

#include "algorithms/indicators/statistics.h"
#include "algorithms/selection/front.h"
#include "algorithms/selection/hypergrid.h"

namespace pathfront {
namespace {

/// The union of rectangles that have a corner at the origin.
class RectangleUnion {
 public:
  double area() const { return area_; }

  /// Amortised O(log n).
  void add(double width, double height) {
    auto next = corners_.lower_bound(width);
    double level = next == corners_.end() ? 0 : next->second;
    if (level >= height) return;
    if (next != corners_.end() && next->first == width) next = corners_.erase(next);
    double edge = width;
    while (next != corners_.begin() && std::prev(next)->second <= height) {
      const auto covered = std::prev(next);
      area_ += (edge - covered->first) * (height - level);
      edge = covered->first;
      level = covered->second;
      corners_.erase(covered);
    }
    area_ += (edge - (next == corners_.begin() ? 0 : std::prev(next)->first)) * (height - level);
    corners_.emplace_hint(next, width, height);
  }

 private:
  std::map<double, double> corners_;  ///< Heights fall as widths rise.
  double area_ = 0;
};

/// Sweeps down the last side. Each box adds its depth, times the part of its base that the deeper
/// ones leave free (While, Bradstreet and Barone 2012).
double volume_of_boxes(const Points& boxes) {
  const Eigen::Index last = boxes.rows() - 1;
  std::vector<Eigen::Index> order(boxes.cols());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](auto a, auto b) { return boxes(last, a) > boxes(last, b); });

  double volume = 0;
  if (last <= 2) {
    RectangleUnion bases;
    for (const Eigen::Index box : order) {
      const double before = bases.area();
      bases.add(last > 0 ? boxes(0, box) : 1, last > 1 ? boxes(1, box) : 1);
      volume += boxes(last, box) * (bases.area() - before);
    }
    return volume;
  }

  Points bases(last, boxes.cols());
  Eigen::Index count = 0;
  for (const Eigen::Index box : order) {
    const Eigen::ArrayXd base = boxes.col(box).head(last);
    Points overlaps = bases.leftCols(count);
    bool hidden = false;
    for (Eigen::Index i = 0; i < count && !hidden; ++i) {
      hidden = (overlaps.col(i) >= base).all();
      overlaps.col(i) = overlaps.col(i).min(base);
    }
    if (hidden) continue;
    volume += boxes(last, box) * (base.prod() - volume_of_boxes(overlaps));
    bases.col(count++) = base;
  }
  return volume;
}

/// The distance between each two points, and infinity from a point to itself.
template <class Norm>
Eigen::ArrayXXd distances_between(const Points& points, const Norm& norm) {
  Eigen::ArrayXXd distances(points.cols(), points.cols());
  for (Index i = 0; i < points.cols(); ++i) {
    distances(i, i) = HUGE_VAL;
    for (Index j = 0; j < i; ++j) {
      distances(i, j) = distances(j, i) = norm((points.col(i) - points.col(j)).abs());
    }
  }
  return distances;
}

/// From each target. In each objective, a point's excess over it counts as at least `least_excess`.
double mean_distance_to_nearest(const Points& points, const Points& targets, double least_excess) {
  if (points.cols() == 0) return HUGE_VAL;
  const Eigen::ArrayXXd across = targets.transpose();  // So that the loop over targets vectorises.
  Eigen::ArrayXd nearest = Eigen::ArrayXd::Constant(targets.cols(), HUGE_VAL);
  Eigen::ArrayXd squares(targets.cols());
  for (Index i = 0; i < points.cols(); ++i) {
    squares.setZero();
    for (Index k = 0; k < points.rows(); ++k) {
      squares += (points(k, i) - across.col(k)).max(least_excess).square();
    }
    nearest = nearest.min(squares);
  }
  return nearest.sqrt().mean();
}

}  // namespace

double hypervolume(const Points& points, const Eigen::ArrayXd& reference) {
  // Each point becomes the box between it and the reference, with the reference at the origin.
  Points boxes(reference.size(), points.cols());
  Eigen::Index count = 0;
  for (Eigen::Index i = 0; i < points.cols(); ++i) {
    if ((points.col(i) < reference).all()) boxes.col(count++) = reference - points.col(i);
  }
  return volume_of_boxes(boxes.leftCols(count));
}

double igd(const Points& points, const Points& targets) {
  return mean_distance_to_nearest(points, targets, -HUGE_VAL);
}

double igd_plus(const Points& points, const Points& targets) {
  return mean_distance_to_nearest(points, targets, 0);
}

std::vector<Eigen::Index> pareto_front(const Points& points) {
  if (points.cols() == 0) return {};
  // Dominance depends only on the order within each objective, and a float holds a rank exactly.
  Columns ranks(points.rows(), points.cols());
  for (Index k = 0; k < points.rows(); ++k) {
    const std::vector<double> values(points.row(k).begin(), points.row(k).end());
    ranks.row(k) = Eigen::ArrayXd::Map(ranks_of(values).data(), points.cols()).cast<float>();
  }
  const std::vector<Member> front = non_dominated(ranks);
  return {front.begin(), front.end()};
}

double pure_diversity(const Points& points) {
  const Index count = points.cols();
  Eigen::ArrayXXd distances = distances_between(points, [](const auto& gaps) {
    double sum = 0;
    for (Index k = 0; k < gaps.size(); ++k) sum += std::pow(gaps[k], 0.1);
    return std::pow(sum, 10);
  });
  if (distances.isFinite().count() != count * (count - 1)) return NAN;
  std::vector<double> gap(count);  // To the partner; negative once a point has made its link.
  std::vector<Index> partner(count);
  const auto find_partner = [&](Index point) {
    const double* row = &distances(0, point);
    partner[point] = std::min_element(row, row + count) - row;
    gap[point] = row[partner[point]];
  };
  for (Index point = 0; point < count; ++point) find_partner(point);
  std::vector<Index> group(count);
  std::iota(group.begin(), group.end(), 0);

  double diversity = 0;
  for (Index links = 0; links < count - 1;) {
    const Index farthest = std::ranges::max_element(gap) - gap.begin();
    const Index other = partner[farthest];
    distances(farthest, other) = distances(other, farthest) = HUGE_VAL;
    if (const Index from = group[farthest], to = group[other]; from != to) {
      std::ranges::replace(group, from, to);
      diversity += gap[farthest];
      gap[farthest] = -1;
      ++links;
    }
    for (const Index point : {farthest, other}) {
      if (gap[point] >= 0) find_partner(point);
    }
  }
  return diversity;
}

double spacing(const Points& points, Metric metric) {
  if (points.cols() < 2) return HUGE_VAL;
  const Eigen::ArrayXXd distances = distances_between(points, [metric](const auto& gaps) {
    return metric == Metric::kManhattan ? gaps.sum() : std::sqrt(gaps.square().sum());
  });
  std::vector<double> nearest(points.cols());
  for (Index i = 0; i < points.cols(); ++i) nearest[i] = distances.col(i).minCoeff();
  return moments_of(nearest).deviation;
}

double solution_distribution(const Points& points) {
  if (points.cols() < 2) return HUGE_VAL;
  const Hypergrid grid(points.cast<float>(), {.divisions = 7, .padded = true});
  return static_cast<double>(points.cols()) / static_cast<double>(grid.cells());
}

}  // namespace pathfront
