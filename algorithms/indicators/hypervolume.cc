// Each point is turned into the box between it and the reference, with that corner at the origin.

#include <algorithm>
#include <iterator>
#include <map>
#include <numeric>
#include <vector>

#include "algorithms/indicators/indicators.h"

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

}  // namespace

double hypervolume(const Points& points, const Eigen::ArrayXd& reference) {
  Points boxes(reference.size(), points.cols());
  Eigen::Index count = 0;
  for (Eigen::Index i = 0; i < points.cols(); ++i) {
    if ((points.col(i) < reference).all()) boxes.col(count++) = reference - points.col(i);
  }
  return volume_of_boxes(boxes.leftCols(count));
}

}  // namespace pathfront
